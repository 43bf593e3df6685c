import type { Command } from "commander";
import { InputError } from "../errors.js";
import { type CsvCell, csvTable, wideTable } from "../panel/csv.js";
import type { Tables } from "../posterior/tables.js";
import {
  FIRST_DATE,
  type SeriesTruth,
  type SimulateOptions,
  type Simulation,
  simulate,
  type TrueValues,
} from "../simulate/simulate.js";
import { warnOfSimulateFlags } from "./idle-flags.js";
import { loadEvents } from "./input.js";
import { addModelOptions, modelOption, number, quietOption, readJson, readPriors, regressorsOf } from "./options.js";
import { checkOutput, writeFiles } from "./output.js";

interface Flags extends Omit<SimulateOptions, "priors" | "parameters" | "events" | "regressors"> {
  readonly regressors?: string;
  readonly events?: string;
  readonly out: string;
  readonly priors?: string;
  readonly parameters?: string;
  readonly force?: boolean;
  readonly quiet?: boolean;
}

const FILES = [
  "prices",
  "counts",
  "true-parameters",
  "true-volatility",
  "true-jumps",
  "true-intensity",
  "true-factors",
  "true-beta",
].map((name) => `${name}.csv`);
const PRICE_DIGITS = 12;

function prices(returns: Float64Array): number[] {
  const levels = [100];
  for (const value of returns) levels.push(levels[levels.length - 1] * Math.exp(value / 100));
  if (levels.every((level) => level > 1e-300 && level < 1e300)) return levels;
  throw new InputError(
    "The simulated prices leave the range of numbers. Use fewer days, or smaller mu or jumps.",
    "not-finite",
  );
}

function simulationTables({ panel, series, factors, market }: Simulation): Tables {
  const { names, values } = panel;
  const dates = panel.dates ?? [];
  const tables: Tables = new Map();
  if (panel.kind === "counts") tables.set("counts.csv", wideTable(dates, names, values));
  else tables.set("prices.csv", wideTable([FIRST_DATE, ...dates], names, values.map(prices), PRICE_DIGITS));

  const parameters: CsvCell[][] = [
    ...series.flatMap(({ name, parameters: own, loadings }) => [
      ...Object.entries(own).map((entry) => [name, ...entry]),
      ...loadings.map((value, k) => [name, `loading[${k + 1}]`, value]),
    ]),
    ...(factors?.alpha ?? []).map((value, k) => ["", `alpha[${k + 1}]`, value]),
  ];
  tables.set("true-parameters.csv", () => csvTable(["series", "parameter", "value"], parameters));
  for (const path of ["volatility", "intensity"] satisfies (keyof SeriesTruth)[]) {
    if (series[0][path])
      tables.set(
        `true-${path}.csv`,
        wideTable(
          dates,
          names,
          series.flatMap((one) => one[path] ?? []),
        ),
      );
  }
  const jumps = (): CsvCell[][] =>
    dates.flatMap((date, row) =>
      series.flatMap(({ name, jumpCount, jumpSize }) =>
        jumpCount?.[row] ? [[date, name, jumpCount[row], jumpSize?.[row]]] : [],
      ),
    );
  if (series[0].jumpCount) tables.set("true-jumps.csv", () => csvTable(["date", "series", "count", "size"], jumps()));
  const paths = factors?.paths ?? market?.factors ?? [];
  if (paths.length > 0)
    tables.set(
      "true-factors.csv",
      wideTable(
        dates,
        paths.map((_, k) => `factor[${k + 1}]`),
        paths,
      ),
    );
  if (market?.beta.length) tables.set("true-beta.csv", wideTable(dates, names, market.beta));
  return tables;
}

async function run({ out, force, quiet, priors, parameters, events, regressors, ...options }: Flags): Promise<void> {
  await checkOutput(out, FILES, force);
  const given = parameters === undefined ? undefined : await readJson<TrueValues>(parameters);
  const model = {
    ...options,
    priors: await readPriors(priors),
    events: events === undefined ? undefined : await loadEvents(events, {}),
    regressors: await regressorsOf({ regressors, quiet }),
  };
  const simulation = simulate({ ...model, parameters: given });
  warnOfSimulateFlags(model, simulation.panel);
  const tables = simulationTables(simulation);
  await writeFiles(out, tables, FILES);
  if (!quiet) console.log(`Wrote ${[...tables.keys()].join(", ")} to ${out}.`);
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command("simulate")
    .description("draw a panel from a model, with the true parameters, paths and jumps")
    .requiredOption("--out <folder>", "where to write the files")
    .addOption(modelOption())
    .option("--series <count>", "(default: 1)", number)
    .option("--days <count>", "(default: 1500)", number)
    .option("--parameters <file>", "JSON with the true values to use");
  addModelOptions(command).option("--force", "replace earlier files").addOption(quietOption()).action(run);
}

import { pathDrawsOf } from "../mcmc/rounds.js";
import { type CsvCell, type Table, table, wideTable } from "../panel/csv.js";
import { rowCount } from "../panel/panel.js";
import { warningsCsv } from "../panel/warnings.js";
import { allParameters, JUMP_THRESHOLD, rowLabel } from "./findings.js";
import type { Band, Fit, SeriesFit } from "./fit.js";
import { marketTables } from "./market/tables.js";
import { residuals, returnsPerYear } from "./residuals.js";

/** CSV files by name. Each is made only when its function is called, since a large panel's run to many megabytes. */
export type Tables = Map<string, Table>;

/** Significant digits: of summaries, which are good to far fewer, and of draws, which have no more. */
const PATH_DIGITS = 5;
const SUMMARY_DIGITS = 6;
const DRAW_DIGITS = 8;

const EDGES = [
  ["", "mean"],
  ["-lower", "lower"],
  ["-upper", "upper"],
] as const;

function parametersTable(fit: Fit): Table {
  const header = "series,parameter,mean,sd,q2.5,q50,q97.5,mcse,ess_bulk,ess_tail,rhat".split(",");
  const rows = (): CsvCell[][] =>
    allParameters(fit).map(({ series, name, parameter: p }) => [
      series,
      name,
      p.mean,
      p.sd,
      p.lower,
      p.median,
      p.upper,
      p.mcse,
      p.essBulk,
      p.essTail,
      p.rhat,
    ]);
  return table(header, rows, SUMMARY_DIGITS);
}

function jumpsTable(fit: Fit): Table {
  function* rows(): Generator<CsvCell[]> {
    for (let row = 0; row < rowCount(fit.panel); row++) {
      for (const [index, { name, jumpProbability, jumpSize }] of fit.series.entries()) {
        const probability = jumpProbability?.[row] ?? 0;
        if (probability > JUMP_THRESHOLD)
          yield [rowLabel(fit, row), name, fit.panel.values[index][row], probability, jumpSize?.[row]];
      }
    }
  }
  return table([fit.panel.dates ? "date" : "row", "series", "return", "probability", "size"], rows, SUMMARY_DIGITS);
}

function drawsTable(fit: Fit): Table {
  const { chains, draws } = fit.settings;
  const columns = allParameters(fit);
  function* rows(): Generator<CsvCell[]> {
    for (let i = 0; i < chains * draws; i++) {
      yield [Math.floor(i / draws) + 1, (i % draws) + 1, ...columns.map(({ parameter }) => parameter.draws[i])];
    }
  }
  const names = columns.map(({ series, name }) => (series === "" ? name : `${name}[${series}]`));
  return table([".chain", ".iteration", ...names], rows, DRAW_DIGITS);
}

/** A row for each kept draw of the paths and each date, with a column for each series. */
function volatilityDrawsTable(fit: Fit): Table {
  const { settings, series, panel } = fit;
  const kept = pathDrawsOf(settings);
  function* rows(): Generator<CsvCell[]> {
    for (let i = 0; i < settings.chains * kept.length; i++) {
      const draw = [Math.floor(i / kept.length) + 1, kept[i % kept.length] + 1];
      for (let row = 0; row < rowCount(panel); row++)
        yield [...draw, rowLabel(fit, row), ...series.map(({ volatilityDraws }) => volatilityDraws?.[i][row])];
    }
  }
  return table([".chain", ".iteration", panel.dates ? "date" : "row", ...panel.names], rows, PATH_DIGITS);
}

/** A column for each series, worked out only when the table is written. */
function derivedTable({ panel }: Fit, columns: () => Float32Array[]): Table {
  const made = (): ReturnType<typeof wideTable> => wideTable(panel.dates, panel.names, columns(), PATH_DIGITS);
  return Object.assign(() => made()(), { pieces: () => made().pieces() });
}

/** The tables of a fit, under the names that `voljump fit` gives them. A model has only those that apply to it. */
export function fitTables(fit: Fit): Tables {
  const { panel, series, factors } = fit;
  const tables: Tables = new Map([["parameters.csv", parametersTable(fit)]]);
  const bySeries = (name: string, column: (one: SeriesFit) => Float32Array | null | undefined): void => {
    const columns = series.flatMap((one) => column(one) ?? []);
    if (columns.length > 0) tables.set(name, wideTable(panel.dates, panel.names, columns, PATH_DIGITS));
  };
  for (const [suffix, edge] of EDGES) bySeries(`volatility${suffix}.csv`, (one) => one.volatility?.[edge]);
  if (series[0].volatility) {
    const annualised = (): Float32Array[] =>
      returnsPerYear(fit).flatMap(
        (year, index) => series[index].volatility?.mean.map((value) => value * Math.sqrt(year)) ?? [],
      );
    tables.set("volatility-annualised.csv", derivedTable(fit, annualised));
    tables.set(
      "residuals.csv",
      derivedTable(fit, () => residuals(fit)),
    );
  }
  if (series[0].volatilityDraws) tables.set("volatility-draws.csv", volatilityDrawsTable(fit));
  bySeries("jump-probability.csv", (one) => one.jumpProbability);
  if (series[0].jumpProbability) tables.set("jumps.csv", jumpsTable(fit));
  bySeries("intensity.csv", (one) => one.intensity);
  if (factors) {
    const names = factors.paths.map((_, k) => `factor[${k + 1}]`);
    for (const [suffix, edge] of EDGES) {
      tables.set(
        `factors${suffix}.csv`,
        wideTable(
          panel.dates,
          names,
          factors.paths.map((path: Band) => path[edge]),
          PATH_DIGITS,
        ),
      );
    }
    const loadings = panel.names.map((name, index) => [name, ...factors.loadings.map((column) => column[index])]);
    tables.set(
      "loadings.csv",
      table(["series", ...names], () => loadings, PATH_DIGITS),
    );
  }
  for (const [name, one] of fit.market ? marketTables(fit, fit.market) : []) tables.set(name, one);
  tables.set("warnings.csv", () => warningsCsv([...fit.warnings, ...panel.warnings]));
  return tables.set("draws.csv", drawsTable(fit));
}

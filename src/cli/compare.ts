import { join } from "node:path";
import type { Command } from "commander";
import { type CompareOptions, compare, sampleRows } from "../evaluate/compare.js";
import { type Contender, contender, type SharedOptions } from "../evaluate/contenders.js";
import type { Comparison } from "../evaluate/results.js";
import { comparisonTables } from "../evaluate/tables.js";
import { FILTER_OPTIONS, type FilterOptions, filterSettings } from "../filter/run-filter.js";
import { partsOf } from "../model/parts.js";
import { MODEL_OPTIONS } from "../model/settings.js";
import type { Panel } from "../panel/panel.js";
import { sliceRows } from "../panel/slice.js";
import { warningsCsv } from "../panel/warnings.js";
import { resolvePortfolios } from "../portfolio/holdings.js";
import type { Fit } from "../posterior/fit.js";
import { SAVED_FIT } from "../posterior/save.js";
import { comparisonContent } from "../report/scoring-content.js";
import { comparisonSummary } from "./compare-summary.js";
import { checkFitFree, FIT_FILES, finishedFit, writeFitResults, writeSavedFit } from "./fit-files.js";
import { addFilterOptions, filterOptions, riskLevelsOption } from "./forecast-options.js";
import { warnIdle, warnOfFilterFlags, warnOfInputFlags, warnOfModelFlags } from "./idle-flags.js";
import { addInputOptions, type InputFlags, loadPanel, loadWeights } from "./input.js";
import { addRunOptions, addSamplerOptions, list, number, type SamplerFlags, samplerOptions } from "./options.js";
import { checkFree, checkOutput, writeResults } from "./output.js";
import { groupsOption, REPORT, readGroups, writeReport } from "./report-files.js";
import { printDataNotes, printWarnings, type RunFlags, withProgress } from "./terminal.js";
import { inFlags } from "./wording.js";

/** The flags that `addComparisonOptions` adds. */
export interface ComparisonFlags extends InputFlags, SamplerFlags, FilterOptions, RunFlags {
  readonly models: string[];
  readonly holdout: number;
  readonly weights?: string;
  readonly riskLevels?: number[];
  readonly out: string;
  readonly force?: boolean;
  readonly resume?: boolean;
}

interface Flags extends ComparisonFlags {
  readonly exportDraws?: boolean;
  readonly groups?: string;
}

/** What both comparing and backtesting write. Either outdates the other's results in the same folder. */
export const SCORE_FILES = [
  "scores.csv",
  "models.csv",
  "bayes-factors.csv",
  "series-bayes-factors.csv",
  "rmse.csv",
  "panel-scores.csv",
  "portfolio-scores.csv",
  "differences.csv",
  "warnings.csv",
];
export const isScoring = (writer: string): boolean => writer === "compare" || writer === "backtest";

/** The library's options for the portfolios, after printing how their weights were read. */
export async function portfolioOptions(
  flags: ComparisonFlags,
  { names }: Panel,
): Promise<Pick<SharedOptions, "weights" | "riskLevels">> {
  const weights = flags.weights === undefined ? undefined : await loadWeights(flags.weights, flags, names);
  if (weights) {
    const understood = resolvePortfolios(weights, names).flatMap(({ assumptions }) => assumptions);
    printDataNotes({ ...weights, assumptions: [...weights.assumptions, ...understood] }, flags);
  }
  return { weights, riskLevels: flags.riskLevels };
}

/** The models of a comparison or backtest, after a warning for each flag that none of them has a use for. */
export function contendersOf(flags: ComparisonFlags, options: SharedOptions, panel: Panel): Contender[] {
  const sample = sliceRows(panel, 0, sampleRows(panel, flags.holdout));
  const contenders = flags.models.map((name) => contender(name, options, sample));
  const models = contenders.flatMap((one) => ("settings" in one ? one.settings : []));
  if (models.length === 0) {
    const names = [...new Set([...MODEL_OPTIONS, ...FILTER_OPTIONS])] as (keyof ComparisonFlags)[];
    warnIdle(flags, names, "on garch and ewma");
    return contenders;
  }
  const filters = models.map((settings) => filterSettings(options, settings));
  warnOfModelFlags(options, models);
  warnOfFilterFlags(flags, filters);
  if (
    filters.every(
      ({ method }, place) =>
        method === "grid" && !partsOf(models[place]).hasFactors && !partsOf(models[place]).returnFactors,
    )
  )
    warnIdle(flags, ["particles"], "on the scores of models without factors, under --method grid");
  return contenders;
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { out, holdout, resume, force } = flags;
  await checkOutput(out, [...SCORE_FILES, REPORT, SAVED_FIT], force, resume ? ["compare"] : []);
  await checkFree(out, [...SCORE_FILES, REPORT]);
  for (const name of flags.models) await checkOutput(join(out, name), FIT_FILES, force || resume);
  const panel = await loadPanel(files, flags);
  const options = { ...(await samplerOptions(flags, panel.names)), ...filterOptions(flags) };
  const groups = await readGroups(flags.groups, panel.names);
  const extras = { exportDraws: flags.exportDraws, groups };
  const listedIn = join(out, "warnings.csv");
  printDataNotes(panel, flags, listedIn);
  warnOfInputFlags(flags, files, panel);

  const scoring = await portfolioOptions(flags, panel);

  const models: CompareOptions["models"][number][] = [];
  for (const entry of contendersOf(flags, options, panel)) {
    if ("baseline" in entry) {
      models.push(entry.name);
      continue;
    }
    const { name, settings } = entry;
    const folder = join(out, name);
    await checkFitFree(folder, settings, extras);
    const wanted = { settings, panel, rows: sampleRows(panel, holdout) };
    const fit = resume ? await finishedFit(join(folder, SAVED_FIT), wanted, force) : null;
    if (fit) await writeFitResults(folder, fit, extras);
    models.push(fit ? { name, fit } : name);
  }
  const result: Comparison<Fit | null> = await withProgress(
    flags,
    "Stopped. Run the same command with --resume to keep the models that were fitted.",
    (controls) =>
      compare(panel, {
        ...options,
        ...scoring,
        ...controls,
        models,
        holdout,
        onFit: async (name, fit) => {
          await writeSavedFit(join(out, name), fit);
          await writeFitResults(join(out, name), fit, extras);
        },
      }),
  );
  const { warnings } = result;
  const tables = comparisonTables(result).set("warnings.csv", () =>
    warningsCsv(inFlags([...warnings, ...panel.warnings])),
  );
  await writeResults(out, "compare", tables, isScoring);
  await writeReport(out, "compare", () =>
    comparisonContent({ ...inFlags(result), sample: inFlags(result.sample) }, groups),
  );
  printWarnings(warnings, listedIn);
  if (!flags.quiet) console.log(`The results are in ${out}.\n${comparisonSummary(result)}`);
}

/** Adds the arguments and options that comparing and backtesting share. */
export function addComparisonOptions(command: Command): Command {
  command
    .argument("<files...>", "files of prices or returns; a folder; or - for standard input")
    .requiredOption(
      "--models <names>",
      "any of market, sv, svt, svj and factor, also as svj-leverage and so on, and the baselines garch and ewma; separated by commas",
      list,
    )
    .requiredOption("--holdout <days>", "the number of last rows to score", number)
    .requiredOption("--out <folder>", "where to write the results")
    .option("--weights <file>", "the portfolios that market, garch and ewma score (default: equal shares)")
    .addOption(riskLevelsOption())
    .option("--force", "replace earlier results");
  return addRunOptions(addFilterOptions(addSamplerOptions(command)));
}

export function addCompareCommand(program: Command): void {
  const command = addComparisonOptions(
    program.command("compare").description("fit models to all but the last days, and score their forecasts on those"),
  )
    .addOption(groupsOption())
    .option("--resume", "keep the models that an earlier run fitted")
    .option("--export-draws", "also write every draw of every parameter");
  addInputOptions(command).action(run);
}

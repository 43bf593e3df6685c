import type { Command } from "commander";
import { sampleRows } from "../evaluate/compare.js";
import { type Contender, contender, type SharedOptions } from "../evaluate/contenders.js";
import { FILTER_OPTIONS, type FilterOptions, filterSettings } from "../filter/options.js";
import { partsOf } from "../model/parts.js";
import { MODEL_OPTIONS } from "../model/settings.js";
import type { Panel } from "../panel/panel.js";
import { sliceRows } from "../panel/slice.js";
import { resolvePortfolios } from "../portfolio/holdings.js";
import { addFilterOptions, riskLevelsOption } from "./forecast-options.js";
import { warnIdle, warnOfFilterFlags, warnOfModelFlags } from "./idle-flags.js";
import { type InputFlags, loadWeights } from "./input.js";
import { addRunOptions, addSamplerOptions, list, number, type SamplerFlags } from "./options.js";
import type { RunFlags } from "./progress.js";
import { printDataNotes } from "./terminal.js";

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

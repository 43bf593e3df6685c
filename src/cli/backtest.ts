import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { backtest, backtestShard } from "../evaluate/backtest.js";
import type { Backtest } from "../evaluate/backtest-results.js";
import { backtestTables } from "../evaluate/backtest-tables.js";
import { warningsCsv } from "../panel/warnings.js";
import type { RunControls } from "../parallel/progress.js";
import { SAVED_FIT } from "../posterior/save.js";
import { backtestContent } from "../report/scoring-content.js";
import { backtestSummary } from "./backtest-summary.js";
import { CheckpointFolder } from "./checkpoint-folder.js";
import { filterOptions } from "./forecast-options.js";
import { warnOfInputFlags } from "./idle-flags.js";
import { addInputOptions, loadPanel } from "./input.js";
import { number, samplerOptions } from "./options.js";
import { checkFree, checkOutput, writeResults } from "./output.js";
import { withProgress } from "./progress.js";
import { REPORT, writeReport } from "./report-files.js";
import {
  addComparisonOptions,
  type ComparisonFlags,
  contendersOf,
  isScoring,
  portfolioOptions,
  SCORE_FILES,
} from "./scoring.js";
import { printDataNotes, printWarnings, warn } from "./terminal.js";
import { inFlags } from "./wording.js";

interface Flags extends ComparisonFlags {
  readonly refitEvery: number;
  readonly window?: number;
  readonly shard?: { readonly shard: number; readonly shards: number };
}

export const SAVED_SHARD = "shard.voljump";
export const BACKTEST_FILES = [
  ...SCORE_FILES,
  "crossings.csv",
  "portfolio-tests.csv",
  "exceedances.csv",
  "diebold-mariano.csv",
  "windows.csv",
  REPORT,
];
const STOPPED = "Stopped. Run the same command with --resume to carry on from the finished windows.";

function shardOf(text: string): Flags["shard"] {
  const [shard, shards] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (shard >= 1 && shard <= shards) return { shard, shards };
  throw new InvalidArgumentError("Give I/N with I from 1 to N, such as 3/8.");
}

/** Writes a whole backtest's files, and prints its warnings and summary. */
export async function presentBacktest(result: Backtest, { out, quiet }: Pick<Flags, "out" | "quiet">): Promise<void> {
  const tables = backtestTables(result);
  tables.set("warnings.csv", () => warningsCsv(inFlags([...result.warnings, ...result.dataWarnings])));
  await writeResults(out, "backtest", tables, isScoring);
  await writeReport(out, "backtest", () => backtestContent(inFlags(result)));
  printWarnings(result.warnings, join(out, "warnings.csv"));
  if (!quiet) console.log(`The results are in ${out}.\n${backtestSummary(result)}`);
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { models, holdout, refitEvery, window, shard, force, resume } = flags;
  // Each shard has a folder of its own, so that all can be given the same --out.
  const folder = shard ? join(flags.out, `shard-${shard.shard}-of-${shard.shards}`) : flags.out;
  const carriesOn = resume || !force;
  const checkpoints = new CheckpointFolder(folder, carriesOn);
  const started = await checkpoints.exists();
  await checkOutput(folder, [...BACKTEST_FILES, SAVED_FIT], force, started ? ["backtest"] : []);
  await checkFree(folder, shard ? [SAVED_SHARD] : BACKTEST_FILES);
  const panel = await loadPanel(files, flags);
  const modelOptions = {
    ...(await samplerOptions(flags, panel.names)),
    ...filterOptions(flags),
    models,
    holdout,
    refitEvery,
    window,
    checkpoints,
  };
  printDataNotes(panel, flags, shard ? undefined : join(folder, "warnings.csv"));
  warnOfInputFlags(flags, files, panel);
  const options = { ...modelOptions, ...(await portfolioOptions(flags, panel)) };
  contendersOf(flags, options, panel);
  if (started && carriesOn && !flags.quiet)
    console.error(`Windows of this backtest that are finished in ${folder} are skipped.`);
  const running = <Result>(work: (controls: RunControls) => Promise<Result>): Promise<Result> =>
    withProgress(flags, STOPPED, (controls) => checkpoints.orAfresh(force, () => work(controls)));
  if (!shard) return presentBacktest(await running((controls) => backtest(panel, { ...options, ...controls })), flags);

  const { bytes, windows, warnings } = await running((controls) =>
    backtestShard(panel, { ...options, ...controls, ...shard }),
  );
  await writeResults(folder, "backtest", [[SAVED_SHARD, () => bytes]]);
  for (const { message } of warnings) warn(message);
  if (!flags.quiet) {
    console.log(
      `Shard ${shard.shard}/${shard.shards} is in ${folder}, with ${windows - warnings.length} of its ${windows} windows done. Join all shards with voljump merge.`,
    );
  }
}

export function addBacktestCommand(program: Command): void {
  const command = addComparisonOptions(
    program.command("backtest").description("score forecasts of the last days, fitting again along the way"),
  )
    .requiredOption("--refit-every <days>", "the number of rows that each fit forecasts", number)
    .option("--window <days>", "fit to this many latest rows (default: all earlier rows)", number)
    .option("--resume", "keep the finished windows of the same backtest, even with --force")
    .option("--shard <I/N>", "run only the Ith of N shares of the windows, for voljump merge", shardOf);
  addInputOptions(command).action(run);
}

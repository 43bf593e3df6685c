import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { checkMemory, obstacle, seriesData } from "../mcmc/prepare.js";
import { kindFor } from "../model/parts.js";
import { type ModelName, type ModelOptions, resolveSettings, type Settings } from "../model/settings.js";
import { type Observations, type Panel, rowCount } from "../panel/panel.js";
import { observe } from "../panel/stale.js";
import type { Fit } from "../posterior/fit.js";
import { fit, threadCount } from "../posterior/run-fit.js";
import { SAVED_FIT } from "../posterior/save.js";
import { CheckpointFolder } from "./checkpoint-folder.js";
import { checkFitFree, type Extras, FIT_FILES, finishedFit, writeFitResults, writeSavedFit } from "./fit-files.js";
import { fitSummary } from "./fit-summary.js";
import { warnOfInputFlags, warnOfMarketFlags } from "./idle-flags.js";
import { addInputOptions, type InputFlags, loadPanel } from "./input.js";
import { addRunOptions, addSamplerOptions, modelOption, number, type SamplerFlags, samplerOptions } from "./options.js";
import { checkOutput } from "./output.js";
import { type RunFlags, withProgress } from "./progress.js";
import { groupsOption, readGroups } from "./report-files.js";
import { duration, printDataNotes, printWarnings } from "./terminal.js";

export interface FitFlags extends InputFlags, SamplerFlags, RunFlags {
  readonly out: string;
  readonly model?: ModelName;
  readonly groups?: string;
  readonly exportDraws?: boolean;
  readonly resume?: boolean;
  readonly force?: boolean;
  readonly checkpointEvery?: number;
}

/** A fit whose data, options and folder are read and checked. */
export interface FitPlan {
  readonly flags: FitFlags;
  readonly panel: Panel;
  readonly options: ModelOptions;
  readonly settings: Settings;
  readonly extras: Extras;
  readonly checkpoints: CheckpointFolder;
  /** Whether the folder holds checkpoints. */
  readonly unfinished: boolean;
}

export const FIT_WARNINGS = "warnings.csv";

/** The places of the series that a fit will not leave out. */
export const fittablePlaces = (panel: Panel, { values }: Observations = observe(panel)): number[] =>
  [...panel.names.keys()].filter((index) => !obstacle(panel.kind, panel.values[index], values[index]));

export async function planFit(files: string[], flags: FitFlags): Promise<FitPlan> {
  const { out, model, resume = false, force } = flags;
  const checkpoints = new CheckpointFolder(out, resume);
  const unfinished = await checkpoints.exists();
  if (unfinished && !resume && !force) {
    throw new InputError(
      `${out} holds an unfinished run. Add --resume to carry on with it, or --force to start again.`,
      "output-exists",
    );
  }
  const begun = unfinished || existsSync(join(out, SAVED_FIT));
  await checkOutput(out, FIT_FILES, force, resume && begun ? ["fit", "report"] : []);
  const input = flags.input ?? (kindFor(model) === "counts" ? "counts" : undefined);
  const panel = await loadPanel(files, { ...flags, input });
  const options = { ...(await samplerOptions(flags, panel.names)), model };
  const extras = { exportDraws: flags.exportDraws, groups: await readGroups(flags, panel.names) };
  printDataNotes(panel, flags, join(out, FIT_WARNINGS));
  const settings = resolveSettings(options, panel);
  warnOfInputFlags(flags, files, panel);
  warnOfMarketFlags(flags, settings);
  await checkFitFree(out, settings, extras);
  if (resume && unfinished) {
    const observations = observe(panel);
    const series = fittablePlaces(panel, observations).map((index) => seriesData(panel, observations, index, settings));
    checkMemory(settings, series, threadCount(flags), true);
  }
  return { flags, panel, options, settings, extras, checkpoints, unfinished };
}

/** Samples and saves the fit; or, under `--resume`, opens the one that is finished. */
export async function makeFit({ flags, panel, options, settings, checkpoints, unfinished }: FitPlan): Promise<Fit> {
  const { out, resume, force, checkpointEvery } = flags;
  const wanted = { settings, panel, rows: rowCount(panel) };
  const finished = resume && !unfinished ? await finishedFit(join(out, SAVED_FIT), wanted, force) : null;
  if (resume && !unfinished && !flags.quiet)
    console.error(
      finished
        ? `${out} holds the finished fit, so only its tables and report are written.`
        : `${out} holds no checkpoint, so the run starts from the beginning.`,
    );
  return (
    finished ??
    withProgress(flags, "Stopped. Run the same command with --resume to carry on.", async (controls) => {
      const made = await checkpoints.orAfresh(force, () =>
        fit(panel, { ...options, ...controls, checkpoints, checkpointEvery }),
      );
      await writeSavedFit(out, made);
      await checkpoints.remove();
      return made;
    })
  );
}

async function run(files: string[], flags: FitFlags): Promise<void> {
  const started = performance.now();
  const { out } = flags;
  const plan = await planFit(files, flags);
  const result = await makeFit(plan);
  await writeFitResults(out, result, plan.extras);
  // The summary has the note on slow parameters.
  printWarnings(
    result.warnings.filter(({ kind }) => kind !== "slow-parameters"),
    join(out, FIT_WARNINGS),
  );
  if (!flags.quiet)
    console.log(
      `${fitSummary(result)}\nThe results are in ${out} (${duration((performance.now() - started) / 1000)}).`,
    );
}

/** Adds the options of a fit that is saved in a folder. */
export function addFolderOptions(command: Command): Command {
  return command
    .option("--export-draws", "also write every draw of every parameter")
    .option("--resume", "carry on from the checkpoint of a run that was stopped")
    .option("--checkpoint-every <seconds>", "how often progress is saved (default: 60)", number)
    .option("--force", "replace earlier results");
}

export function addFitCommand(program: Command): void {
  const command = program
    .command("fit")
    .description("fit a model, print a summary and write the results")
    .argument("<files...>", "files of prices, returns or counts; a folder; or - for standard input")
    .requiredOption("--out <folder>", "where to write the results")
    .addOption(modelOption());
  addSamplerOptions(command).option(
    "--path-draws <count>",
    "also write this many draws of the volatility path per chain",
    number,
  );
  addRunOptions(command).addOption(groupsOption());
  addInputOptions(addFolderOptions(command)).action(run);
}

import { join } from "node:path";
import type { Command } from "commander";
import { type CompareOptions, compare, sampleRows } from "../evaluate/compare.js";
import type { Comparison } from "../evaluate/results.js";
import { comparisonTables } from "../evaluate/tables.js";
import { warningsCsv } from "../panel/warnings.js";
import type { Fit } from "../posterior/fit.js";
import { SAVED_FIT } from "../posterior/save.js";
import { comparisonContent } from "../report/scoring-content.js";
import { comparisonSummary } from "./compare-summary.js";
import { checkFitFree, FIT_FILES, finishedFit, writeFitResults, writeSavedFit } from "./fit-files.js";
import { filterOptions } from "./forecast-options.js";
import { warnOfInputFlags } from "./idle-flags.js";
import { addInputOptions, loadPanel } from "./input.js";
import { samplerOptions } from "./options.js";
import { checkFree, checkOutput, writeResults } from "./output.js";
import { withProgress } from "./progress.js";
import { groupsOption, REPORT, readGroups, writeReport } from "./report-files.js";
import {
  addComparisonOptions,
  type ComparisonFlags,
  contendersOf,
  isScoring,
  portfolioOptions,
  SCORE_FILES,
} from "./scoring.js";
import { printDataNotes, printWarnings } from "./terminal.js";
import { inFlags } from "./wording.js";

interface Flags extends ComparisonFlags {
  readonly exportDraws?: boolean;
  readonly groups?: string;
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { out, holdout, resume, force } = flags;
  await checkOutput(out, [...SCORE_FILES, REPORT, SAVED_FIT], force, resume ? ["compare"] : []);
  await checkFree(out, [...SCORE_FILES, REPORT]);
  for (const name of flags.models) await checkOutput(join(out, name), FIT_FILES, force || resume);
  const panel = await loadPanel(files, flags);
  const options = { ...(await samplerOptions(flags, panel.names)), ...filterOptions(flags) };
  const groups = await readGroups(flags, panel.names);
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

export function addCompareCommand(program: Command): void {
  const command = addComparisonOptions(
    program.command("compare").description("fit models to all but the last days, and score their forecasts on those"),
  )
    .addOption(groupsOption())
    .option("--resume", "keep the models that an earlier run fitted")
    .option("--export-draws", "also write every draw of every parameter");
  addInputOptions(command).action(run);
}

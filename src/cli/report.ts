import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { SAVED_FIT } from "../posterior/save.js";
import { type Content, fitContent } from "../report/content.js";
import { loadContent, SAVED_REPORT, withGroups } from "../report/saved.js";
import { openFit, openSaved } from "./fit-files.js";
import { quietOption } from "./options.js";
import { checkOutput, writeResults } from "./output.js";
import { groupsOption, REPORT, readGroups, reportText, writeReport } from "./report-files.js";
import { printable } from "./terminal.js";
import { inFlags } from "./wording.js";

interface Flags {
  readonly groups?: string;
  readonly sheet?: string;
  readonly fit?: boolean;
  readonly force?: boolean;
  readonly quiet?: boolean;
}

const FIT_REPORT = "fit-report.html";

async function ofFit(folder: string, flags: Flags): Promise<string> {
  const fit = await openFit(join(folder, SAVED_FIT));
  const name = flags.fit ? FIT_REPORT : REPORT;
  await checkOutput(folder, [name], flags.force, ["report"]);
  const groups = await readGroups(flags, fit.panel.names, folder);
  const content = (): Content => fitContent(inFlags(fit), groups);
  if (flags.fit) await writeResults(folder, "report", [[name, () => reportText(content())]]);
  else await writeReport(folder, "report", content, flags.groups ? groups : undefined);
  return `the fit's report to ${join(folder, name)}`;
}

async function ofSaved(folder: string, saved: Content, flags: Flags): Promise<string> {
  const writer = saved.backtest ? "backtest" : saved.comparison ? "compare" : "report";
  const groups = await readGroups(flags, saved.names, folder);
  const content = (): Content => (groups ? withGroups(saved, groups) : saved);
  await writeReport(folder, writer, content, flags.groups ? groups : undefined);
  return `${join(folder, REPORT)}: ${printable(saved.title)}`;
}

async function run(folder: string, flags: Flags): Promise<void> {
  const [hasFit, hasReport] = [SAVED_FIT, SAVED_REPORT].map((name) => existsSync(join(folder, name)));
  if (!hasFit && (flags.fit || !hasReport) && existsSync(folder))
    throw new InputError(
      `${folder} holds no ${SAVED_FIT}${flags.fit ? "" : ` and no ${SAVED_REPORT}`}. Give the --out folder of ${flags.fit ? "fit or risk" : "fit, forecast, risk, compare, backtest or merge"}.`,
      "no-access",
    );
  const saved = hasReport && !flags.fit ? await openSaved(join(folder, SAVED_REPORT), loadContent) : null;
  const replaced = saved?.comparison && hasFit && flags.force;
  const written = await (saved && !replaced ? ofSaved(folder, saved, flags) : ofFit(folder, flags));
  const besides = hasFit && (saved?.forecast || saved?.risk) ? " For a report of the fit alone, add --fit." : "";
  if (!flags.quiet) console.log(`Wrote ${written}.${besides}`);
}

export function addReportCommand(program: Command): void {
  program
    .command("report")
    .description("write a folder's report again, without fitting or forecasting")
    .argument("<folder>", "the results of voljump fit, forecast, risk, compare, backtest or merge")
    .addOption(groupsOption())
    .option("--sheet <name>", "the sheet of a workbook of groups")
    .option("--fit", `write the report of the folder's fit, as ${FIT_REPORT}`)
    .option("--force", "replace a comparison's report by that of a fit in the same folder")
    .addOption(quietOption())
    .action(run);
}

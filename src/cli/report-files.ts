import { existsSync } from "node:fs";
import { join } from "node:path";
import { Option } from "commander";
import { InputError } from "../errors.js";
import { csvTable } from "../panel/csv.js";
import { listed } from "../panel/words.js";
import type { Content } from "../report/content.js";
import { reportHtml } from "../report/html.js";
import { contentPieces, SAVED_REPORT } from "../report/saved.js";
import { type InputFlags, loadGroups } from "./input.js";
import { type Maker, writeResults } from "./output.js";
import { warn } from "./terminal.js";

export const REPORT = "report.html";
/** The groups of a folder's report, kept for the commands that carry on there. */
export const REPORT_GROUPS = "report-groups.csv";

export type GroupsByName = Record<string, string>;

export const groupsOption = (use = "to arrange the report by"): Option =>
  new Option("--groups <file>", `a table with the group or sector of each series, ${use}`);

const groupsFile = (groups: GroupsByName): [string, Maker] => [
  REPORT_GROUPS,
  () => csvTable(["series", "group"], Object.entries(groups)),
];

export const keepGroups = (folder: string, groups: GroupsByName): Promise<void> =>
  writeResults(folder, "report", [groupsFile(groups)]);

/** Reads `--groups`, so that a bad file is refused before any work. Without it, takes the groups that `folder` keeps. */
export async function readGroups(
  flags: InputFlags & { readonly groups?: string },
  names: readonly string[],
  folder?: string,
): Promise<GroupsByName | undefined> {
  const given = flags.groups;
  const path = given ?? (folder && existsSync(join(folder, REPORT_GROUPS)) ? join(folder, REPORT_GROUPS) : undefined);
  if (path === undefined) return undefined;
  const groups = await loadGroups(path, given ? flags : {}, names);
  const without = names.filter((_, index) => groups[index] === "");
  if (given && without.length > 0) warn(`${path} gives no group for ${listed(without)}.`);
  return Object.fromEntries(names.map((name, index) => [name, groups[index]]));
}

export function reportText(content: Content): string {
  try {
    return reportHtml(content);
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("string length"))) throw error;
    throw new InputError(
      `${REPORT} would be too large for one page, but the tables are written. For a report, take fewer series.`,
      "too-large",
    );
  }
}

/** Writes a report, what it shows, and any groups that are to be kept. It comes last, as the one file that must fit in a string. */
export async function writeReport(
  folder: string,
  writer: "report" | "compare" | "backtest",
  make: () => Content,
  groups?: GroupsByName,
): Promise<void> {
  const content = make();
  const files: [string, Maker][] = [[REPORT, () => reportText(content)]];
  if (groups) files.push(groupsFile(groups));
  await writeResults(folder, writer, files, (_, name) => name === SAVED_REPORT);
  // It belongs to the results that it shows, and goes when newer ones replace them. A fit's report needs only the fit.
  const owner = content.risk ? "risk" : content.forecast ? "forecast" : writer;
  if (owner !== "report") await writeResults(folder, owner, [[SAVED_REPORT, () => contentPieces(content)]]);
}

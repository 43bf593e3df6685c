import type { Panel } from "../panel/panel.js";
import { summarizeWarnings } from "../panel/warnings.js";
import { withFlags } from "../remedies.js";

/** A table in the terminal has a row for every series, up to this many. */
export const ALL_LISTED = 36;
const TEXT_WIDTH = 110;
const MOST_WARNINGS = 8;

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Text from a file must not steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

export const warn = (message: string): void => console.error(`warning: ${printable(withFlags(message))}`);

export const signed = (value: number, digits = 1): string => `${value > 0 ? "+" : ""}${value.toFixed(digits)}`;

/** Lines after an empty one, if there are any. */
export const section = (lines: readonly string[]): string[] => (lines.length > 0 ? ["", ...lines] : []);

/** A paragraph as lines that break between words. */
export const wrapped = (text: string): string[] =>
  Array.from(text.matchAll(new RegExp(`(\\S.{0,${TEXT_WIDTH - 1}}|\\S+)(?: |$)`, "g")), ([, line]) => line);

/** Lines of a table whose first column is set left and whose others are set right. */
export function tableLines(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  return cells.map(
    (row) =>
      `  ${row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  ")}`,
  );
}

/** Prints the first few warnings to stderr. `listedIn` tells where they all are. */
export function printWarnings(warnings: readonly { readonly message: string }[], listedIn: string): void {
  for (const { message } of warnings.slice(0, MOST_WARNINGS)) warn(message);
  if (warnings.length > MOST_WARNINGS)
    console.error(`${warnings.length - MOST_WARNINGS} more warnings are listed in ${listedIn}.`);
}

/** Prints what was assumed, unless `quiet`, and a summary of the warnings to stderr. `listedIn` tells where the full list is. */
export function printDataNotes(
  { assumptions, warnings }: Pick<Panel, "assumptions" | "warnings">,
  { quiet }: { readonly quiet?: boolean },
  listedIn?: string,
): void {
  const summary = summarizeWarnings(warnings);
  for (const line of quiet ? [] : assumptions) console.error(printable(withFlags(line)));
  for (const line of summary) warn(line);
  if (listedIn && summary.length < warnings.length)
    console.error(printable(`All ${warnings.length} warnings are listed in ${listedIn}.`));
}

import { csvTable } from "./csv.js";
import { grouped } from "./limits.js";
import type { DataWarning } from "./panel.js";

/** A few warnings of each kind in full, and a count of the rest. */
export function summarizeWarnings(warnings: readonly DataWarning[], shownOfEach = 4): string[] {
  const kinds = new Map<string, DataWarning[]>();
  for (const warning of warnings) {
    if (!kinds.has(warning.kind)) kinds.set(warning.kind, []);
    kinds.get(warning.kind)?.push(warning);
  }
  return [...kinds].flatMap(([kind, all]) => {
    if (all.length <= shownOfEach + 1) return all.map(({ message }) => message);
    const rest = all.slice(shownOfEach);
    const names = [...new Set(rest.flatMap(({ series }) => series ?? []))];
    const others = names.length > 6 ? ` and ${grouped(names.length - 6)} other series` : "";
    const where = names.length > 0 ? `, in ${names.slice(0, 6).join(", ")}${others}` : "";
    const shown = all.slice(0, shownOfEach).map(({ message }) => message);
    return [...shown, `${grouped(rest.length)} more of the kind "${kind}"${where}.`];
  });
}

/** Every warning, as the text of warnings.csv. */
export function warningsCsv(warnings: readonly DataWarning[]): string {
  return csvTable(
    ["kind", "series", "date", "file", "line", "message"],
    warnings.map(({ kind, series, date, file, line, message }) => [kind, series, date, file, line, message]),
  );
}

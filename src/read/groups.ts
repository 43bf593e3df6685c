import Papa from "papaparse";
import { InputError } from "../errors.js";
import { unguarded } from "../panel/csv.js";
import { listed, plain } from "../panel/words.js";
import { decode } from "./decode.js";
import { widthOf } from "./frame.js";
import { namingColumn, onlyFile, rowsOf, spellerOf } from "./labels.js";
import { notebook } from "./notes.js";
import { filesOf, inFile, type NamedFile, tablesOf } from "./sources.js";
import type { Row } from "./table.js";

/** The group of each series, such as its sector: by name, or as the text or bytes of a CSV file. */
export type Groups = Readonly<Record<string, string>> | string | Uint8Array;

const GROUP_HEADINGS = ["group", "sector", "gicssector", "industry", "category"];

const noneOf = (names: readonly string[]): InputError =>
  new InputError(
    `The groups name none of the series. Spell them as the data do: ${listed(names, 3)}.`,
    "unknown-series",
  );

/** The groups are under a known heading, or in the only other column. `top` ends with the first row of a series. */
function groupColumnOf(top: readonly Row[], seriesColumn: number): number {
  const headed = top
    .flatMap(({ cells }) => GROUP_HEADINGS.map((word) => cells.map(plain).indexOf(word)))
    .find((at) => at >= 0 && at !== seriesColumn);
  if (headed !== undefined) return headed;
  if (seriesColumn < 2 && [top[0], top[top.length - 1]].some(({ cells }) => cells.length === 2))
    return 1 - seriesColumn;
  throw new InputError(
    'The groups need a column of series names, and one headed "group" or "sector".',
    "unknown-layout",
  );
}

function groupsInRows(rows: readonly Row[], names: readonly string[]): string[] {
  const spell = spellerOf(names);
  const columns = Array.from({ length: widthOf(rows) }, (_, index) => index);
  const seriesColumn = namingColumn(rows, [], columns, spell);
  if (seriesColumn === undefined) throw noneOf(names);
  const first = rows.findIndex(({ cells }) => spell(cells[seriesColumn] ?? "") !== undefined);
  const groupColumn = groupColumnOf(rows.slice(0, first + 1), seriesColumn);
  const byName = (nameOf: (cell: string) => string | undefined): Map<string | undefined, string> =>
    new Map(rows.map(({ cells }) => [nameOf(cells[seriesColumn] ?? ""), unguarded(cells[groupColumn] ?? "")]));
  const [exact, similar] = [byName(unguarded), byName(spell)];
  const found = names.map((name) => exact.get(name) ?? similar.get(name) ?? "");
  if (found.some(Boolean)) return found;
  throw noneOf(names);
}

/**
 * The groups in a text that is too damaged for a file of prices, as by the inner marks of "Toys "R" Us". Such a flaw is
 * let pass if it swallows no line and shows in no group.
 */
function groupsDespiteFlaws(text: string, names: readonly string[]): string[] | undefined {
  const { data } = Papa.parse<string[]>(text, { skipEmptyLines: "greedy" });
  const rows = data.map((cells, at) => ({ cells: cells.map((cell) => cell.trim()), line: at + 1 }));
  if (rows.some(({ cells }) => cells.some((cell) => /[\r\n]/.test(cell)))) return undefined;
  try {
    const found = groupsInRows(rows, names);
    return found.some((group) => /["\p{Cc}]/u.test(group)) ? undefined : found;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function groupsInFile(file: NamedFile, names: readonly string[], encoding?: string): string[] {
  const spell = spellerOf(names);
  const isName = (cell = ""): boolean => spell(cell) !== undefined;
  const sought = { keys: { heading: "series", test: isName }, isRow: (cells: readonly string[]) => cells.some(isName) };
  const content = file.content instanceof Uint8Array ? decode(file.content, encoding, () => {}) : file.content;
  try {
    return groupsInRows(tablesOf({ ...file, content }, {}, notebook().about(""), sought).flatMap(rowsOf), names);
  } catch (error) {
    const isFlawed = error instanceof InputError && error.code === "unreadable-file" && typeof content === "string";
    const found = isFlawed && groupsDespiteFlaws(content, names);
    if (found) return found;
    throw error;
  }
}

/** The group that a file gives each of `names`, in their order; empty where it gives none. */
export function groupsIn(
  source: string | Uint8Array | NamedFile[],
  names: readonly string[],
  encoding?: string,
): string[] {
  const file = onlyFile(filesOf(source), "groups");
  return inFile(file.name, () => groupsInFile(file, names, encoding));
}

/** The group of each of `names`, in their order; empty where it has none. */
export function groupsOf(groups: Groups, names: readonly string[]): string[] {
  if (typeof groups === "string" || ArrayBuffer.isView(groups)) return groupsIn(groups, names);
  if (!names.some((name) => Object.hasOwn(groups, name))) throw noneOf(names);
  return names.map((name) => (Object.hasOwn(groups, name) ? String(groups[name] ?? "") : ""));
}

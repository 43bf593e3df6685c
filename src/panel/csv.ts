import { InputError } from "../errors.js";

/** A cell to write. NaN, null and undefined are written as empty cells. */
export type CsvCell = string | number | null | undefined;

const DEFAULT_DIGITS = 8;
/** Text that a spreadsheet would run as a formula, also behind apostrophes, so that guarding can be undone. */
const FORMULA = /^'*[=+\-@\t\r]/;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Takes off the apostrophe that guards formula-like text in the files we write. */
export function unguarded(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

function textCell(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function numberCell(value: number, digits: number): string {
  if (Number.isNaN(value)) return "";
  if (!Number.isFinite(value)) return value > 0 ? "Inf" : "-Inf";
  if (Number.isInteger(value) || digits > 15) return String(value);
  // Rounding by an exact power of ten is several times faster than toPrecision.
  const scale = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(Math.abs(value)))];
  return String(scale ? Math.round(value * scale) / scale : Number(value.toPrecision(digits)));
}

/** One line with its line end. Numbers get `digits` significant digits, whole numbers all of theirs. */
export function csvLine(cells: readonly CsvCell[], digits = DEFAULT_DIGITS): string {
  const texts = cells.map((cell) => (typeof cell === "number" ? numberCell(cell, digits) : textCell(cell ?? "")));
  return `${texts.join(",")}\n`;
}

/** Makes the text of a CSV file. */
export interface Table {
  (): string;
  /** The same text piece by piece, for a table that may be longer than a string can be. */
  readonly pieces?: () => Iterable<string>;
}

/** V8's longest string. */
const MOST_CHARACTERS = 2 ** 29 - 24;

function wholeText(pieces: Iterable<string>): string {
  const all: string[] = [];
  let length = 0;
  for (const piece of pieces) {
    length += piece.length;
    if (length > MOST_CHARACTERS)
      throw new InputError(
        "A table is longer than one text can be. Use fewer series or days, or in a program take the table's pieces().",
        "too-large",
      );
    all.push(piece);
  }
  return all.join("");
}

/** A table with a header, whose rows are made only as they are written. */
export function table(
  header: readonly string[],
  rows: () => Iterable<readonly CsvCell[]>,
  digits = DEFAULT_DIGITS,
): Table & Required<Pick<Table, "pieces">> {
  function* pieces(): Generator<string> {
    yield csvLine(header);
    for (const row of rows()) yield csvLine(row, digits);
  }
  return Object.assign(() => wholeText(pieces()), { pieces });
}

/** `date`, then a column for each series. Without dates the first column is `row`, counted from 1. */
export function wideTable(
  dates: readonly string[] | null,
  names: readonly string[],
  columns: readonly ArrayLike<number>[],
  digits = DEFAULT_DIGITS,
): ReturnType<typeof table> {
  function* rows(): Generator<CsvCell[]> {
    const count = dates?.length ?? columns[0]?.length ?? 0;
    for (let row = 0; row < count; row++) yield [dates?.[row] ?? row + 1, ...columns.map((column) => column[row])];
  }
  return table([dates ? "date" : "row", ...names], rows, digits);
}

/** The text of a small `table`. */
export const csvTable = (header: readonly string[], rows: Iterable<readonly CsvCell[]>): string =>
  table(header, () => rows)();

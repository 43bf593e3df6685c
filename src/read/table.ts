import { checkShape } from "../panel/limits.js";
import type { Decimal } from "./numbers.js";

/** A row that is not empty, with its cells trimmed. */
export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

/** Rows of text. They are parsed anew on each pass, so that a large file never stands in memory cell by cell. */
export interface Table {
  /** Visits the rows in order, until `visit` returns false. */
  scan(visit: (row: Row) => unknown): void;
  /** The decimal mark, where the source had real numbers. */
  readonly decimal?: Decimal;
  /** Whether 1.234 can only have a decimal point: writers of decimal commas do not separate bare cells by commas. */
  readonly pointLikely?: boolean;
  /** The series that the table is about, where the source says so outside it. */
  readonly name?: string;
}

/** A table may have this many columns for each series that it is allowed. */
const FIELDS_A_SERIES = 10;

/** Refuses a table with too many columns. */
export const checkColumns = (count: number): void => checkShape(count / FIELDS_A_SERIES, 0);

/** The first rows: enough to tell the layout from, even under a long title. */
export function headOf(table: Table, rows = 300, cells = 50_000): Row[] {
  const head: Row[] = [];
  let seen = 0;
  table.scan((row) => {
    seen += row.cells.length;
    return head.push(row) < rows && (seen < cells || head.length < 30);
  });
  return head;
}

/** A value as text. A `Date` counts by its day in UTC. */
function spell(value: unknown, decimal: Decimal | undefined): string {
  if (typeof value === "number") return decimal === "comma" ? String(value).replace(".", ",") : String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? "[object]" : String(value).trim();
}

/** A table of values that are already apart. `lists` hold them all, and `cellsAt` gives those of a row. */
function valueTable(lists: readonly ArrayLike<unknown>[], length: number, cellsAt: (row: number) => string[]): Table {
  const fractional = (value: unknown): boolean => typeof value === "number" && Math.abs(value % 1) > 0;
  return {
    decimal: lists.some((list) => Array.prototype.some.call(list, fractional)) ? "point" : undefined,
    scan(visit) {
      for (let row = 0; row < length; row++) {
        const cells = cellsAt(row);
        if (cells.some(Boolean) && visit({ cells, line: row + 1 }) === false) return;
      }
    },
  };
}

/** The rows of a sheet, as a table. */
export function rowTable(rows: readonly ArrayLike<unknown>[], decimal?: Decimal): Table {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  checkColumns(width);
  return valueTable(rows, rows.length, (row) =>
    rows[row].length === 0 ? [] : Array.from({ length: width }, (_, column) => spell(rows[row][column], decimal)),
  );
}

export type Column = readonly [heading: string, values: ArrayLike<unknown>];

/** Columns as a table, with their headings on line 1. */
export function columnTable(columns: readonly Column[], decimal?: Decimal): Table {
  checkColumns(columns.length);
  const lists = columns.map(([, values]) => values);
  const length = lists.reduce((longest, list) => Math.max(longest, list.length), 0);
  return valueTable(lists, length + 1, (row) =>
    row === 0
      ? columns.map(([heading]) => spell(heading, decimal))
      : lists.map((list) => spell(list[row - 1], decimal)),
  );
}

/** Some neighbouring columns of a table, as a table. */
export function columnRange(table: Table, start: number, end?: number): Table {
  return {
    ...table,
    scan: (visit) =>
      table.scan(({ cells, line }) => {
        const part = cells.slice(start, end);
        return part.some(Boolean) ? visit({ cells: part, line }) : true;
      }),
  };
}

import { InputError } from "../errors.js";
import { isList, type SeriesArrays } from "../panel/arrays.js";
import { checkSize } from "../panel/limits.js";
import { quoted } from "../panel/words.js";
import { gunzip, isGzip, isWorkbook, isZip, listZip, unzip } from "./archive.js";
import { decode } from "./decode.js";
import { jsonIn } from "./json.js";
import type { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";
import { DATE_KEYS, type RowKeys, tablesIn } from "./shapes.js";
import type { Table } from "./table.js";
import { textTable } from "./text-table.js";

/** A value in a record or a sheet. */
export type Cell = string | number | boolean | Date | null | undefined;

/** A table in memory: records, rows under a header row, or columns by name. */
export type Cells =
  | readonly Readonly<Record<string, Cell>>[]
  | readonly (readonly Cell[])[]
  | Readonly<Record<string, ArrayLike<Cell>>>
  | ReadonlyMap<string, ArrayLike<Cell>>;

/** A file's name and content. The name serves in messages, and names a series that the content does not. */
export interface NamedFile {
  readonly name: string;
  readonly content: string | Uint8Array | ArrayBuffer | Cells;
}

/** What `readPanel` reads: the content of a file, one or more named files, or plain arrays of returns. */
export type PanelSource = NamedFile["content"] | NamedFile | readonly NamedFile[] | SeriesArrays;

/** The files in an archive that are read: no hidden files, and no lock files of spreadsheets. */
const PACKED_FILE = /(?:^|\/)[^.~/][^/]*\.(?:csv|tsv|txt|jsonl?|ndjson|xlsx)(?:\.gz)?$/i;
/** The files in a folder that are read. */
export const DATA_FILE = new RegExp(`${PACKED_FILE.source}|^[^.~].*\\.(?:parquet|pq)$`, "i");

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const isNumeric = (value: unknown): boolean => typeof value === "number" || value === null || value === undefined;

/** The content as bytes, if it is bytes. */
export function bytesOf(content: unknown): Uint8Array | undefined {
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  return content instanceof Uint8Array ? content : undefined;
}

function isNamedFile(value: unknown): value is NamedFile {
  return (
    isObject(value) && typeof value.name === "string" && (isObject(value.content) || typeof value.content === "string")
  );
}

/** Whether a source is nothing but numbers: one list of them, or several. */
export function isPlainArrays(source: unknown): boolean {
  if (!isObject(source) || bytesOf(source)) return false;
  const numbers = (list: unknown): boolean => isList(list) && Array.prototype.every.call(list, isNumeric);
  return numbers(source) || (Object.values(source).length > 0 && Object.values(source).every(numbers));
}

function unwanted(names: readonly string[], archived: boolean): InputError {
  const other = names.find((name) => !name.endsWith("/"));
  let message = `The zip archive holds no .csv, .tsv, .txt or .json file${other ? `, but ${quoted(other)}. Unpack it first` : ""}.`;
  if (archived) message = "This is a zip archive inside another. Unpack the outer one first.";
  else if (names.some((name) => /^(?:content\.xml|xl\/workbook\.bin|Index\/Document\.iwa)$/.test(name)))
    message = "This is an .ods, .xlsb or .numbers spreadsheet. Save it as .xlsx or as CSV.";
  return new InputError(message, "unreadable-file");
}

/** The files of a source, with archives unpacked. */
export function filesOf(source: unknown): NamedFile[] {
  const several = Array.isArray(source) && source.every(isNamedFile);
  const files = (several ? source : [isNamedFile(source) ? source : { name: "", content: source }]) as NamedFile[];
  let used = 0;
  const open = ({ name, content }: NamedFile, archived = false): NamedFile[] => {
    let bytes = bytesOf(content);
    if (bytes && isGzip(bytes)) bytes = gunzip(bytes, used);
    if (bytes && isZip(bytes)) {
      if (isWorkbook(bytes)) {
        throw new InputError(
          'This is a workbook. Unpack it if it is packed; in code, pass it through "voljump/xlsx".',
          "unreadable-file",
        );
      }
      const entries = archived ? [] : unzip(bytes, PACKED_FILE, used);
      if (entries.length === 0) throw unwanted(listZip(bytes).names, archived);
      return entries.flatMap(([entry, inner]) =>
        open({ name: name ? `${name}/${entry}` : entry, content: inner }, true),
      );
    }
    used += bytes?.length ?? (typeof content === "string" ? content.length : 0);
    checkSize(used);
    return [{ name, content: bytes ?? content }];
  };
  return files.flatMap((file) => inFile(file.name, () => open(file)));
}

/** Runs a stage, and puts the file's name in front of any complaint. */
export function inFile<T>(name: string, stage: () => T): T {
  try {
    return stage();
  } catch (error) {
    throw name && error instanceof InputError
      ? new InputError(`${name}: ${error.message}`, { code: error.code, cause: error })
      : error;
  }
}

/** What marks the rows of a table that is no panel: its keys in JSON, and the cells that a separator must set apart. */
export interface Sought {
  readonly keys: RowKeys;
  isRow(cells: readonly string[]): boolean;
}

/** The tables in a file. Only JSON can hold more than one. */
export function tablesOf(
  { content }: NamedFile,
  { encoding, decimal }: Pick<ReadOptions, "encoding" | "decimal">,
  notes: Notes,
  sought?: Sought,
): Table[] {
  const text = content instanceof Uint8Array ? decode(content, encoding, notes.assume) : content;
  const value = typeof text === "string" ? jsonIn(text) : text;
  if (typeof text === "string" && value === undefined) {
    if (/^[^\n\r]{1,300}\.(?:csv|tsv|txt|gz|xlsx|json|zip|parquet)$/i.test(text)) {
      throw new InputError(`"${text}" looks like a path. Read the file, and pass its text or bytes.`, "invalid-option");
    }
    return [textTable(text, decimal, sought?.isRow)];
  }
  const tables = tablesIn(value, sought?.keys ?? DATE_KEYS, decimal);
  if (tables.length > 0) return tables;
  if (typeof text !== "string") {
    throw new InputError(
      "Expected text, bytes, an array of records, or arrays of equal length by name.",
      "invalid-option",
    );
  }
  const start = text
    .trim()
    .slice(0, 160)
    .replace(/[\s\p{Cc}]+/gu, " ");
  throw new InputError(`The JSON holds no table, as when a download has failed. It starts: ${start}`, "unknown-layout");
}

// CSV and its like: which separator a text has, and its rows.
import Papa from "papaparse";
import { InputError } from "../errors.js";
import { checkLines } from "../panel/limits.js";
import { quoted } from "../panel/words.js";
import { option } from "../remedies.js";
import { isDate } from "./dates.js";
import { type Decimal, isNumber, isText } from "./numbers.js";
import { checkColumns, headOf, type Table } from "./table.js";

/** No separator: a character that no text holds, since control characters are refused. */
const ONE_COLUMN = "\x1f";
const SEPARATORS = ["\t", ";", ",", "|", ONE_COLUMN, " "];
/** Spreadsheets keep a cell as text when it is written ="so". */
const tidy = (cell: string): string => cell.trim().replace(/^="(.*)"$/, "$1");

function separated(source: string, separator: string, strict: boolean): Table {
  const text =
    separator === " " ? source.replace(/("[^"\n]*")| +/g, (_, kept) => kept ?? " ").replace(/^ | $/gm, "") : source;
  const hasQuotes = text.includes('"');
  // The parser takes a quote for one only at the very start of a cell.
  const unpadded = hasQuotes && /[,;]/.test(separator) ? unpadQuotes(text, separator) : text;
  return {
    pointLikely: separator === "," && !(hasQuotes && /"\d{1,3}\.\d{3}"/.test(text)),
    scan(visit) {
      let next = 1;
      Papa.parse<string[]>(unpadded, {
        delimiter: separator,
        newline: "\n",
        fastMode: false,
        step({ data, errors }, parser) {
          const line = next++;
          if (strict && errors.length > 0)
            throw new InputError(`Line ${line} has a stray or unclosed quotation mark.`, "unreadable-file");
          if (strict) checkColumns(data.length);
          if (hasQuotes) for (const cell of data) if (cell.includes("\n")) next += cell.split("\n").length - 1;
          const cells = data.map(hasQuotes ? tidy : (cell) => cell.trim());
          if (cells.some(Boolean) && visit({ cells, line }) === false) parser.abort();
        },
      });
    },
  };
}

function unpadQuotes(text: string, separator: string): string {
  if (!text.includes(`${separator} "`)) return text;
  return text.replace(/"[^"]*"|([,;]) +(?=")/g, (whole, mark) => mark ?? whole);
}

/** How well a separator suits a sample: first by the rows in which it sets a date apart, then by the cells it makes readable. */
function suitability(sample: string, separator: string): number {
  const rows = headOf(separated(sample, separator, false), 120, 5_000).map(({ cells }) => cells);
  const dated = rows.filter(
    (cells) => cells.length > 1 && [...cells.slice(0, 12), ...cells.slice(-1)].some((c) => isDate(c)),
  );
  const cells = rows.slice(rows.length >> 1).flatMap((row) => row.slice(0, 50).filter(Boolean));
  const readable = cells.filter((cell) => !isText(cell) || isDate(cell)).length / (cells.length || 1);
  // Spaces also stand inside dates and names, so they separate only where nothing else does.
  if (separator === " " && rows.some((row) => row.some((cell) => cell.includes("\n")))) return -1;
  return (dated.length > rows.length / 8 ? (separator === " " ? 2 : 4) : 0) + readable;
}

/** Lines such as 1,25 are one column with a decimal comma, or two columns of whole numbers. */
function commaOrColumn(sample: string, decimal?: Decimal): string {
  const lines = sample.split("\n").filter((line) => line.trim());
  const first = lines.findIndex((line) => isNumber(line.trim()));
  const body = lines.slice(first, first + 120).filter((line) => /^[-+\d]/.test(line));
  const example = body.find((line) => line.includes(","));
  if (first < 0 || !example || !body.every((line) => isNumber(line.trim()))) return ",";
  if (first > 0) return lines[first - 1].includes(",") ? "," : ONE_COLUMN;
  if (decimal) return decimal === "comma" ? ONE_COLUMN : ",";
  throw new InputError(
    `${quoted(example)} is one number or two. Give ${option("decimal", "comma")} for one column, or ${option("decimal", "point")} for two.`,
    "ambiguous-data",
  );
}

/** The first separator that gives about as many of the wanted rows as any. Commas and spaces also stand inside cells. */
function separatorFor(sample: string, isRow: (cells: readonly string[]) => boolean): string {
  const marks = ["\t", ";", "|", ",", ONE_COLUMN, " "];
  const counts = marks.map((mark) => {
    const rows = headOf(separated(sample, mark, false), 5_000).filter(({ cells }) => isRow(cells));
    return mark === ONE_COLUMN || rows.some(({ cells }) => cells.length > 1) ? rows.length : 0;
  });
  return marks.find((_, i) => counts[i] > 0 && counts[i] >= Math.max(...counts) / 2) ?? ",";
}

/** Finds the separator of a text, and gives its rows. `isRow` tells the rows of data in a table that is no panel. */
export function textTable(source: string, decimal?: Decimal, isRow?: (cells: readonly string[]) => boolean): Table {
  // A mark can stand at the start of any line of files that were joined; old DOS files end in Ctrl-Z.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
  const text = source.replace(/\r\n?|\u2028/g, "\n").replace(/[\ufeff\u200b\u200e\u200f]|\x1a$/g, "");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
  const control = text.search(/[\0-\x08\x0e-\x1f]/);
  if (control >= 0) {
    const line = text.slice(0, control).split("\n").length;
    throw new InputError(
      `Line ${line} holds bytes that are not text: the file is damaged, or no CSV.`,
      "unreadable-file",
    );
  }
  if (/^\s*<(?:!doctype|html|\?xml|table)/i.test(text.slice(0, 200))) {
    throw new InputError(
      "This is a web page or XML, perhaps from a failed download. Export the table as CSV.",
      "unreadable-file",
    );
  }
  if (/^version \S+git-lfs/.test(text))
    throw new InputError("This is a Git LFS pointer, not the data. Run git lfs pull.", "unreadable-file");
  checkLines(text);
  const uncommented = text.replace(/^#[ #][^\n]*"[^\n]*/gm, (comment) => comment.replaceAll('"', "'"));
  const sample = uncommented.trimStart().slice(0, 400_000);
  if (isRow) return separated(uncommented, separatorFor(sample, isRow), true);
  const scores = SEPARATORS.map((mark) =>
    mark === ONE_COLUMN || sample.includes(mark) ? suitability(sample, mark) : -1,
  );
  const best = Math.max(...scores);
  const separator = SEPARATORS[scores.indexOf(best)];
  return separated(uncommented, separator === "," && best < 2 ? commaOrColumn(sample, decimal) : separator, true);
}

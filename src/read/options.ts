import { InputError } from "../errors.js";
import { isIsoDate } from "../panel/calendar.js";
import type { InputKind, Panel, Reading, Units } from "../panel/panel.js";
import { option } from "../remedies.js";

/** How to read a panel. Whatever is left out is worked out from the data, and reported in the panel's `assumptions`. */
export interface ReadOptions {
  /** What the numbers are. */
  readonly input?: InputKind;
  /** The scale of returns. */
  readonly units?: Units;
  /** Keep only these series, in this order. */
  readonly series?: readonly string[];
  /** The first date to keep, as YYYY-MM-DD. */
  readonly from?: string;
  /** The last date to keep, as YYYY-MM-DD. */
  readonly to?: string;
  /** The order of day, month and year in dates such as 01/02/03. */
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  /** The decimal mark, which settles numbers such as 1.234. */
  readonly decimal?: "point" | "comma";
  /** The heading of the column to read, where each series has several (open, high, low, close). */
  readonly column?: string;
  /** The heading of the column of dates. */
  readonly dateColumn?: string;
  /** The heading of the column that names the series, in a long table. */
  readonly seriesColumn?: string;
  /** Further cell texts that mean a missing value. */
  readonly missing?: readonly string[];
  /** The text encoding, such as `windows-1250`, of a file that is not Unicode. */
  readonly encoding?: string;
  /** Treat returns that look like splits or spikes as missing. */
  readonly dropFlagged?: boolean;
  /** The panel that these data update. What they are too short to show is taken from it. */
  readonly after?: Panel;
}

/** How a table was written. It goes into the panel's `reading`, from which an update takes it. */
export type Spelling = Omit<Reading, "input" | "units">;

/** The values of the options that take one of a few. */
export const CHOICES = {
  input: ["prices", "log-returns", "simple-returns", "counts"],
  units: ["percent", "fraction"],
  dateOrder: ["dmy", "mdy", "ymd"],
  decimal: ["point", "comma"],
} as const;

const TEXTS = ["from", "to", "column", "dateColumn", "seriesColumn", "encoding"];
const LISTS = ["series", "missing"];
const KNOWN = [...Object.keys(CHOICES), ...TEXTS, ...LISTS, "dropFlagged", "after"];

/** Refuses unknown options and impossible values. `known` are the options of a reader other than `readPanel`. */
export function checkOptions(options: ReadOptions, known: readonly string[] = KNOWN): void {
  for (const [name, value] of Object.entries(options)) {
    if (!known.includes(name))
      throw new InputError(`There is no option "${name}". There are ${known.join(", ")}.`, "unknown-option");
    if (value === undefined) continue;
    const choices: readonly string[] | undefined = CHOICES[name as keyof typeof CHOICES];
    if (choices && !choices.includes(value))
      throw new InputError(`${name} must be one of ${choices.join(", ")}.`, "invalid-option");
    if (TEXTS.includes(name) && typeof value !== "string")
      throw new InputError(`${name} must be a string.`, "invalid-option");
    if (
      [...LISTS, "names"].includes(name) &&
      !(Array.isArray(value) && value.every((item) => typeof item === "string"))
    ) {
      throw new InputError(`${name} must be an array of strings.`, "invalid-option");
    }
  }
  for (const name of ["from", "to"] as const) {
    const date = options[name];
    if (date !== undefined && !isIsoDate(date)) {
      throw new InputError(`${option(name)} must be a date written as YYYY-MM-DD, not "${date}".`, "invalid-option");
    }
  }
  const { from, to, input, units } = options;
  if (from && to && from > to)
    throw new InputError(`${option("from", from)} is after ${option("to", to)}.`, "conflicting-options");
  if (units && (input === "prices" || input === "counts")) {
    throw new InputError(
      `${option("units")} is the scale of returns, and has no meaning with ${option("input", input)}.`,
      "conflicting-options",
    );
  }
}

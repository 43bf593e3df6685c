import { InputError } from "../errors.js";
import type { InputKind, Reading, Units } from "../panel/panel.js";
import { middle, nonZero, typical, typicalSize } from "../panel/typical.js";
import { fieldOf, listed, PRICES } from "../panel/words.js";
import { option } from "../remedies.js";
import type { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";
import { hasPercentSigns, type Sheet } from "./values.js";

type Kind = "prices" | "returns" | "counts";

/** What one series looks like. */
interface Look {
  readonly name: string;
  readonly file: string;
  readonly kind: Kind | "unclear";
  /** The values that are neither missing nor zero, and their median size. */
  readonly values: Float64Array;
  readonly size: number;
}

/** A median daily move of at least this is in percent; one of at most the other is a fraction. */
const LEAST_PERCENT = 0.1;
const MOST_FRACTION = 0.04;
/** No median daily move, even in percent, is larger. */
const LARGEST_RETURN = 15;
const INPUTS = `${option("input", "prices")}, log-returns, simple-returns or counts`;

/** Prices change little from row to row, and wander; returns change by as much as their size, and have both signs. */
function lookAt(column: Float64Array, name: string, file: string): Look {
  const values = nonZero(column);
  const size = typicalSize(values);
  const change = (lag: number): number => typical(values.length - lag, (i) => values[i + lag] - values[i]);
  const roughness = change(1) / size;
  const negatives = values.reduce((count, value) => (value < 0 ? count + 1 : count), 0);
  const whole = negatives === 0 && values.every(Number.isInteger);
  let kind: Look["kind"] = "unclear";
  if (whole && (roughness > 0.3 || (size <= 10 && column.includes(0)))) kind = "counts";
  else if (negatives > 0 && !(roughness < 0.4)) kind = "returns";
  else if (!(roughness > 0.3) && negatives <= Math.max(1, values.length / 10)) {
    // Large counts and gross returns (1.01, 0.99) are smooth too, but go nowhere.
    const still = values.length >= 100 && change(25) < 1.3 * change(1);
    kind = still && (whole || Math.abs(size - 1) < 0.05) ? "unclear" : "prices";
  }
  return { name, file, kind, values, size };
}

function kindNamed(sheets: readonly Sheet[]): Kind | undefined {
  const kinds = sheets.map((sheet): Kind | undefined => {
    const { fields } = sheet;
    const percentSigns = hasPercentSigns(sheet);
    const known = fields.map(fieldOf);
    if (known.length === 0) return percentSigns ? "returns" : undefined;
    if (percentSigns || known.every((field) => field === "returns")) return "returns";
    if (fields.every((field) => /^counts?$/i.test(field))) return "counts";
    return known.every((field) => PRICES.includes(field ?? "other")) ? "prices" : undefined;
  });
  return kinds.every((kind) => kind === kinds[0]) ? kinds[0] : undefined;
}

const namesOf = (looks: readonly Look[]): string =>
  listed(
    looks.map(({ name }) => name),
    3,
  );

function kindOf(looks: readonly Look[], named: Kind | undefined, earlier: Reading | undefined, notes: Notes): Kind {
  const [prices, returns, counts] = ["prices", "returns", "counts"].map((kind) =>
    looks.filter((look) => look.kind === kind),
  );
  if (named === "prices" && returns.length > looks.length / 2 && returns.some(({ values }) => values.length >= 10)) {
    throw new InputError(
      `The heading says prices, but ${namesOf(returns)} looks like returns. Give ${INPUTS}.`,
      "ambiguous-data",
    );
  }
  if (named) return named;
  if (earlier && looks.every(({ values }) => values.length < 10)) {
    const inherited = earlier.input === "prices" || earlier.input === "counts" ? earlier.input : "returns";
    const foreign = inherited === "prices" ? returns : inherited === "returns" ? prices.filter(isPriceSized) : [];
    if (foreign.length === 0 || foreign.length < looks.length / 3) return inherited;
    throw new InputError(
      `The earlier data were ${inherited}, but the update does not look so. Give ${INPUTS}.`,
      "mismatch",
    );
  }
  if (returns.length > 0) {
    // A small steady number beside returns is a rate of interest.
    const largest = returns.reduce((most, { size }) => Math.max(most, size), 0);
    // Signed numbers too large for returns are flows, and beside those any steady number is a price.
    const bar = largest > LARGEST_RETURN ? 0 : largest;
    const levels = prices.filter(({ size, values }) => size > (values.length < 10 ? 20 : 1) * bar);
    if (levels.length === 0) return "returns";
    throw new InputError(
      `Some series look like prices (${namesOf(levels)}) and some like returns (${namesOf(returns)}). Choose with ${option("series")}, or give ${option("input")}.`,
      "ambiguous-data",
    );
  }
  if (counts.length >= looks.length / 2 && looks.every(({ values }) => values.every(Number.isInteger))) {
    if (prices.every(({ size }) => size <= 50)) return "counts";
  }
  if (prices.length < looks.length / 2)
    throw new InputError(`It is unclear what the numbers are. Give ${INPUTS}.`, "ambiguous-data");
  for (const { name, kind } of looks) {
    if (kind !== "prices")
      notes.warn({ kind: "not-prices", series: name, message: `${name} does not move like a price.` });
  }
  return "prices";
}

/** Too large or too steady for a daily return, even in percent. */
function isPriceSized({ values, size }: Look): boolean {
  return size > LARGEST_RETURN || (values.length >= 3 && values.every((value) => Math.abs(value / size - 1) < 0.1));
}

function unitsShown(looks: readonly Look[]): Units | undefined {
  const sizes = looks.filter(({ kind }) => kind === "returns").map(({ size }) => size);
  const size = middle(sizes.length > 0 ? sizes : looks.map((look) => look.size));
  if (size >= LEAST_PERCENT) return "percent";
  return size <= MOST_FRACTION && !looks.some((look) => look.size >= 2 * LEAST_PERCENT) ? "fraction" : undefined;
}

function unitsOf(looks: readonly Look[], sheets: readonly Sheet[], earlier?: Units): Units {
  if (sheets.every(hasPercentSigns)) return "percent";
  if (earlier && looks.every(({ values }) => values.length < 10)) return earlier;
  const files = new Map<string, Look[]>(looks.map(({ file }) => [file, []]));
  for (const look of looks) files.get(look.file)?.push(look);
  const shown = new Set([...files.values()].map(unitsShown));
  const units = shown.has("percent") && shown.has("fraction") ? undefined : (unitsShown(looks) ?? earlier);
  if (units) return units;
  const size = middle(looks.map((look) => look.size)).toPrecision(2);
  throw new InputError(
    `The returns could be percent or fractions, or a mix: a typical one is ${size}. Give ${option("units", "percent")} or ${option("units", "fraction")}.`,
    "ambiguous-data",
  );
}

/**
 * A price that goes back to where it was leaves two returns a and b with a + b = 0 if they are logs, and
 * a + b + ab = 0 if they are simple. Pairs with a = b show how often rounding alone gives such a match.
 */
function compoundingShown(looks: readonly Look[], scale: number): InputKind | undefined {
  let logs = 0;
  let simples = 0;
  let chance = 0;
  for (const { values, kind } of looks) {
    for (let i = 1; i < values.length && kind === "returns"; i++) {
      const a = values[i - 1] / scale;
      const b = values[i] / scale;
      const tolerance = Math.abs(a * b) / 100;
      if (Math.abs(a + b) < tolerance) logs++;
      if (Math.abs(a + b + a * b) < tolerance) simples++;
      if (Math.abs(a - b) < tolerance) chance++;
    }
  }
  if (logs >= 5 + 3 * (simples + chance)) return "log-returns";
  return simples >= 5 + 3 * (logs + chance) ? "simple-returns" : undefined;
}

/** Logs or simple returns, and the reason. */
function compounding(
  looks: readonly Look[],
  sheets: readonly Sheet[],
  units: Units,
  earlier?: InputKind,
): [InputKind, string] {
  const scale = units === "percent" ? 100 : 1;
  const words = sheets.map(({ captions, file }) => `${captions} ${file.replace(/^.*[\\/]/, "")}`).join(" ");
  if (/(?<![a-z])(?:log|ln)[-_. ]?ret|logarithmic|continuously compounded/i.test(words))
    return ["log-returns", "the file says so"];
  if (/simple[-_. ]?ret|pct[-_. ]?change/i.test(words)) return ["simple-returns", "the file says so"];
  const shown = compoundingShown(looks, scale);
  if (shown) return [shown, "moves that undo each other show it"];
  if (earlier === "log-returns" || earlier === "simple-returns") return [earlier, "the earlier data were"];
  if (looks.some(({ values }) => values.some((value) => value < -scale))) return ["log-returns", "one is below -100%"];
  const inBasisPoints = ({ values }: Look): boolean =>
    values.every((value) => Math.abs((value / scale) * 1e4 - Math.round((value / scale) * 1e4)) < 1e-7);
  const published =
    sheets.every((sheet) => hasPercentSigns(sheet) || sheet.fields.some((field) => fieldOf(field) === "returns")) ||
    looks.filter(inBasisPoints).length > looks.length / 2;
  return published
    ? ["simple-returns", "a guess: they are written as published returns are"]
    : ["log-returns", "a guess: nothing shows whether they are simple"];
}

/** Works out what the numbers are, where the options do not say, and reports it. */
export function findMeaning(
  sheets: readonly Sheet[],
  options: ReadOptions,
  notes: Notes,
): Pick<Reading, "input" | "units"> {
  const earlier = options.after?.reading;
  const looks = sheets
    .flatMap(({ columns, names, file }) => columns.map((column, series) => lookAt(column, names[series], file)))
    .filter(({ values }) => values.length > 0);
  if (looks.length === 0 && !options.input && !earlier) {
    throw new InputError(`Every value is missing or zero. If that is meant, give ${INPUTS}.`, "too-little-data");
  }
  const kind = options.input ?? (options.units ? "returns" : kindOf(looks, kindNamed(sheets), earlier, notes));
  if (kind === "prices" || kind === "counts") {
    notes.assume(`The numbers are ${kind}${options.input ? "" : ` (${option("input")} changes that)`}.`);
    return { input: kind };
  }
  const units = options.units ?? (looks.length === 0 ? "percent" : unitsOf(looks, sheets, earlier?.units));
  const [input, reason] = kind === "returns" ? compounding(looks, sheets, units, earlier?.input) : [kind];
  notes.assume(
    `The numbers are ${input.replace("simple-", "simple ")}${reason ? ` (${reason}; ${option("input")} changes that)` : ""}.`,
  );
  notes.assume(
    `The returns are ${units === "percent" ? "in percent" : "fractions"}${options.units ? "" : ` (${option("units")} changes that)`}.`,
  );
  return { input, units };
}

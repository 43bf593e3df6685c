import { InputError } from "../errors.js";
import { increment, isoDate } from "./calendar.js";
import type { DataWarning, InputKind, Panel, PriceMark, Reading } from "./panel.js";
import { coded } from "./warnings.js";

/** Numbers as they stood in the source, on one calendar, oldest first. */
export interface Levels {
  readonly names: readonly string[];
  /** Day numbers, or null without dates. */
  readonly days: readonly number[] | null;
  readonly columns: readonly Float64Array[];
}

/** The percent log-return between two prices. */
export const logReturn = (earlier: number, later: number): number => 100 * (Math.log(later) - Math.log(earlier));

/** The most warnings about one series: some files write 0 for every missing price. */
const LISTED_A_SERIES = 50;

type Warn = (row: number, kind: string, problem: string) => void;

/** Each return runs from the last real price. The first row of prices has none, so the result is one row shorter. */
function fromPrices(prices: Float64Array, days: Levels["days"], warn: Warn) {
  const values = new Float64Array(Math.max(0, prices.length - 1)).fill(NaN);
  const increments = new Uint16Array(values.length);
  let first = -1;
  let last = -1;
  for (let row = 0; row < prices.length; row++) {
    if (prices[row] <= 0) warn(row, "non-positive", `the price ${prices[row]} has no log-return`);
    if (!(prices[row] > 0)) continue;
    if (last < 0) first = row;
    else {
      values[row - 1] = logReturn(prices[last], prices[row]);
      increments[row - 1] = days ? increment(days[last], days[row]) : 1;
    }
    last = row;
  }
  const marks: PriceMark[] = [...new Set([first, last])]
    .filter((row) => row >= 0)
    .map((row) => ({ row: row - 1, date: days && isoDate(days[row]), price: prices[row] }));
  return { values, increments, marks };
}

/** A return runs from the last row that had one; a count, and a series' first return, from the row before. */
function fromReturns(numbers: Float64Array, days: Levels["days"], { input, units }: Reading, warn: Warn) {
  const values = new Float64Array(numbers.length).fill(NaN);
  const increments = new Uint16Array(values.length);
  const scale = units === "fraction" && input !== "counts" ? 100 : 1;
  let last = -1;
  for (let row = 0; row < numbers.length; row++) {
    let value = numbers[row] * scale;
    if (Number.isNaN(value)) continue;
    if (input === "simple-returns") value = 100 * Math.log1p(value / 100);
    if (!Number.isFinite(value)) {
      warn(row, "total-loss", `the return ${numbers[row]} has no finite log-return`);
      continue;
    }
    values[row] = value + 0;
    increments[row] = days ? increment(days[last < 0 || input === "counts" ? row - 1 : last], days[row]) : 1;
    last = row;
  }
  return { values, increments, marks: [] };
}

function checkCounts({ names, days, columns }: Levels): void {
  columns.forEach((column, series) => {
    const row = column.findIndex((count) => !Number.isNaN(count) && !(Number.isInteger(count) && count >= 0));
    if (row < 0) return;
    const where = days ? `on ${isoDate(days[row])}` : `in row ${row + 1}`;
    throw new InputError(
      `${names[series]} has ${column[row]} ${where}, but counts are whole numbers from 0 up.`,
      "invalid-data",
    );
  });
}

/** Turns prices, returns or counts into a panel. */
export function makePanel(levels: Levels, reading: Reading): Panel {
  const { names, days, columns } = levels;
  const input: InputKind = reading.input;
  if (input === "counts") checkCounts(levels);
  const warnings: DataWarning[] = [];
  const made = columns.map((column, index) => {
    const series = names[index];
    let count = 0;
    const warn: Warn = (row, kind, problem) => {
      if (++count > LISTED_A_SERIES) return;
      const date = days ? isoDate(days[row]) : undefined;
      const rest = count === LISTED_A_SERIES ? " (later ones are too, without a warning)" : "";
      const message = `${series} ${date ? `on ${date}` : `in row ${row + 1}`}: ${problem}, and is taken as missing${rest}.`;
      warnings.push(coded({ kind, message, series, ...(date && { date }) }));
    };
    return input === "prices" ? fromPrices(column, days, warn) : fromReturns(column, days, reading, warn);
  });
  return {
    kind: input === "counts" ? "counts" : "returns",
    names,
    dates: days?.slice(input === "prices" ? 1 : 0).map(isoDate) ?? null,
    values: made.map(({ values }) => values),
    increments: made.map(({ increments }) => increments),
    assumptions: [],
    warnings,
    reading,
    ...(input === "prices" && { priceMarks: made.map(({ marks }) => marks) }),
  };
}

/** The last price of a series before row `end`, from the latest mark and the returns since. */
export function priceBefore(panel: Panel, series: number, end: number): PriceMark | undefined {
  const mark = panel.priceMarks?.[series].findLast(({ row }) => row < end);
  if (!mark) return undefined;
  const values = panel.values[series];
  let last = mark.row;
  let sum = 0;
  for (let row = mark.row + 1; row < end; row++) {
    if (Number.isNaN(values[row])) continue;
    sum += values[row];
    last = row;
  }
  if (last === mark.row) return mark;
  return { row: last, date: panel.dates?.[last] ?? null, price: mark.price * Math.exp(sum / 100) };
}

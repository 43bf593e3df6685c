// Numbers that were taken as percent returns on the caller's word, as plain arrays are, and do not look it.
import { option } from "../remedies.js";
import type { DataWarning, Panel } from "./panel.js";
import { middle, nonZero, typical, typicalSize } from "./typical.js";

export const MISREAD_KINDS: readonly string[] = ["not-returns", "units"];

const FEWEST_VALUES = 10;
/** A return changes from row to row by as much as its size, and a price by less than this share of it. */
const ROUGHEST_PRICE = 0.3;
/** A median daily move of at most this is far more often a fraction than a percentage. */
const MOST_FRACTION = 0.04;
/** In percent a row: 25% a year. A smooth series under this is more often an interest rate than a price. */
const MOST_INTEREST = 0.1;

export function unlikeReturns({ names, dates, values, reading }: Panel): DataWarning[] {
  if (!reading?.input.endsWith("returns")) return [];
  const warnings: DataWarning[] = [];
  const sizes: number[] = [];
  for (const [index, series] of names.entries()) {
    const moves = nonZero(values[index]);
    if (moves.length < FEWEST_VALUES) continue;
    const size = typicalSize(moves);
    const change = typical(moves.length - 1, (i) => moves[i + 1] - moves[i]);
    if (change < ROUGHEST_PRICE * size && moves.every((move) => move > 0)) {
      const taken = `returns of about ${Number(size.toPrecision(2))}% a row`;
      const message =
        size < MOST_INTEREST
          ? `${series} never falls and hardly changes, like an interest rate, with ${taken}. It has no volatility to fit: leave it out with ${option("series")}, or if it is a price, say ${option("input", "prices")}.`
          : `${series} looks like prices, but is taken as ${taken}. Read prices with ${option("input", "prices")}${dates ? "" : ", through readPanel if they are arrays"}.`;
      warnings.push({ kind: "not-returns", series, message });
    } else sizes.push(size);
  }
  if (!dates && reading.units === "percent" && middle(sizes) <= MOST_FRACTION) {
    const message = `The returns look like fractions, but are taken as percent: a typical one is ${Number(middle(sizes).toPrecision(2))}, so every figure may be 100 times too small. Multiply them by 100, or read them with ${option("units", "fraction")}.`;
    warnings.push({ kind: "units", message });
  }
  return warnings;
}

// Prices whose tick is large beside a day's move, and how far that misleads a fit.

import { perRow, seriesSpans } from "./halts.js";
import type { DataWarning, Panel } from "./panel.js";
import { observe } from "./stale.js";
import { present } from "./typical.js";

/** The tick changes with the price and with every adjustment, so it is found anew in each stretch of this many moves. */
const MOVES = 40;
const FEWEST_MOVES = 10;
/** A tick of half a standard deviation leaves a fifth of the prices unchanged, and adds 2% to the volatility. */
const LEAST_ZERO_SHARE = 0.15;
const LEAST_TICK = 0.5;
/** A series gets a warning when this many rows are coarse, or half of all, and their volatility is this much too high. */
const LEAST_ROWS = 100;
const LEAST_EXCESS = 0.05;

/** Rows on one price grid. Sizes are in percent. */
interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly returns: number;
  readonly tick: number;
  /** The root mean square that the returns would have without rounding. */
  readonly unrounded: number;
}

const rootMeanSquare = (values: ArrayLike<number>): number => Math.hypot(...Array.from(values)) / values.length ** 0.5;

/**
 * The s of normal moves whose rounded prices have returns of root mean square r, both in ticks. With the price anywhere
 * between two ticks, r² = s² + 1/6 − Σₖ exp(−2π²k²s²)/(π²k²).
 */
function withoutRounding(r: number): number {
  let [low, high] = [0, r];
  for (let step = 0; step < 20; step++) {
    const s = (low + high) / 2;
    let square = s * s + 1 / 6;
    for (let k = 1; k * s < 1 && k < 1000; k++) square -= Math.exp(-2 * (Math.PI * k * s) ** 2) / (Math.PI * k) ** 2;
    if (square < r * r) low = s;
    else high = s;
  }
  return high;
}

/** The tick in percent, if nearly all changes of price are whole multiples of the smallest; else NaN. */
function tickOf(returns: Float64Array): number {
  const changes: number[] = [];
  let price = 1;
  const prices = returns.map((value) => {
    const before = price;
    price *= Math.exp(value / 100);
    if (value !== 0) changes.push(Math.abs(price - before));
    return price;
  });
  const tick = Math.min(...changes);
  const onGrid = changes.filter((change) => Math.abs(change / tick - Math.round(change / tick)) < 0.15);
  return onGrid.length >= 0.9 * changes.length ? 100 * rootMeanSquare(prices.map((one) => tick / one)) : NaN;
}

function coarseStretches(values: Float64Array): Stretch[] {
  const found: Stretch[] = [];
  for (let start = 0, end = 0; end < values.length; start = end) {
    let [moves, zeros] = [0, 0];
    for (; end < values.length && moves < MOVES; end++) {
      if (values[end] === 0) zeros++;
      else if (values[end]) moves++;
    }
    if (moves < FEWEST_MOVES || zeros < LEAST_ZERO_SHARE * (moves + zeros)) continue;
    const returns = present(values.subarray(start, end));
    const tick = tickOf(returns);
    if (Number.isNaN(tick)) continue;
    const unrounded = tick * withoutRounding(rootMeanSquare(returns) / tick);
    if (tick >= LEAST_TICK * unrounded) found.push({ start, end, returns: returns.length, tick, unrounded });
  }
  return found;
}

/**
 * Warns of each series with coarse prices. A fit's volatility is that of the returns that it sees. Rounding adds to them,
 * and so does leaving out runs of unchanged prices as stale.
 */
export function coarsePrices(panel: Panel): DataWarning[] {
  if (panel.kind === "counts") return [];
  return panel.names.flatMap((series, index) => {
    const values = panel.values[index];
    const stretches = coarseStretches(values);
    // What never falls, such as an interest rate, has no price grid.
    if (stretches.length === 0 || !values.some((value) => value < 0)) return [];
    const rows = stretches.reduce((sum, { returns }) => sum + returns, 0);
    const average = (of: (stretch: Stretch) => number): number =>
      stretches.reduce((sum, stretch) => sum + of(stretch) * stretch.returns, 0) / rows;
    const truth = average(({ unrounded }) => unrounded);
    const all = present(values).length;
    if (rows < Math.min(LEAST_ROWS, all / 2)) return [];
    const alone = { ...panel, names: [series], dates: null, values: [values], increments: [panel.increments[index]] };
    const observed = observe(alone);
    const seen = perRow(observed.values[0], seriesSpans(null, observed, 0));
    const fitted = ({ start, end, tick }: Stretch): number =>
      rootMeanSquare(present(seen.subarray(start, end)).map((value) => value || tick / Math.sqrt(12)));
    const excess = average(fitted) / truth - 1;
    if (!(excess >= LEAST_EXCESS)) return [];
    const label = (row: number): string => panel.dates?.[row] ?? `row ${row + 1}`;
    const span = `${label(stretches[0].start)} and ${label(stretches[stretches.length - 1].end - 1)}`;
    const where = rows < 0.9 * all ? ` in ${rows} rows between ${span}` : "";
    const message = `${series} has prices with too few digits${where}: one tick is ${average(({ tick }) => tick).toPrecision(2)}% of the price, and its daily volatility about ${truth.toPrecision(2)}%. A fit overstates that volatility, and with it the risk, by about ${Math.round(100 * excess)}%, and understates how much it varies (sigma). Give prices with more digits, or leave out this series or those rows.`;
    return [{ kind: "coarse-prices", series, message }];
  });
}

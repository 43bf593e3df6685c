// A panel as the market sampler gets it: every series on every row, with the predictors of its jumps.
import { type MarketModel, NOISE_FLOOR } from "../../model/market/model.js";
import { DAY_PREDICTORS, OWN_PREDICTORS, type Predictors } from "../../model/market/predictors.js";

export interface MarketSeries {
  readonly name: string;
  /** One a row, NaN where missing. */
  readonly returns: Float32Array;
  /** The rows of its first and last return. */
  readonly listed: readonly [first: number, last: number];
  /** The typical size of its returns, and what is added to each of its squared residuals. */
  readonly unit: number;
  readonly floor: number;
  /** For each row, its row of `Designs.own`. */
  readonly patterns: Int32Array;
}

/** Values of predictors, row by row: each distinct pattern of the series' own, and those of each day. */
export type Designs = Readonly<Record<"own" | "day", Int8Array>>;

export const DESIGN_PREDICTORS = { own: OWN_PREDICTORS, day: DAY_PREDICTORS };

/** The sizes of the arrays of a run. */
export interface Shape {
  readonly rows: number;
  /** The places in an array over days: a multiple of 16, with room for a path's extra states. */
  readonly size: number;
  readonly factors: number;
  /** The blocks of drifting loadings; 0 without drift. */
  readonly blocks: number;
  readonly blockRows: number;
  /** The doubles in one series' loadings. */
  readonly loadings: number;
}

export function shapeOf({ factors, parts, blockRows }: MarketModel, rows: number): Shape {
  const blocks = parts.drift ? Math.ceil(rows / blockRows) : 0;
  return { rows, size: 16 * Math.ceil((rows + 2) / 16), factors, blocks, blockRows, loadings: (blocks + 1) * factors };
}

/** The row of a series' loadings that serves a day. */
export const loadingRow = ({ blocks, blockRows }: Shape, day: number): number =>
  Math.min(blocks, Math.floor(day / blockRows) + 1);

/** The root mean square of returns, with each cut back to five times the median size, so that no wrong price sets it. */
function unitOf(returns: Float32Array): number {
  const sizes = returns.filter((value) => !Number.isNaN(value)).map(Math.abs);
  const moved = sizes.filter((size) => size > 0).sort();
  const limit = 5 * moved[moved.length >> 1];
  return Math.sqrt(sizes.reduce((sum, size) => sum + Math.min(size, limit) ** 2, 0) / sizes.length);
}

export function marketData(
  names: readonly string[],
  returns: readonly Float32Array[],
  predictors: Predictors | null,
): { series: MarketSeries[]; designs: Designs } {
  const rows = returns[0].length;
  const values = new Int8Array(OWN_PREDICTORS.length);
  const known = new Map<number, number>([[0, 0]]);
  const own = [...values];
  const patterns = names.map(() => new Int32Array(rows));
  for (let row = 0; predictors && row < rows; row++) {
    for (let index = 0; index < names.length; index++) {
      if (Number.isNaN(returns[index][row])) continue;
      predictors.own(index, row, values);
      let key = 0;
      for (let p = 0; p < values.length; p++) key = 4 * key + values[p];
      if (!known.has(key)) {
        known.set(key, known.size);
        own.push(...values);
      }
      patterns[index][row] = known.get(key) as number;
    }
  }
  const series = names.map((name, index): MarketSeries => {
    const present = (value: number): boolean => !Number.isNaN(value);
    const unit = unitOf(returns[index]);
    const listed = [returns[index].findIndex(present), returns[index].findLastIndex(present)] as const;
    return { name, returns: returns[index], listed, unit, floor: (NOISE_FLOOR * unit) ** 2, patterns: patterns[index] };
  });
  const width = DAY_PREDICTORS.length;
  const day = new Int8Array(rows * width);
  for (let row = 0; row < rows; row++) predictors?.day(row, day.subarray(row * width, (row + 1) * width));
  return { series, designs: { own: Int8Array.from(own), day } };
}

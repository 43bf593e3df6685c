import type { Kernel } from "../kernel/kernel.js";
import type { Doubles, Integers } from "../kernel/memory.js";
import { Random } from "../kernel/random.js";
import type { JumpSizePriors } from "../model/priors.js";
import { hasJumps, hasVolatility, type Settings } from "../model/settings.js";
import { type Autoregression, pathSize } from "./gaussian-path.js";

/** One series as the sampler gets it, from its first observation to its last. */
export interface SeriesData {
  readonly name: string;
  /** The panel's row of the first observation. */
  readonly firstRow: number;
  /** Returns or counts; 0 where missing. */
  readonly values: Float64Array;
  /** Δ; 0 where missing. */
  readonly increments: Uint16Array;
  readonly sizePriors: JumpSizePriors;
}

/** μ, φ, σ, ν and ρ. ν is infinite but in `svt`, and ρ is 0 without leverage. */
export interface VolatilityParameters extends Autoregression {
  freedom: number;
  correlation: number;
}

/** All that a series carries from one sweep to the next, but for the samplers' tuning. */
export interface SeriesState {
  readonly random: Random;
  /** h. In `svt` it is the log of the t's squared scale instead, h + log((ν − 2)/ν), which depends far less on ν. */
  readonly path: Doubles;
  /** e^−path. It is null in a model with factors, whose many series take turns with one array to save memory. */
  readonly precision: Doubles | null;
  readonly volatility: VolatilityParameters;
  /** μ_ξ and σ²_ξ. */
  jumpMean: number;
  jumpVariance: number;
  /** In `svj`, the `rate` of each day's count, as `assembly/jump-counts.ts` defines it. */
  readonly rates: Doubles;
}

/** A series in WebAssembly memory. `path` is the state's. */
export interface Series extends PathWithPrecision {
  readonly data: SeriesData;
  /** The number of states of its path; arrays are zero past the last day. */
  readonly size: number;
  readonly observedDays: number;
  readonly values: Doubles;
  readonly increments: Doubles;
  readonly state: SeriesState;
}

/** A log-volatility path with its precisions e^−h, which cost more than all else that is done with a day. */
export interface PathWithPrecision {
  readonly path: Doubles;
  readonly precision: Doubles;
}

/** The days with jumps of the series being swept. Every sweep draws them before it uses them, so they are no state. */
export class Jumps {
  length = 0;
  readonly days: Integers;
  readonly counts: Integers;
  /** The sum of each such day's sizes. */
  readonly totals: Doubles;
  /** The number of jumps over all days. */
  count = 0;

  constructor(kernel: Kernel, capacity: number) {
    this.days = kernel.integers(capacity);
    this.counts = kernel.integers(capacity);
    this.totals = kernel.doubles(capacity);
  }
}

/** The median of a squared standard normal. */
const MEDIAN_SQUARE = 0.455;

/** A rough path to start from: the log of squared returns, averaged both ways in time with outliers cut back. */
function roughPath({ values, increments }: SeriesData, path: Float64Array): number {
  const squares = values.filter((_, t) => increments[t] > 0).map((value) => value * value);
  const typical = squares.sort()[squares.length >> 1] / MEDIAN_SQUARE;
  for (const direction of [1, -1]) {
    let variance = typical;
    for (let step = 0; step < path.length; step++) {
      const t = direction > 0 ? step : path.length - 1 - step;
      if (increments[t] > 0) variance += 0.06 * (Math.min(values[t] ** 2, 9 * variance) - variance);
      path[t] += 0.5 * Math.log(variance);
    }
  }
  return Math.log(typical);
}

/** Loads a series and gives it a starting state, scattered so that chains start apart. */
export function createSeries(
  kernel: Kernel,
  data: SeriesData,
  settings: Settings,
  chain: number,
  sharedPrecision: Doubles | null,
): Series {
  const { model } = settings;
  const size = pathSize(data.values.length);
  const random = new Random(kernel, settings.seed, "chain", chain, "series", data.name);
  const path = kernel.doubles(hasVolatility(model) ? size : 0);
  const precision = sharedPrecision ?? kernel.doubles(size);
  const volatility = {
    level: (hasVolatility(model) ? roughPath(data, path.values) : 0) + 0.3 * random.normal(),
    persistence: Math.tanh(2 + 0.3 * random.normal()),
    sigma: 0.2 * Math.exp(0.3 * random.normal()),
    freedom: model === "svt" ? 2 + 8 * Math.exp(0.5 * random.normal()) : Infinity,
    correlation: settings.leverage ? Math.tanh(0.2 * random.normal()) : 0,
  };
  const { shape, scale } = data.sizePriors.variance;
  const { intensity } = settings.priors;
  // The negative binomial's rate is δΔ/(c + Δ). It also serves the paper's sampler as a first Δλ.
  const rates = Array.from(
    model === "svj" ? data.increments : [],
    (span) => (intensity.shape * span) / (intensity.rate + span),
  );
  return {
    data,
    size,
    path,
    precision,
    observedDays: data.increments.filter((span) => span > 0).length,
    values: kernel.copyOf(data.values, size),
    increments: kernel.copyOf(data.increments, size),
    state: {
      random,
      path,
      precision: sharedPrecision ? null : precision,
      volatility,
      jumpMean: data.sizePriors.mean.mean,
      jumpVariance: hasJumps(model) ? (scale / shape) * Math.exp(0.3 * random.normal()) : 0,
      rates: kernel.copyOf(rates, rates.length > 0 ? size : 0),
    },
  };
}

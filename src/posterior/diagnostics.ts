// Rank-normalised R-hat, effective sample sizes and Monte Carlo errors (Vehtari, Gelman, Simpson, Carpenter and Bürkner, 2021).
import Fourier from "fft.js";
import { mean, variance } from "../mcmc/averages.js";
import type { Interval, Parameter } from "./fit.js";
import { normalQuantile } from "./normal-quantile.js";

type Chains = readonly Float64Array[];

/** The quantile of sorted values, interpolated as R does by default. */
export function quantile(sorted: ArrayLike<number>, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const below = sorted[Math.floor(position)];
  const above = sorted[Math.ceil(position)];
  const share = position % 1;
  return above === below ? below : (1 - share) * below + share * above;
}

/** As `map`, which typed arrays do several times more slowly. */
function mapped(values: Float64Array, change: (value: number) => number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = change(values[i]);
  return result;
}

function cut(values: Float64Array, parts: number): Float64Array[] {
  const length = values.length / parts;
  return Array.from({ length: parts }, (_, i) => values.subarray(i * length, (i + 1) * length));
}

/** The first and last half of each chain, one after another. An odd chain loses its middle draw. */
function split(draws: Float64Array, chains: number): Float64Array {
  const length = draws.length / chains;
  const half = length >> 1;
  const halves = new Float64Array(2 * half * chains);
  for (const [i, chain] of cut(draws, chains).entries()) {
    halves.set(chain.subarray(0, half), 2 * i * half);
    halves.set(chain.subarray(length - half), (2 * i + 1) * half);
  }
  return halves;
}

/** The number of sorted values below `value`. */
function countBelow(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let span = sorted.length; span > 1; ) {
    const half = span >> 1;
    low += half * Number(sorted[low + half - 1] < value);
    span -= half;
  }
  return low;
}

/** The normal score of each rank and half rank, kept for the latest number of draws: a panel has thousands of parameters. */
let scores = new Float64Array(0);

/** Replaces draws by the normal scores of their ranks; ties share their average rank. */
function rankNormalise(draws: Float64Array): Float64Array {
  const { length } = draws;
  if (scores.length !== 2 * length) scores = new Float64Array(2 * length).fill(NaN);
  const sorted = draws.slice().sort();
  const scoreAt = new Float64Array(length);
  for (let first = 0, last = 0; first < length; first = ++last) {
    while (last + 1 < length && sorted[last + 1] === sorted[first]) last++;
    const key = first + last;
    if (Number.isNaN(scores[key])) scores[key] = normalQuantile((key / 2 + 1 - 3 / 8) / (length + 1 / 4));
    scoreAt[first] = scores[key];
  }
  return mapped(draws, (value) => scoreAt[countBelow(sorted, value)]);
}

/** R-hat from the means and variances of chains of `length` draws. */
export function rhatOf(means: readonly number[], variances: readonly number[], length: number): number {
  return Math.sqrt(((length * variance(means)) / mean(variances) + length - 1) / length);
}

const isConstant = (chains: Chains): boolean => chains.every((chain) => chain.every((value) => value === chains[0][0]));

function rhat(chains: Chains): number {
  return isConstant(chains) ? NaN : rhatOf(chains.map(mean), chains.map(variance), chains[0].length);
}

/** Up to this lag, products are summed directly. Only slow chains are read further, and they get a Fourier transform. */
const DIRECT_LAGS = 24;

let fourier: Fourier | undefined;

/** The sums over chains and time of x[t] x[t − lag], for every lag, at twice its index. */
function lagProducts(chains: Chains): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * chains[0].length));
  if (fourier?.size !== size) fourier = new Fourier(size);
  const padded = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const power = new Float64Array(size);
  for (const chain of chains) {
    padded.set(chain);
    fourier.realTransform(spectrum, padded);
    for (let k = 0; k <= size / 2; k++) power[k] += (spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2) / size;
  }
  for (let k = 1; k < size / 2; k++) power[size - k] = power[k];
  fourier.realTransform(spectrum, power);
  return spectrum;
}

/** The effective sample size by Geyer's initial monotone sequence. */
function effectiveSize(chains: Chains): number {
  const { length } = chains[0];
  if (length < 3 || isConstant(chains)) return NaN;
  const means = chains.map(mean);
  const centred = chains.map((chain, i) => mapped(chain, (value) => value - means[i]));
  const total = length * chains.length;
  let products: Float64Array | undefined;
  const autocovariance = (lag: number): number => {
    if (lag > DIRECT_LAGS) {
      products ??= lagProducts(centred);
      return products[2 * lag] / total;
    }
    let sum = 0;
    for (const chain of centred) for (let t = lag; t < length; t++) sum += chain[t] * chain[t - lag];
    return sum / total;
  };
  const biased = autocovariance(0);
  const within = (biased * length) / (length - 1);
  const pooled = biased + variance(means);
  const correlation = (lag: number): number => 1 - (within - autocovariance(lag)) / pooled;

  let even = 1;
  let pair = 1 + correlation(1);
  let least = Infinity;
  let sum = 0;
  let lag = 0;
  while (lag < length - 5 && pair > 0) {
    least = Math.min(least, pair);
    sum += least;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  const time = lag === 0 ? 2 : -1 + 2 * sum + (pair >= 0 || even > 0 ? even : 0);
  return total / Math.max(time, 1 / Math.log10(total));
}

export function interval(draws: ArrayLike<number>): Interval {
  const sorted = new Float64Array(draws).sort();
  return { mean: mean(draws), lower: quantile(sorted, 0.025), upper: quantile(sorted, 0.975) };
}

/** Summaries and diagnostics of one parameter's draws, given one chain after another. */
export function summarise(draws: Float32Array, chains: number): Parameter {
  const all = new Float64Array(draws);
  const sorted = all.slice().sort();
  const median = quantile(sorted, 0.5);
  const sd = Math.sqrt(variance(all));
  const halves = split(all, chains);
  const apart = (values: Float64Array): Chains => cut(values, 2 * chains);
  const ranked = apart(rankNormalise(halves));
  const folded = apart(rankNormalise(mapped(halves, (value) => Math.abs(value - median))));
  const tailSize = (probability: number): number => {
    const bound = quantile(sorted, probability);
    return effectiveSize(apart(mapped(halves, (value) => Number(value <= bound))));
  };
  return {
    mean: mean(all),
    sd,
    lower: quantile(sorted, 0.025),
    median,
    upper: quantile(sorted, 0.975),
    mcse: sd / Math.sqrt(effectiveSize(apart(halves))),
    essBulk: effectiveSize(ranked),
    essTail: Math.min(tailSize(0.05), tailSize(0.95)),
    rhat: Math.max(rhat(ranked), rhat(folded)),
    draws,
  };
}

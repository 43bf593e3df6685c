// Tests of value at risk and expected shortfall, and of the gap between two forecasters.
import { InputError } from "../errors.js";
import { Kernel } from "../kernel/kernel.js";
import { mean } from "../mcmc/averages.js";
import { wholeNumber } from "../model/settings.js";

export interface TestResult {
  readonly statistic: number;
  readonly pValue: number;
}

/** P(|T| > |t|) for Student's t with whole degrees of freedom, by its finite series in cos θ, θ = atan(t/√ν). */
export function studentPValue(t: number, freedom: number): number {
  const angle = Math.atan(Math.abs(t) / Math.sqrt(freedom));
  const odd = freedom % 2;
  let sum = 0;
  for (let k = odd, term = Math.cos(angle) ** odd; k < freedom; k += 2) {
    sum += term;
    term *= (Math.cos(angle) ** 2 * (k + 1)) / (k + 2);
  }
  const inside = Math.sin(angle) * sum;
  return Math.max(0, 1 - (odd ? ((angle + inside) * 2) / Math.PI : inside));
}

/** P(|Z| > |z|) for a standard normal. */
function normalPValue(z: number): number {
  const kernel = Kernel.acquire();
  const pValue = Math.min(1, 2 * kernel.call.normalTail(Math.abs(z)));
  kernel.release();
  return pValue;
}

/** A likelihood-ratio statistic against χ² with one or two degrees of freedom. */
function likelihoodRatio(twiceLogRatio: number, freedom: 1 | 2): TestResult {
  const statistic = Math.max(0, twiceLogRatio);
  return { statistic, pValue: freedom === 2 ? Math.exp(-statistic / 2) : normalPValue(Math.sqrt(statistic)) };
}

/** The log likelihood of `hits` and `misses`, by default at their own rate. */
function bernoulli(hits: number, misses: number, rate = hits / (hits + misses)): number {
  return (hits && hits * Math.log(rate)) + (misses && misses * Math.log1p(-rate));
}

function checkedCrossings(crossings: ArrayLike<boolean | number>, level: number): number[] {
  if (!(level > 0 && level < 1))
    throw new InputError(`level must lie between 0 and 1, not ${level}.`, "invalid-option");
  const days = Array.from(crossings ?? [], Number);
  if (days.length > 0 && days.every((day) => day === 0 || day === 1)) return days;
  throw new InputError("Give one true or false, or 1 or 0, for each day.", "invalid-option");
}

/** Kupiec's test that the value at risk is crossed at the rate `level`. `crossings` says for each day whether it was. */
export function kupiec(crossings: ArrayLike<boolean | number>, level: number): TestResult {
  const days = checkedCrossings(crossings, level);
  const hits = days.reduce((sum, day) => sum + day);
  return likelihoodRatio(2 * (bernoulli(hits, days.length - hits) - bernoulli(hits, days.length - hits, level)), 1);
}

/**
 * Christoffersen's tests: that a crossing makes the next day's no more or less likely, and of that together with
 * Kupiec's, which is conditional coverage.
 */
export function christoffersen(
  crossings: ArrayLike<boolean | number>,
  level: number,
): { independence: TestResult; conditionalCoverage: TestResult } {
  const days = checkedCrossings(crossings, level);
  const pairs = [0, 0, 0, 0];
  for (let day = 1; day < days.length; day++) pairs[2 * days[day - 1] + days[day]]++;
  const [calm, onset, end, repeat] = pairs;
  const gain = bernoulli(onset, calm) + bernoulli(repeat, end) - bernoulli(onset + repeat, calm + end);
  const independence = likelihoodRatio(2 * gain, 1);
  return {
    independence,
    conditionalCoverage: likelihoodRatio(independence.statistic + kupiec(days, level).statistic, 2),
  };
}

export type TrafficLight = "green" | "yellow" | "red";

/**
 * The Basel zone: yellow once a right model would have so many exceedances or fewer with probability 95%, and red from
 * 99.99%. For 250 days at 1% that is from 5 and from 10. None is green, however few the days.
 */
export function trafficLight(exceedances: number, days: number, level: number): TrafficLight {
  let atMost = 0;
  for (let k = 0, logMass = days * Math.log1p(-level); k <= exceedances; k++) {
    atMost += Math.exp(logMass);
    logMass += Math.log(((days - k) / (k + 1)) * (level / (1 - level)));
  }
  return exceedances === 0 || atMost < 0.95 ? "green" : atMost < 0.9999 ? "yellow" : "red";
}

/**
 * Du and Escanciano's two-sided test of expected shortfall. A day's depth in the tail, max(1 − PIT/α, 0), has mean α/2 and
 * variance α(1/3 − α/4) under a right model. A positive statistic says that the losses were worse than forecast.
 */
export function shortfallTest(pits: Float64Array, level: number): TestResult {
  const depth = mean(pits.map((pit) => Math.max(1 - pit / level, 0)));
  const statistic = (depth - level / 2) * Math.sqrt(pits.length / (level * (1 / 3 - level / 4)));
  return { statistic, pValue: normalPValue(statistic) };
}

/** The variance of a mean times its number of values, from `lags` autocovariances with Bartlett's weights. */
export function longRunVariance(values: Float64Array, lags: number): number {
  const centre = mean(values);
  let variance = 0;
  for (let lag = 0; lag <= lags; lag++) {
    const weight = lag === 0 ? 1 : 2 * (1 - lag / (lags + 1));
    for (let day = lag; day < values.length; day++)
      variance += (weight * (values[day] - centre) * (values[day - lag] - centre)) / values.length;
  }
  return variance;
}

/**
 * Diebold and Mariano's two-sided test that two forecasters have the same expected loss. A positive statistic says that
 * the first loses more. The variance takes in `lags` autocovariances with Bartlett's weights, and the statistic has the
 * small-sample correction of Harvey, Leybourne and Newbold. Both figures are NaN when the gap never varies.
 */
export function dieboldMariano(first: ArrayLike<number>, second: ArrayLike<number>, lags = 0): TestResult {
  const gaps = Float64Array.from(first, (loss, day) => loss - second[day]);
  const days = gaps.length;
  if (days < 2 || second.length !== days || !gaps.every(Number.isFinite)) {
    throw new InputError("Give two lists of finite losses of the same length, at least 2.", "invalid-option");
  }
  wholeNumber("lags", lags, 0, days - 2);
  const variance = longRunVariance(gaps, lags);
  const correction = (days - 1 - 2 * lags + (lags * (lags + 1)) / days) / days;
  const statistic = variance > 0 ? mean(gaps) * Math.sqrt((correction * days) / variance) : NaN;
  return { statistic, pValue: studentPValue(statistic, days - 1) };
}

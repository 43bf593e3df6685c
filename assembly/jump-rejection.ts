// The paper's way to the counts of jump-counts.ts, with the same arguments: draw each day's λ, then its count by rejection.
import { F64, I32, Stream } from "./pointers";
import { gamma, uniform } from "./random";
import { get, getInteger, set, setInteger } from "./simd";

/** log p(n + 1) − log p(n) for a Poisson prior. */
function logStep(count: i32, residual: f64, variance: f64, rate: f64, jumpMean: f64, jumpVariance: f64): f64 {
  const spread = variance + <f64>count * jumpVariance;
  const error = residual - <f64>count * jumpMean;
  const nextSpread = spread + jumpVariance;
  const nextError = error - jumpMean;
  const factor = (rate / <f64>(count + 1)) * Math.sqrt(spread / nextSpread);
  return Math.log(factor) + 0.5 * ((error * error) / spread - (nextError * nextError) / nextSpread);
}

/**
 * Algorithm 2, for one day. The envelope is p itself below m, and from m on the line through log p(m) and log p(m + 1),
 * where m ≥ 1 is the first count at which p halves. After a rejection the whole draw starts again, head or tail.
 */
function drawByRejection(
  stream: usize,
  residual: f64,
  variance: f64,
  rate: f64,
  jumpMean: f64,
  jumpVariance: f64,
): i32 {
  // `head` is p(0) + … + p(m − 1) and `logEdge` is log p(m), both relative to the greatest p so far.
  let head: f64 = 0;
  let logEdge: f64 = 0;
  let logZero: f64 = 0;
  let m = 0;
  let slope = logStep(0, residual, variance, rate, jumpMean, jumpVariance);
  do {
    head += Math.exp(logEdge);
    logEdge += slope;
    if (logEdge > 0) {
      head *= Math.exp(-logEdge);
      logZero -= logEdge;
      logEdge = 0;
    }
    slope = logStep(++m, residual, variance, rate, jumpMean, jumpVariance);
  } while (slope > -Math.LN2);
  const whole = head + Math.exp(logEdge) / (1 - Math.exp(slope));
  let count: i32;
  let logAcceptance: f64;
  do {
    let left = uniform(stream) * whole;
    if (left < head) {
      let logTerm = logZero;
      for (count = 0; count < m - 1; count++) {
        left -= Math.exp(logTerm);
        if (left < 0) break;
        logTerm += logStep(count, residual, variance, rate, jumpMean, jumpVariance);
      }
      return count;
    }
    count = m + <i32>(Math.log(uniform(stream)) / slope);
    logAcceptance = 0;
    for (let n = m + 1; n < count; n++)
      logAcceptance += logStep(n, residual, variance, rate, jumpMean, jumpVariance) - slope;
  } while (Math.log(uniform(stream)) > logAcceptance);
  return count;
}

/** Draws every day's count by the paper's rejection sampler, which needs a Poisson prior. */
export function drawCountsByRejection(
  stream: Stream,
  size: i32,
  residual: F64,
  precision: F64,
  rates: F64,
  jumpMean: f64,
  jumpVariance: f64,
  jumpDays: I32,
  jumpCounts: I32,
): i32 {
  let jumps = 0;
  for (let t = 0; t < size; t++) {
    if (get(rates, t) === 0) continue;
    const count = drawByRejection(
      stream,
      get(residual, t),
      1 / get(precision, t),
      get(rates, t),
      jumpMean,
      jumpVariance,
    );
    setInteger(jumpDays, jumps, t);
    setInteger(jumpCounts, jumps, count);
    jumps += <i32>(count > 0);
  }
  return jumps;
}

/** rates = Δλ with independent λ ~ Gamma(δ + n, c + Δ), their full conditional under the prior Gamma(δ, c). */
export function drawIndependentRates(
  stream: Stream,
  size: i32,
  increments: F64,
  jumps: i32,
  jumpDays: I32,
  jumpCounts: I32,
  shape: f64,
  rate: f64,
  rates: F64,
): void {
  let j = 0;
  for (let t = 0; t < size; t++) {
    const count = j < jumps && getInteger(jumpDays, j) === t ? getInteger(jumpCounts, j++) : 0;
    const increment = get(increments, t);
    set(rates, t, (increment * gamma(stream, shape + <f64>count)) / (rate + increment));
  }
}

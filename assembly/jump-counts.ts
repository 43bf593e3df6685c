// The number of jumps on a day, with their sizes integrated out:
//
//   p(n) ∝ prior(n) N(r | n μ_ξ, v + n σ²_ξ),   prior(n + 1)/prior(n) = rate (1 + dispersion n)/(n + 1).
//
// Dispersion 0 is the Poisson with mean `rate`; dispersion 1/δ is the negative binomial. A draw takes each day's
// `residual` r and `precision` 1/v, writes the days with jumps and their counts, and returns how many such days there are.
import { F64, I32, Stream } from "./pointers";
import { uniformPair } from "./random";
import {
  add,
  both,
  div,
  exp,
  exponent,
  first,
  gather,
  get,
  getInteger,
  getPair,
  logOfProduct,
  mantissa,
  mul,
  mulAdd,
  second,
  set,
  setInteger,
  setPair,
  square,
  sub,
  total,
} from "./simd";

/** Terms that together hold less than this share of the sum cannot change a draw in double precision. */
const NEGLIGIBLE: f64 = 1e-16;

/** log N(r | n μ_ξ, v + n σ²_ξ), less its constant. */
function logDensity(count: i32, residual: f64, variance: f64, jumpMean: f64, jumpVariance: f64): f64 {
  const spread = variance + <f64>count * jumpVariance;
  const error = residual - <f64>count * jumpMean;
  return -0.5 * (Math.log(spread) + (error * error) / spread);
}

// @inline
function priorRatio(count: i32, rate: f64, dispersion: f64): f64 {
  return (rate * (1 + dispersion * <f64>count)) / <f64>(count + 1);
}

/**
 * The count at which the sum p(1) + p(2) + … passes the share `u` of the whole, or 0 if it never does. The whole is
 * summed in log space until a geometric bound on the prior's tail, times the greatest density, is negligible.
 */
function invert(
  u: f64,
  residual: f64,
  variance: f64,
  rate: f64,
  dispersion: f64,
  jumpMean: f64,
  jumpVariance: f64,
): i32 {
  if (rate === 0) return 0;
  const logHighest = -0.5 * Math.log(variance + jumpVariance);
  let logScale = logDensity(0, residual, variance, jumpMean, jumpVariance);
  let whole: f64 = 1;
  let logPrior: f64 = 0;
  let last = 0;
  let open = true;
  while (open) {
    logPrior += Math.log(priorRatio(last++, rate, dispersion));
    const logTerm = logPrior + logDensity(last, residual, variance, jumpMean, jumpVariance);
    whole = logTerm > logScale ? whole * Math.exp(logScale - logTerm) + 1 : whole + Math.exp(logTerm - logScale);
    logScale = max(logScale, logTerm);
    const ratio = max(priorRatio(last, rate, dispersion), rate * dispersion);
    open = ratio >= 1 || Math.exp(logPrior + logHighest - logScale) * ratio > NEGLIGIBLE * whole * (1 - ratio);
  }
  let left = u * whole;
  logPrior = 0;
  for (let count = 1; count <= last; count++) {
    logPrior += Math.log(priorRatio(count - 1, rate, dispersion));
    left -= Math.exp(logPrior + logDensity(count, residual, variance, jumpMean, jumpVariance) - logScale);
    if (left < 0) return count;
  }
  return 0;
}

/** N(error | 0, 1/precision), less its constant. */
// @inline
function density(error: v128, precision: v128): v128 {
  return mul(exp(mul(mul(square(error), precision), both(-0.5))), f64x2.sqrt(precision));
}

/**
 * Draws every day's count by inversion, doing only the work that its uniform u needs. The size is even.
 *
 * First, the odds of any jump are at most rate/(1 − q) × e^(z²/2) / √(1 + σ²_ξ/v), where z² = r²/v and q bounds the later
 * prior ratios; and e^(−z²/2) ≥ (1 − z²/16)⁸. That rules out nearly all days without an exponential. On the rest, the terms
 * for 0, 1 and 2 and a bound on the remainder nearly always settle it. What is still open is enumerated.
 */
export function drawCountsScreened(
  stream: Stream,
  size: i32,
  residual: F64,
  precision: F64,
  rates: F64,
  dispersion: f64,
  jumpMean: f64,
  jumpVariance: f64,
  uniforms: F64,
  jumpDays: I32,
  jumpCounts: I32,
): i32 {
  const laterRatio = max(0.5 * (1 + dispersion), dispersion);
  let doubtful = 0;
  for (let t = 0; t < size; t += 2) {
    const u = uniformPair(stream);
    const sharpness = getPair(precision, t);
    const rate = getPair(rates, t);
    const root = f64x2.pmax(sub(both(1), mul(mul(square(getPair(residual, t)), sharpness), both(1 / 16.0))), both(0));
    const room = f64x2.pmax(sub(both(1), mul(rate, both(laterRatio))), both(0));
    const bar = mul(mul(u, room), square(square(square(root))));
    const open = i64x2.bitmask(
      f64x2.lt(mul(square(bar), mulAdd(sharpness, both(jumpVariance), both(1))), square(rate)),
    );
    setInteger(jumpDays, doubtful, t);
    set(uniforms, doubtful, first(u));
    doubtful += open & 1;
    setInteger(jumpDays, doubtful, t + 1);
    set(uniforms, doubtful, second(u));
    doubtful += open >> 1;
  }
  // The same days again, two at a time. An odd list is padded with day 0, whose verdict is not read.
  setInteger(jumpDays, doubtful, 0);
  for (let j = 0; j < doubtful; j += 2) {
    const s = getInteger(jumpDays, j);
    const t = getInteger(jumpDays, j + 1);
    const r = gather(residual, s, t);
    const rate = gather(rates, s, t);
    const variance = div(both(1), gather(precision, s, t));
    const spreadOne = add(variance, both(jumpVariance));
    const spreadTwo = add(spreadOne, both(jumpVariance));
    const inverseTwo = div(both(1), spreadTwo);
    const priorTwo = mul(square(rate), both(0.5 * (1 + dispersion)));
    const ratio = mul(rate, both(max((1 + 2 * dispersion) / 3, dispersion)));
    const none = density(r, gather(precision, s, t));
    const one = mul(rate, density(sub(r, both(jumpMean)), div(both(1), spreadOne)));
    const upToTwo = mulAdd(priorTwo, density(sub(r, both(2 * jumpMean)), inverseTwo), one);
    const more = div(mul(mul(priorTwo, ratio), f64x2.sqrt(inverseTwo)), sub(both(1), ratio));
    const u = getPair(uniforms, j);
    const least = mul(u, add(none, upToTwo));
    const most = mulAdd(u, more, least);
    const isOne = f64x2.lt(most, one);
    const isTwo = v128.and(f64x2.ge(least, one), f64x2.lt(most, upToTwo));
    const settled = v128.and(
      v128.or(v128.or(isOne, isTwo), f64x2.ge(most, add(upToTwo, more))),
      f64x2.lt(ratio, both(1)),
    );
    // Each verdict is the count, or −1 while it is open.
    const verdicts = v128.or(
      v128.or(v128.and(isOne, i64x2.splat(1)), v128.and(isTwo, i64x2.splat(2))),
      v128.not(settled),
    );
    setInteger(jumpCounts, j, i32x4.extract_lane(verdicts, 0));
    setInteger(jumpCounts, j + 1, i32x4.extract_lane(verdicts, 2));
  }
  let jumps = 0;
  for (let j = 0; j < doubtful; j++) {
    const t = getInteger(jumpDays, j);
    let count = getInteger(jumpCounts, j);
    if (count < 0)
      count = invert(
        get(uniforms, j),
        get(residual, t),
        1 / get(precision, t),
        get(rates, t),
        dispersion,
        jumpMean,
        jumpVariance,
      );
    setInteger(jumpDays, jumps, t);
    setInteger(jumpCounts, jumps, count);
    jumps += <i32>(count > 0);
  }
  return jumps;
}

/**
 * The log-likelihood of an even number of days, up to a constant, with Poisson counts from 0 to `most` summed over. `quiet` gets each
 * day's share of that sum that has no jump. A day whose rate is 0 counts as missing.
 */
export function sumOverCounts(
  size: i32,
  residual: F64,
  precision: F64,
  rates: F64,
  jumpMean: f64,
  jumpVariance: f64,
  most: i32,
  quiet: F64,
): f64 {
  // First the terms with jumps, the last one first, as in Horner's rule. Short loops run faster than one long one.
  for (let count = most; count > 0; count--) {
    for (let t = 0; t < size; t += 2) {
      const sharpness = getPair(precision, t);
      const wider = div(sharpness, mulAdd(sharpness, both(count * jumpVariance), both(1)));
      const term = density(sub(getPair(residual, t), both(count * jumpMean)), wider);
      const sum = count === most ? term : add(term, getPair(quiet, t));
      setPair(quiet, t, mul(sum, mul(getPair(rates, t), both(1 / <f64>count))));
    }
  }
  let product = both(1);
  let exponents = i64x2.splat(0);
  let expected = both(0);
  for (let t = 0; t < size; t += 2) {
    const rate = getPair(rates, t);
    const none = density(getPair(residual, t), getPair(precision, t));
    const sum = v128.bitselect(add(none, getPair(quiet, t)), both(1), f64x2.gt(rate, both(0)));
    setPair(quiet, t, div(none, sum));
    product = mul(mantissa(product), sum);
    exponents = i64x2.add(exponents, exponent(product));
    // The product would turn a sum that is not finite into a huge number. This turns it into NaN, which is a rejection.
    expected = add(expected, mulAdd(sum, both(0), rate));
  }
  return logOfProduct(product, exponents, size >> 1) - total(expected);
}

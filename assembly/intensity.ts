// Intensities λ = λ* s(y), with s the logistic function and y = b + W·F, and the likelihood of y: a sum over entries, each
// on one day. `coefficients` holds b and then the loadings. Factor k starts at `factors` + k × `stride`. Both are padded with
// zeros to an even number of factors.
import { F64, I32 } from "./pointers";
import {
  add,
  both,
  div,
  exp,
  exponent,
  gather,
  get,
  getInteger,
  getPair,
  log,
  logOfProduct,
  mantissa,
  mul,
  mulAdd,
  set,
  setPair,
  sub,
  total,
} from "./simd";
import { vectorExp } from "./vector";

/** Adding and removing this rounds to a multiple of 2^−36. Sums of such numbers are exact, so their order changes no bit. */
const GRID: f64 = 98304;

/** Fills `shares` with s(y) and `rates` with Δλ, over an even number of days. */
export function intensities(
  size: i32,
  factorCount: i32,
  factors: F64,
  stride: i32,
  coefficients: F64,
  maxIntensity: f64,
  increments: F64,
  shares: F64,
  rates: F64,
): void {
  const intercept = both(get(coefficients, 0));
  for (let k = 0; k < factorCount; k += 2) {
    const loading = both(get(coefficients, k + 1));
    const nextLoading = both(get(coefficients, k + 2));
    const factor = factors + ((<usize>(k * stride)) << 3);
    const nextFactor = factor + ((<usize>stride) << 3);
    for (let t = 0; t < size; t += 2) {
      const sum = mulAdd(loading, getPair(factor, t), k === 0 ? intercept : getPair(shares, t));
      setPair(shares, t, mulAdd(nextLoading, getPair(nextFactor, t), sum));
    }
  }
  vectorExp(size, shares, -1, shares);
  for (let t = 0; t < size; t += 2) {
    const share = div(both(1), add(both(1), getPair(shares, t)));
    setPair(shares, t, share);
    setPair(rates, t, mul(mul(share, both(maxIntensity)), getPair(increments, t)));
  }
}

/** Adds one series' `shares` to the panel's `totals`, exactly. */
export function addShares(days: i32, shares: F64, totals: F64): void {
  let t = 0;
  for (; t + 1 < days; t += 2) {
    setPair(totals, t, add(getPair(totals, t), sub(add(getPair(shares, t), both(GRID)), both(GRID))));
  }
  if (t < days) set(totals, t, get(totals, t) + (get(shares, t) + GRID - GRID));
}

/** Fills `logits` with y for an even number of entries, each on one of `days`. */
export function entryLogits(
  entries: i32,
  days: I32,
  factorCount: i32,
  factors: F64,
  stride: i32,
  coefficients: F64,
  logits: F64,
): void {
  const intercept = both(get(coefficients, 0));
  for (let k = 0; k < factorCount; k += 2) {
    const loading = both(get(coefficients, k + 1));
    const nextLoading = both(get(coefficients, k + 2));
    const factor = factors + ((<usize>(k * stride)) << 3);
    const nextFactor = factor + ((<usize>stride) << 3);
    for (let e = 0; e < entries; e += 2) {
      const s = getInteger(days, e);
      const t = getInteger(days, e + 1);
      const sum = mulAdd(loading, gather(factor, s, t), k === 0 ? intercept : getPair(logits, e));
      setPair(logits, e, mulAdd(nextLoading, gather(nextFactor, s, t), sum));
    }
  }
}

/** Σ n log s − exposure × s, for entries that are Poisson counts n with mean exposure × s(y). The exposure is Δλ*. */
export function poissonLikelihood(entries: i32, counts: F64, exposures: F64, logits: F64): f64 {
  let value = both(0);
  for (let e = 0; e < entries; e += 2) {
    const count = getPair(counts, e);
    const share = div(both(1), add(both(1), exp(f64x2.neg(f64x2.pmax(getPair(logits, e), both(-700))))));
    value = sub(value, mul(getPair(exposures, e), share));
    if (v128.any_true(count)) value = mulAdd(count, log(share), value);
  }
  return total(value);
}

/** Σ log((1 − w)(1 − s) + w s), for entries that are candidate jumps of weight w (see candidates.ts). It spoils `logits`. */
export function candidateLikelihood(entries: i32, weights: F64, logits: F64): f64 {
  let product = both(1);
  let exponents = i64x2.splat(0);
  vectorExp(entries, logits, 1, logits);
  for (let e = 0; e < entries; e += 2) {
    const weight = getPair(weights, e);
    const odds = getPair(logits, e);
    product = mul(mantissa(product), div(mulAdd(weight, odds, sub(both(1), weight)), add(odds, both(1))));
    exponents = i64x2.add(exponents, exponent(product));
  }
  return logOfProduct(product, exponents, entries >> 1);
}

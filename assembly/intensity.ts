// Intensities λ = λ* s(y), with s the logistic function and y = b + W·F, and the likelihood of y.
//
// `coefficients` holds b, then the loadings, padded with zeros to an even number. The likelihood is a sum over entries,
// each on one day. For those, factors come in planes: plane j holds factors 2j and 2j + 1 side by side for every day.
import {
  add,
  both,
  div,
  exp,
  exponent,
  first,
  get,
  getInteger,
  getPair,
  log,
  logOfProduct,
  mantissa,
  mul,
  mulAdd,
  second,
  set,
  setPair,
  square,
  sub,
  total,
} from "./simd";

/**
 * Adding and removing this rounds to a multiple of 2^−24. Sums of such numbers are exact, so a sum over series has the same
 * bits however the series are shared among threads. Only gradients and curvatures, which steer proposals, are rounded so.
 */
const GRID: f64 = 402653184;
/** The same for a multiple of 2^−36, for the panel's total of s. */
const FINE_GRID: f64 = 98304;

/** Fills `shares` with s(y) and `rates` with Δλ, over an even number of days. Factor k starts at `factors` + k × `stride`. */
export function intensities(
  size: i32,
  factorCount: i32,
  factors: usize,
  stride: i32,
  coefficients: usize,
  maxIntensity: f64,
  increments: usize,
  shares: usize,
  rates: usize,
): void {
  const intercept = both(get(coefficients, 0));
  for (let k = 0; k < factorCount; k++) {
    const loading = both(get(coefficients, k + 1));
    const factor = factors + ((<usize>(k * stride)) << 3);
    for (let t = 0; t < size; t += 2)
      setPair(shares, t, mulAdd(loading, getPair(factor, t), k === 0 ? intercept : getPair(shares, t)));
  }
  for (let t = 0; t < size; t += 2) {
    const share = div(both(1), add(both(1), exp(f64x2.neg(getPair(shares, t)))));
    setPair(shares, t, share);
    setPair(rates, t, mul(mul(share, both(maxIntensity)), getPair(increments, t)));
  }
}

/** Adds one series' `shares` to the panel's `totals`, exactly. */
export function addShares(days: i32, shares: usize, totals: usize): void {
  let t = 0;
  for (; t + 1 < days; t += 2) {
    setPair(totals, t, add(getPair(totals, t), sub(add(getPair(shares, t), both(FINE_GRID)), both(FINE_GRID))));
  }
  if (t < days) set(totals, t, get(totals, t) + (get(shares, t) + FINE_GRID - FINE_GRID));
}

/** Copies factors, one after another, into planes of `size` days. */
export function toPlanes(size: i32, factorCount: i32, factors: usize, planes: usize): void {
  for (let k = 0; k < factorCount; k++) {
    const start = (k & ~1) * size + (k & 1);
    for (let t = 0; t < size; t++) set(planes, start + 2 * t, get(factors, k * size + t));
  }
}

export function fromPlanes(size: i32, factorCount: i32, planes: usize, factors: usize): void {
  for (let k = 0; k < factorCount; k++) {
    const start = (k & ~1) * size + (k & 1);
    for (let t = 0; t < size; t++) set(factors, k * size + t, get(planes, start + 2 * t));
  }
}

/** Fills `logits` with y for an even number of entries. Plane j starts at `planes` + j × `stride`. */
export function entryLogits(
  entries: i32,
  days: usize,
  factorCount: i32,
  planes: usize,
  stride: i32,
  coefficients: usize,
  logits: usize,
): void {
  const intercept = both(get(coefficients, 0));
  for (let k = 0; k < factorCount; k += 2) {
    const loadings = getPair(coefficients, k + 1);
    const plane = planes + ((<usize>((k >> 1) * stride)) << 3);
    for (let e = 0; e < entries; e += 2) {
      const a = mul(loadings, getPair(plane, 2 * getInteger(days, e)));
      const b = mul(loadings, getPair(plane, 2 * getInteger(days, e + 1)));
      const terms = add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
      setPair(logits, e, add(terms, k === 0 ? intercept : getPair(logits, e)));
    }
  }
}

/**
 * Turns each entry's derivative in y into derivatives in b and W, written to `output`, and in F, added to `outputPlanes`.
 * F's are weighted by `coefficients`: the loadings for a gradient, their squares for a curvature.
 */
export function spreadDerivatives(
  entries: i32,
  days: usize,
  derivatives: usize,
  factorCount: i32,
  planes: usize,
  stride: i32,
  coefficients: usize,
  outputPlanes: usize,
  output: usize,
): void {
  for (let k = 0; k < factorCount; k += 2) {
    const loadings = getPair(coefficients, k + 1);
    const offset = (<usize>((k >> 1) * stride)) << 3;
    const plane = planes + offset;
    const outputPlane = outputPlanes + offset;
    let perIntercept = both(0);
    let perLoading = both(0);
    for (let e = 0; e < entries; e++) {
      const at = 2 * getInteger(days, e);
      const derivative = v128.load64_splat(derivatives + ((<usize>e) << 3));
      perIntercept = add(perIntercept, derivative);
      perLoading = mulAdd(derivative, getPair(plane, at), perLoading);
      setPair(
        outputPlane,
        at,
        add(getPair(outputPlane, at), sub(mulAdd(derivative, loadings, both(GRID)), both(GRID))),
      );
    }
    set(output, 0, first(perIntercept));
    set(output, k + 1, first(perLoading));
    if (k + 1 < factorCount) set(output, k + 2, second(perLoading));
  }
}

/**
 * Entries that are Poisson counts n with mean `exposure` × s(y), where exposure is Δλ*. Returns Σ n log s − exposure × s,
 * and replaces each of `logits` by the derivative in y, or if `curvature` by the Fisher information.
 */
export function poissonEntries(entries: i32, counts: usize, exposures: usize, curvature: bool, logits: usize): f64 {
  let value = both(0);
  for (let e = 0; e < entries; e += 2) {
    const count = getPair(counts, e);
    const share = div(both(1), add(both(1), exp(f64x2.neg(f64x2.pmax(getPair(logits, e), both(-700))))));
    const mean = mul(getPair(exposures, e), share);
    const rest = sub(both(1), share);
    value = sub(value, mean);
    if (v128.any_true(count)) value = mulAdd(count, log(share), value);
    setPair(logits, e, mul(rest, curvature ? mul(mean, rest) : sub(count, mean)));
  }
  return total(value);
}

// Entries that are candidate jumps (see candidates.ts), each with the likelihood (1 − w)(1 − s(y)) + w s(y).

/** The candidates' log-likelihood. */
export function candidateLikelihood(entries: i32, weights: usize, logits: usize): f64 {
  let product = both(1);
  let exponents = i64x2.splat(0);
  for (let e = 0; e < entries; e += 2) {
    const weight = getPair(weights, e);
    const odds = exp(getPair(logits, e));
    product = mul(mantissa(product), div(mulAdd(weight, odds, sub(both(1), weight)), add(odds, both(1))));
    exponents = i64x2.add(exponents, exponent(product));
  }
  return logOfProduct(product, exponents, entries >> 1);
}

/** Replaces each of `logits` by the derivative in y, or if `curvature` by minus the second derivative. */
export function candidateDerivatives(entries: i32, weights: usize, curvature: bool, logits: usize): void {
  for (let e = 0; e < entries; e += 2) {
    const weight = getPair(weights, e);
    const rest = sub(both(1), weight);
    const odds = exp(getPair(logits, e));
    const mixed = mulAdd(weight, odds, rest);
    const whole = add(odds, both(1));
    if (curvature) setPair(logits, e, sub(div(odds, square(whole)), div(mul(mul(weight, rest), odds), square(mixed))));
    else setPair(logits, e, div(mul(odds, sub(weight, rest)), mul(mixed, whole)));
  }
}

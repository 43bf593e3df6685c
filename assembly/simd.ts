// Short names for arithmetic on pairs of doubles, and the pair versions of exp and log.
// The build turns each "// @inline" line into the decorator, which TypeScript's tools cannot parse.

// @inline
export function both(value: f64): v128 {
  return f64x2.splat(value);
}

// @inline
export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

// @inline
export function first(value: v128): f64 {
  return f64x2.extract_lane(value, 0);
}

// @inline
export function second(value: v128): f64 {
  return f64x2.extract_lane(value, 1);
}

// @inline
export function total(value: v128): f64 {
  return first(value) + second(value);
}

/** The pair that straddles two neighbours: the second of `earlier`, then the first of `later`. */
// @inline
export function between(earlier: v128, later: v128): v128 {
  return f64x2.shuffle(earlier, later, 1, 2);
}

// @inline
export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

// @inline
export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

// @inline
export function square(a: v128): v128 {
  return f64x2.mul(a, a);
}

/** a × b + c, rounded twice: a fused instruction would make results depend on the processor. */
// @inline
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

/** The pair of doubles at `index` and `index + 1`. */
// @inline
export function getPair(array: usize, index: i32): v128 {
  return v128.load(array + ((<usize>index) << 3));
}

// @inline
export function setPair(array: usize, index: i32, value: v128): void {
  v128.store(array + ((<usize>index) << 3), value);
}

/** The doubles at two separate indices. */
// @inline
export function gather(array: usize, i: i32, j: i32): v128 {
  return v128.load64_lane(array + ((<usize>j) << 3), v128.load64_zero(array + ((<usize>i) << 3)), 1);
}

// @inline
export function get(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

// @inline
export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

// @inline
export function getInteger(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

// @inline
export function setInteger(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** 1.5 × 2^52: adding it rounds a double to a whole number, which then stands in the low bits. */
const ROUNDER: f64 = 6755399441055744;
/** log 2 in two parts. The first has few bits, so its product with a small whole number is exact. */
const LN2_HIGH: f64 = 0.693145751953125;
const LN2_LOW: f64 = 1.4286068203094173e-6;

// The stages of `exp`. With x = k log 2 + r and |r| ≤ ½ log 2, `rounded` has k in its low bits, and the rest is r.

// @inline
export function expInput(value: v128): v128 {
  return f64x2.pmin(f64x2.pmax(value, both(-708)), both(709));
}

// @inline
export function expRounded(x: v128): v128 {
  return mulAdd(x, both(Math.LOG2E), both(ROUNDER + 1023));
}

// @inline
export function expRest(x: v128, rounded: v128): v128 {
  const k = sub(rounded, both(ROUNDER + 1023));
  return sub(sub(x, mul(k, both(LN2_HIGH))), mul(k, both(LN2_LOW)));
}

/** 2^k e^r, with e^r by its [6/6] Padé form. */
// @inline
export function expFrom(rounded: v128, r: v128): v128 {
  const r2 = square(r);
  const even = mulAdd(mulAdd(add(r2, both(840)), r2, both(75600)), r2, both(665280));
  const odd = mul(r, mulAdd(mulAdd(both(42), r2, both(10080)), r2, both(332640)));
  return mul(div(add(even, odd), sub(even, odd)), i64x2.shl(rounded, 52));
}

/** e^x to 2 ulps, with x held to [−708, 709]. */
// @inline
export function exp(value: v128): v128 {
  const x = expInput(value);
  const rounded = expRounded(x);
  return expFrom(rounded, expRest(x, rounded));
}

/** log x to a few ulps, for finite x ≥ 2^−1022. It is k log 2 + 2 atanh((m − 1)/(m + 1)) with m in [√½, √2). */
// @inline
export function log(x: v128): v128 {
  const rootHalf = i64x2.splat(reinterpret<i64>(Math.SQRT1_2));
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(both(1), rootHalf)), 52);
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), both(1));
  const k = sub(v128.or(biased, both(ROUNDER)), both(ROUNDER + 1023));
  const s = div(sub(m, both(1)), add(m, both(1)));
  const z = square(s);
  const z2 = square(z);
  const low = mulAdd(mulAdd(both(2 / 9.0), z, both(2 / 7.0)), z2, mulAdd(both(2 / 5.0), z, both(2 / 3.0)));
  const top = mulAdd(both(2 / 19.0), z2, mulAdd(both(2 / 17.0), z, both(2 / 15.0)));
  const high = mulAdd(top, z2, mulAdd(both(2 / 13.0), z, both(2 / 11.0)));
  const series = mul(z, mulAdd(high, square(z2), low));
  return mulAdd(k, both(Math.LN2), mul(s, add(series, both(2))));
}

// A sum of logarithms is the logarithm of a product. To keep the product in range, a loop splits it after each factor:
//   product = mul(mantissa(product), factor); exponents = i64x2.add(exponents, exponent(product));

// @inline
export function mantissa(value: v128): v128 {
  return v128.or(v128.and(value, i64x2.splat(0x000fffffffffffff)), both(1));
}

/** The binary exponent, with its bias of 1023. */
// @inline
export function exponent(value: v128): v128 {
  return i64x2.shr_u(value, 52);
}

/** The logarithm of such a product over both lanes, after `steps` factors in each. */
export function logOfProduct(product: v128, exponents: v128, steps: i32): f64 {
  const power = i64x2.extract_lane(exponents, 0) + i64x2.extract_lane(exponents, 1) - 2046 * <i64>steps;
  return total(log(mantissa(product))) + <f64>power * Math.LN2;
}

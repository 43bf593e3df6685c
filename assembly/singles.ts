// Arithmetic on four floats at a time, for what only steers a proposal or goes into a single-precision result.
import { getPair } from "./simd";

/** 1.5 × 2^23: adding it rounds a float to a whole number, which then stands in the low bits. */
export const ROUNDER: f32 = 12582912;

// @inline
export function four(value: f32): v128 {
  return f32x4.splat(value);
}

// @inline
export function mulAddFour(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

// @inline
export function getFour(array: usize, index: i32): v128 {
  return v128.load(array + ((<usize>index) << 2));
}

// @inline
export function setFour(array: usize, index: i32, value: v128): void {
  v128.store(array + ((<usize>index) << 2), value);
}

/** Four doubles as floats. */
// @inline
export function narrowed(array: usize, index: i32): v128 {
  return f64x2.shuffle(
    f32x4.demote_f64x2_zero(getPair(array, index)),
    f32x4.demote_f64x2_zero(getPair(array, index + 2)),
    0,
    2,
  );
}

// @inline
export function totalOfFour(value: v128): f64 {
  return (
    <f64>(f32x4.extract_lane(value, 0) + f32x4.extract_lane(value, 1)) +
    <f64>(f32x4.extract_lane(value, 2) + f32x4.extract_lane(value, 3))
  );
}

/** e^y to about 5 digits, with y held to ±`limit`, which is at most 87. */
// @inline
export function roughExp(y: v128, limit: f32): v128 {
  const x = f32x4.mul(f32x4.pmin(f32x4.pmax(y, four(-limit)), four(limit)), four(<f32>Math.LOG2E));
  const rounded = f32x4.add(x, four(ROUNDER + 127));
  const r = f32x4.sub(x, f32x4.sub(rounded, four(ROUNDER + 127)));
  const r2 = f32x4.mul(r, r);
  const high = mulAddFour(r2, four(0.00967), mulAddFour(r, four(0.05584), four(0.24022)));
  return f32x4.mul(mulAddFour(high, r2, mulAddFour(r, four(0.69313), four(1))), i32x4.shl(rounded, 23));
}

/** The first two, and the last two, of four floats as doubles. */
// @inline
export function lowPair(value: v128): v128 {
  return f64x2.promote_low_f32x4(value);
}

// @inline
export function highPair(value: v128): v128 {
  return f64x2.promote_low_f32x4(f64x2.shuffle(value, value, 1, 1));
}

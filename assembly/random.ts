// Random numbers from Blackman and Vigna's xoshiro256+, of which only the high bits are used.
// A stream's state: two generators side by side for pairs (64 bytes), one for single numbers (32 bytes),
// four spare normals (32 bytes), and how many of those are left.
import { add, both, first, get, log, mul, mulAdd, set, setPair, square, sub } from "./simd";

const SINGLE: usize = 64;
const SPARES: usize = 96;
const SPARES_LEFT: usize = 128;
/** 1 − 2^−53. Taking it from a double in [1, 2) gives the middle of one of 2^52 cells of (0, 1). */
const ALMOST_ONE: f64 = 1 - f64.EPSILON / 2;

// @inline
function nextPair(stream: usize): v128 {
  const s0 = v128.load(stream, 0);
  const s1 = v128.load(stream, 16);
  const s2 = v128.xor(v128.load(stream, 32), s0);
  const s3 = v128.load(stream, 48);
  const mixed = v128.xor(s3, s1);
  v128.store(stream, v128.xor(s0, mixed), 0);
  v128.store(stream, v128.xor(s1, s2), 16);
  v128.store(stream, v128.xor(s2, i64x2.shl(s1, 17)), 32);
  v128.store(stream, v128.or(i64x2.shl(mixed, 45), i64x2.shr_u(mixed, 19)), 48);
  return i64x2.add(s0, s3);
}

// @inline
function toUnit(bits: v128): v128 {
  return sub(v128.or(i64x2.shr_u(bits, 12), both(1)), both(ALMOST_ONE));
}

/** Two uniforms on (0, 1). */
// @inline
export function uniformPair(stream: usize): v128 {
  return toUnit(nextPair(stream));
}

/** One uniform on (0, 1). */
export function uniform(stream: usize): f64 {
  const state = stream + SINGLE;
  const s0 = load<u64>(state, 0);
  const s1 = load<u64>(state, 8);
  const s2 = load<u64>(state, 16) ^ s0;
  const s3 = load<u64>(state, 24);
  store<u64>(state, s0 ^ s3 ^ s1, 0);
  store<u64>(state, s1 ^ s2, 8);
  store<u64>(state, s2 ^ (s1 << 17), 16);
  store<u64>(state, rotl<u64>(s3 ^ s1, 45), 24);
  return reinterpret<f64>(((s0 + s3) >> 12) | reinterpret<u64>(1.0)) - ALMOST_ONE;
}

export function fillUniform(stream: usize, length: i32, output: usize): void {
  let i = 0;
  for (; i + 1 < length; i += 2) setPair(output, i, uniformPair(stream));
  if (i < length) set(output, i, first(uniformPair(stream)));
}

/** sin x for |x| ≤ π/4, by its series. */
// @inline
function sine(x: v128): v128 {
  const z = square(x);
  const z2 = square(z);
  const low = mulAdd(mulAdd(both(-1 / 5040.0), z, both(1 / 120.0)), z2, mulAdd(both(-1 / 6.0), z, both(1)));
  const top = mulAdd(both(-1 / 1307674368000.0), z, both(1 / 6227020800.0));
  const high = mulAdd(top, z2, mulAdd(both(-1 / 39916800.0), z, both(1 / 362880.0)));
  return mul(x, mulAdd(high, square(z2), low));
}

/**
 * Standard normals by Box and Muller, four at a time. The angle is twice one in (−π/4, π/4), and a random sign gives the
 * other half of the circle. Radii and angles take a pass each, since short loops overlap better in the processor.
 */
function fillNormalFours(stream: usize, length: i32, output: usize): void {
  for (let i = 0; i < length; i += 4) setPair(output, i, f64x2.sqrt(mul(both(-2), log(uniformPair(stream)))));
  for (let i = 0; i < length; i += 4) {
    const bits = nextPair(stream);
    const sign = v128.and(i64x2.shl(bits, 52), both(-0.0));
    const radius = v128.xor(v128.load(output + ((<usize>i) << 3)), sign);
    const sin = sine(mul(sub(toUnit(bits), both(0.5)), both(Math.PI / 2)));
    const cosSquared = sub(both(1), square(sin));
    setPair(output, i, mul(radius, sub(cosSquared, square(sin))));
    setPair(output, i + 2, mul(mul(radius, add(sin, sin)), f64x2.sqrt(cosSquared)));
  }
}

export function normal(stream: usize): f64 {
  let left = load<i32>(stream + SPARES_LEFT);
  if (left === 0) {
    fillNormalFours(stream, 4, stream + SPARES);
    left = 4;
  }
  store<i32>(stream + SPARES_LEFT, left - 1);
  return get(stream + SPARES, left - 1);
}

export function fillNormal(stream: usize, length: i32, output: usize): void {
  const whole = length & ~3;
  fillNormalFours(stream, whole, output);
  for (let i = whole; i < length; i++) set(output, i, normal(stream));
}

/** Gamma with rate 1, by Marsaglia and Tsang. Below shape 1 it uses G(a) = G(a + 1) U^(1/a). */
export function gamma(stream: usize, shape: f64): f64 {
  if (shape === 1) return -Math.log(uniform(stream));
  if (shape < 1) return gamma(stream, shape + 1) * Math.pow(uniform(stream), 1 / shape);
  const d = shape - 1 / 3.0;
  const c = 1 / Math.sqrt(9 * d);
  let cube: f64;
  let z: f64;
  do {
    z = normal(stream);
    const root = 1 + c * z;
    cube = root * root * root;
  } while (cube <= 0 || Math.log(uniform(stream)) >= 0.5 * z * z + d * (1 - cube + Math.log(cube)));
  return d * cube;
}

/** Poisson, by counting the arrivals of a unit-rate process before `mean`. The time grows with the mean. */
export function poisson(stream: usize, mean: f64): i32 {
  let count = 0;
  for (let time = gamma(stream, 1); time < mean; time += gamma(stream, 1)) count++;
  return count;
}

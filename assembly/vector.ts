// Element-wise work on arrays of any length.
import { F64 } from "./pointers";
import {
  add,
  both,
  exp,
  expFrom,
  expInput,
  expRest,
  expRounded,
  first,
  get,
  getPair,
  log,
  mul,
  mulAdd,
  set,
  setPair,
  total,
} from "./simd";

const BLOCK = 512;
const ROUNDED = memory.data(8 * BLOCK, 16);

/** output = exp(factor × input). Two short loops over each block are a quarter faster than one long chain of operations. */
export function vectorExp(length: i32, input: F64, factor: f64, output: F64): void {
  const even = length & ~1;
  for (let start = 0; start < even; start += BLOCK) {
    const end = min(start + BLOCK, even);
    for (let i = start; i < end; i += 2) {
      const x = expInput(mul(getPair(input, i), both(factor)));
      const rounded = expRounded(x);
      setPair(ROUNDED, i - start, rounded);
      setPair(output, i, expRest(x, rounded));
    }
    for (let i = start; i < end; i += 2) setPair(output, i, expFrom(getPair(ROUNDED, i - start), getPair(output, i)));
  }
  if (even < length) set(output, even, first(exp(both(get(input, even) * factor))));
}

/** output = log(input), for positive normal numbers. */
export function vectorLog(length: i32, input: F64, output: F64): void {
  let i = 0;
  for (; i + 1 < length; i += 2) setPair(output, i, log(getPair(input, i)));
  if (i < length) set(output, i, first(log(both(get(input, i)))));
}

export function sum(length: i32, input: F64): f64 {
  let result = both(0);
  let i = 0;
  for (; i + 1 < length; i += 2) result = add(result, getPair(input, i));
  return total(result) + (i < length ? get(input, i) : 0);
}

export function dot(length: i32, left: F64, right: F64): f64 {
  let result = both(0);
  let i = 0;
  for (; i + 1 < length; i += 2) result = mulAdd(getPair(left, i), getPair(right, i), result);
  return total(result) + (i < length ? get(left, i) * get(right, i) : 0);
}

/** output = a × left + b × right + constant. The output may be either input. */
export function combine(length: i32, a: f64, left: F64, b: f64, right: F64, constant: f64, output: F64): void {
  let i = 0;
  for (; i + 1 < length; i += 2) {
    setPair(output, i, mulAdd(both(a), getPair(left, i), mulAdd(both(b), getPair(right, i), both(constant))));
  }
  if (i < length) set(output, i, a * get(left, i) + (b * get(right, i) + constant));
}

/** values = values × factors, over an even size. */
export function multiplyBy(size: i32, factors: F64, values: F64): void {
  for (let i = 0; i < size; i += 2) setPair(values, i, mul(getPair(values, i), getPair(factors, i)));
}

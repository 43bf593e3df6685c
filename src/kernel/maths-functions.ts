import type { F64, Pointer } from "./memory.js";

/** The address of a random stream's state. */
export type Stream = Pointer<"stream">;

/** The kernels of `assembly/vector.ts` and `assembly/random.ts`, where each is documented. */
export interface MathsFunctions {
  vectorExp(length: number, input: F64, factor: number, output: F64): void;
  vectorLog(length: number, input: F64, output: F64): void;
  sum(length: number, input: F64): number;
  dot(length: number, left: F64, right: F64): number;
  combine(length: number, a: number, left: F64, b: number, right: F64, constant: number, output: F64): void;

  uniform(stream: Stream): number;
  normal(stream: Stream): number;
  gamma(stream: Stream, shape: number): number;
  poisson(stream: Stream, mean: number): number;
  fillNormal(stream: Stream, length: number, output: F64): void;
}

import type { Stream } from "./maths-functions.js";
import type { F64, I32 } from "./memory.js";

/** The kernels of these files in `assembly/`, where each is documented: jump-counts, jump-sizes, candidates. */
export interface JumpFunctions {
  drawCountsScreened(
    stream: Stream,
    size: number,
    residual: F64,
    precision: F64,
    rates: F64,
    dispersion: number,
    jumpMean: number,
    jumpVariance: number,
    uniforms: F64,
    jumpDays: I32,
    jumpCounts: I32,
  ): number;
  drawCountsByRejection(
    stream: Stream,
    size: number,
    residual: F64,
    precision: F64,
    rates: F64,
    jumpMean: number,
    jumpVariance: number,
    jumpDays: I32,
    jumpCounts: I32,
  ): number;
  drawIndependentRates(
    stream: Stream,
    size: number,
    increments: F64,
    jumps: number,
    jumpDays: I32,
    jumpCounts: I32,
    shape: number,
    rate: number,
    rates: F64,
  ): void;
  drawSizes(
    stream: Stream,
    residual: F64,
    precision: F64,
    jumps: number,
    jumpDays: I32,
    jumpCounts: I32,
    jumpMean: number,
    jumpVariance: number,
    totals: F64,
    sums: F64,
  ): void;

  drawSpareCandidates(
    stream: Stream,
    span: number,
    calendar: I32,
    maxIntensity: number,
    shares: F64,
    capacity: number,
    days: I32,
  ): number;
  weighCandidates(
    stream: Stream,
    spare: number,
    residual: F64,
    precision: F64,
    jumps: number,
    jumpDays: I32,
    jumpCounts: I32,
    jumpMean: number,
    jumpVariance: number,
    days: I32,
    weights: F64,
  ): number;
  countsByDay(size: number, jumps: number, jumpDays: I32, jumpCounts: I32, counts: F64): void;
}

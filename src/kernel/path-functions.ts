import type { F64, I32 } from "./memory.js";

/** The kernels of these files in `assembly/`, where each is documented: tridiagonal, autoregression, likelihood, approximation, auxiliary, summaries. */
export interface PathFunctions {
  factorize(size: number, diagonal: F64, coupling: F64, linear: F64, factor: F64, shift: F64): number;
  color(size: number, factor: F64, shift: F64, white: F64, path: F64): void;
  whiten(size: number, factor: F64, shift: F64, path: F64, white: F64): void;
  kickAndTurn(
    size: number,
    factor: F64,
    gradient: F64,
    kick: number,
    cos: number,
    sin: number,
    white: F64,
    momentum: F64,
  ): number;

  addPrior(size: number, path: F64, level: number, persistence: number, precision: number, gradient: F64): number;
  assemble(
    size: number,
    curvature: F64,
    slope: F64,
    level: number,
    persistence: number,
    precision: number,
    diagonal: F64,
    coupling: F64,
    linear: F64,
  ): void;
  assembleLeveraged(
    size: number,
    curvature: F64,
    slope: F64,
    ordinary: F64,
    shock: F64,
    anchor: F64,
    level: number,
    persistence: number,
    sigma: number,
    correlation: number,
    diagonal: F64,
    coupling: F64,
    linear: F64,
  ): void;
  stepSums(size: number, path: F64, sums: F64): void;
  changePersistence(size: number, path: F64, before: number, after: number, output: F64): void;

  markOrdinary(
    size: number,
    returns: F64,
    increments: F64,
    jumps: number,
    jumpDays: I32,
    ordinary: F64,
    halfSquare: F64,
  ): void;
  roughPrecision(size: number, path: F64, precision: F64): void;
  gaussianLikelihood(size: number, path: F64, precision: F64, ordinary: F64, halfSquare: F64, gradient: F64): number;
  jumpDayLikelihood(
    path: F64,
    precision: F64,
    returns: F64,
    jumps: number,
    jumpDays: I32,
    jumpCounts: I32,
    jumpMean: number,
    jumpVariance: number,
    gradient: F64,
  ): number;
  studentLikelihood(
    size: number,
    path: F64,
    precision: F64,
    ordinary: F64,
    halfSquare: F64,
    freedom: number,
    gradient: F64,
  ): number;
  spreadJumps(
    size: number,
    returns: F64,
    jumps: number,
    jumpDays: I32,
    jumpCounts: I32,
    jumpMean: number,
    jumpVariance: number,
    deviation: F64,
    extraVariance: F64,
  ): void;
  leveragedLikelihood(
    size: number,
    path: F64,
    precision: F64,
    increments: F64,
    deviation: F64,
    extraVariance: F64,
    level: number,
    persistence: number,
    sigma: number,
    correlation: number,
    gradient: F64,
  ): number;
  leveragedNoise(
    size: number,
    path: F64,
    precision: F64,
    returns: F64,
    level: number,
    persistence: number,
    sigma: number,
    correlation: number,
    residual: F64,
    noisePrecision: F64,
  ): void;

  approximateGaussian(
    size: number,
    ordinary: F64,
    halfSquare: F64,
    anchor: F64,
    anchorPrecision: F64,
    curvature: F64,
    slope: F64,
  ): void;
  approximateStudent(
    size: number,
    ordinary: F64,
    halfSquare: F64,
    anchor: F64,
    anchorPrecision: F64,
    freedom: number,
    curvature: F64,
    slope: F64,
  ): void;
  anchorShocks(size: number, returns: F64, ordinary: F64, anchorPrecision: F64, shock: F64): void;

  auxiliarySlope(size: number, delta: number, path: F64, gradient: F64, slope: F64): void;
  auxiliaryCorrection(size: number, delta: number, slope: F64, path: F64, gradient: F64): number;
  conditionUniformly(
    size: number,
    curvature: number,
    slope: F64,
    level: number,
    persistence: number,
    precision: number,
    factor: F64,
    shift: F64,
    results: F64,
  ): void;

  recordPath(
    size: number,
    path: F64,
    precision: F64,
    offset: number,
    sums: F64,
    squares: F64,
    volatilitySums: F64,
    volatility: F64,
  ): void;
  recordJumps(jumps: number, jumpDays: I32, totals: F64, hits: F64, sizeSums: F64): void;
  addProducts(size: number, left: F64, right: F64, sums: F64): void;
}

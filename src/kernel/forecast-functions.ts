import type { Stream } from "./maths-functions.js";
import type { F64, I32 } from "./memory.js";

/** The kernels of `assembly/filter.ts`, `factor-cloud.ts`, `predictive.ts` and `annealing.ts`, where each is documented. */
export interface ForecastFunctions {
  normalise(count: number, logWeights: F64, weights: F64): number;
  normalEvidence(
    count: number,
    variances: F64,
    logWeights: F64,
    gap: number,
    jumpVariance: number,
    scratch: F64,
  ): number;
  weighByStudent(count: number, nodes: F64, logWeights: F64, value: number, freedom: number, output: F64): void;
  addCountMasses(
    count: number,
    variances: F64,
    logWeights: F64,
    gap: number,
    jumpVariance: number,
    logFactor: number,
    masses: F64,
    shocks: F64,
    squares: F64,
  ): void;
  nextMoments(
    count: number,
    nodes: F64,
    masses: F64,
    level: number,
    phi: number,
    lean: number,
    restVariance: number,
    shocks: F64,
    squares: F64,
  ): void;
  spreadOnGrid(
    count: number,
    masses: F64,
    centres: F64,
    sds: F64,
    least: number,
    reach: number,
    origin: number,
    spacing: number,
    size: number,
    grid: F64,
  ): void;
  resample(count: number, weights: F64, offset: number, draws: number, ancestors: I32): void;
  drawChildren(stream: Stream, count: number, ancestors: I32, masses: F64, centres: F64, sds: F64, output: F64): void;

  meanShares(count: number, factors: number, cloud: F64, moments: F64, output: F64): void;
  mixOverCounts(count: number, shares: F64, most: number, terms: number, coefficients: F64, output: F64): void;
  countProbabilities(count: number, shares: F64, most: number, weights: F64, terms: number, output: F64): void;
  divide(count: number, left: F64, right: F64, output: F64): void;
  tallyJumping(count: number, series: number, quiet: F64, scratch: F64, output: F64): void;

  addToBins(
    count: number,
    logVariances: F64,
    variances: F64,
    means: F64 | 0,
    weights: F64,
    stretch: number,
    share: number,
    bins: F64,
  ): void;
  mixBins(
    bins: F64,
    terms: number,
    probabilities: F64,
    jumpMean: number,
    jumpVariance: number,
    weights: F64,
    means: F64,
    sds: F64,
  ): number;
  normalTail(z: number): number;
  mixtureAt(count: number, weights: F64, means: F64, sds: F64, x: number, output: F64): void;
  extendPaths(
    stream: Stream,
    count: number,
    shocks: F64,
    level: number,
    phi: number,
    sigma: number,
    rho: number,
    freedom: number,
    nodes: F64,
    means: F64,
    variances: F64,
    plain: F64,
  ): number;

  ownShares(count: number, factors: number, coefficients: F64, cloud: F64, output: F64): void;
  weighNewDay(
    stream: Stream,
    count: number,
    series: F64,
    value: number,
    most: number,
    nodes: F64,
    shares: F64,
    terms: F64,
    logWeights: F64,
    shocks: F64,
  ): void;
  tracePaths(count: number, days: number, series: F64, base: F64, spread: number, shocks: F64, paths: F64): void;
  redrawCounts(
    stream: Stream,
    count: number,
    series: F64,
    value: number,
    most: number,
    nodes: F64,
    shocks: F64,
    shares: F64,
    terms: F64,
    counts: F64,
  ): void;
  addWindowLikelihood(
    count: number,
    days: number,
    series: F64,
    values: F64,
    paths: F64,
    shocks: F64,
    counts: F64,
    sign: number,
    output: F64,
  ): void;
  addCountLikelihood(count: number, most: number, shares: F64, counts: F64, output: F64): void;
  acceptEach(stream: Stream, count: number, rows: number, logRatios: F64, proposal: F64, current: F64): void;
}

import type { F32, F64, I32 } from "./memory.js";

/** The kernels of these files in `assembly/`, where each is documented: intensity, intensity-forces. */
export interface IntensityFunctions {
  intensities(
    size: number,
    factorCount: number,
    factors: F64,
    stride: number,
    coefficients: F64,
    maxIntensity: number,
    increments: F64,
    shares: F64,
    rates: F64,
  ): void;
  addShares(days: number, shares: F64, totals: F64): void;
  entryLogits(
    entries: number,
    days: I32,
    factorCount: number,
    factors: F64,
    stride: number,
    coefficients: F64,
    logits: F64,
  ): void;
  poissonLikelihood(entries: number, counts: F64, exposures: F64, logits: F64): number;
  candidateLikelihood(entries: number, weights: F64, logits: F64): number;

  toPlanes(size: number, factorCount: number, factors: F64, planes: F32): void;
  fromPlanes(size: number, factorCount: number, sums: I32, unit: number, factors: F64): void;
  gatherLogits(
    entries: number,
    days: I32,
    factorCount: number,
    planes: F32,
    size: number,
    coefficients: F64,
    gathered: F32,
    derivatives: F32,
  ): void;
  poissonDerivatives(
    entries: number,
    counts: F64,
    exposures: F64,
    curvature: boolean,
    limit: number,
    derivatives: F32,
  ): void;
  candidateOdds(entries: number, weights: F64, weightOdds: F32): void;
  candidateDerivatives(entries: number, weightOdds: F32, curvature: boolean, derivatives: F32): void;
  spreadDerivatives(
    entries: number,
    days: I32,
    derivatives: F32,
    factorCount: number,
    gathered: F32,
    size: number,
    coefficients: F64,
    unit: number,
    sums: I32,
    output: F64,
  ): void;
}

import type { Random } from "../kernel/random.js";
import { type Phase, recency } from "./adaptation.js";
import { cholesky, diagonalMatrix, solveLower } from "./matrix.js";

/** A mean and covariance learned in warm-up, from which a few parameters are proposed together. */
export interface FittedProposal {
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
  readonly lower: Float64Array;
  readonly scratch: Float64Array;
}

/** The degrees of freedom of the independence proposal: its tails must be heavier than any posterior's. */
const FREEDOM = 6;

export function createProposal(mean: Float64Array, deviations: readonly number[]): FittedProposal {
  return {
    mean: mean.slice(),
    covariance: diagonalMatrix(deviations.map((deviation) => deviation ** 2)),
    lower: diagonalMatrix(deviations),
    scratch: new Float64Array(mean.length),
  };
}

export function learn({ mean, covariance, lower, scratch }: FittedProposal, point: Float64Array, phase: Phase): void {
  const size = mean.length;
  const weight = recency(phase);
  for (let i = 0; i < size; i++) {
    scratch[i] = point[i] - mean[i];
    mean[i] += weight * scratch[i];
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const product = scratch[i] * scratch[j] + (i === j ? 1e-6 : 0);
      covariance[i * size + j] += weight * (product - covariance[i * size + j]);
    }
  }
  cholesky(size, covariance, lower);
}

/** output = centre + scale × a normal with the learned covariance. */
export function proposeAround(
  { lower, scratch }: FittedProposal,
  random: Random,
  centre: Float64Array,
  scale: number,
  output: Float64Array,
): void {
  const size = scratch.length;
  for (let i = 0; i < size; i++) {
    scratch[i] = scale * random.normal();
    output[i] = centre[i];
    for (let j = 0; j <= i; j++) output[i] += lower[i * size + j] * scratch[j];
  }
}

function logStudent({ mean, lower, scratch }: FittedProposal, point: Float64Array): number {
  const size = mean.length;
  for (let i = 0; i < size; i++) scratch[i] = point[i] - mean[i];
  solveLower(size, lower, scratch);
  let squares = 0;
  for (let i = 0; i < size; i++) squares += scratch[i] ** 2;
  return -0.5 * (FREEDOM + size) * Math.log1p(squares / FREEDOM);
}

function drawStudent(proposal: FittedProposal, random: Random, output: Float64Array): void {
  proposeAround(proposal, random, proposal.mean, Math.sqrt(FREEDOM / (2 * random.gamma(FREEDOM / 2))), output);
}

/** Draws `output` from a multivariate t, whatever `current` is. Returns log q(current) − log q(output). */
export function proposeIndependently(
  proposal: FittedProposal,
  random: Random,
  current: Float64Array,
  output: Float64Array,
): number {
  drawStudent(proposal, random, output);
  return logStudent(proposal, current) - logStudent(proposal, output);
}

/** Draws from an even mixture of such t's. */
export function drawFromMixture(proposals: readonly FittedProposal[], random: Random, output: Float64Array): void {
  drawStudent(proposals[Math.floor(random.uniform() * proposals.length)], random, output);
}

/** That mixture's log density, up to a constant. */
export function logMixture(proposals: readonly FittedProposal[], point: Float64Array): number {
  let sum = 0;
  for (const proposal of proposals) {
    let density = Math.exp(logStudent(proposal, point));
    for (let i = 0; i < point.length; i++) density /= proposal.lower[i * (point.length + 1)];
    sum += density;
  }
  return Math.log(sum);
}

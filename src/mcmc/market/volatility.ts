// The volatility step of the other models, put to work on a factor or on a series' own noise.

import type { Kernel } from "../../kernel/kernel.js";
import type { MarketModel, Normal, Pooled } from "../../model/market/model.js";
import { LeveragedLikelihood } from "../../parts/leverage/likelihood.js";
import type { VolatilityParameters } from "../../parts/likelihood.js";
import { NormalLikelihood } from "../../parts/normal/likelihood.js";
import { Jumps, type Returns } from "../../parts/returns.js";
import { StudentLikelihood } from "../../parts/student/likelihood.js";
import { type Phase, recency } from "../adaptation.js";
import { logBetaOfAtanh, logGammaOfLog, logNormal } from "../densities.js";
import type { FittedProposal } from "../fitted-proposal.js";
import { cholesky, diagonalMatrix } from "../matrix.js";
import { roughPath } from "../volatility/rough-path.js";
import { type Volatility, type VolatilityPrior, VolatilityTarget } from "../volatility/target.js";
import { type WhitenedOptions, WhitenedVolatility } from "../volatility/whitened.js";
import { logGaussian } from "./hyperpriors.js";

/** Noise of mean 0, with c and any jump's width already taken out. */
export type Noise = Volatility & Returns;

export const noJumps = { jumpMean: 0, jumpVariance: 0 };

const LIKELIHOODS = { normal: NormalLikelihood, student: StudentLikelihood, leveraged: LeveragedLikelihood };

export type NoiseKind = keyof typeof LIKELIHOODS;

export function volatilityStep(
  kernel: Kernel,
  size: number,
  kind: NoiseKind,
  prior: VolatilityPrior,
  options: WhitenedOptions,
): WhitenedVolatility<Noise> {
  const likelihood = new LIKELIHOODS[kind](kernel, size, new Jumps(kernel, 0));
  return new WhitenedVolatility<Noise>(kernel, size, new VolatilityTarget<Noise>(kernel, likelihood, prior), options);
}

/** The prior of θ as the options state it: the factors' always, and the series' without pooling. */
export function fixedPrior({ priors }: MarketModel, kind: NoiseKind): VolatilityPrior {
  return {
    mu: priors.mu,
    logDensity: (mu, { persistence, sigma, freedom, correlation }) =>
      logNormal(mu, priors.mu) +
      logBetaOfAtanh(persistence, priors.phi) +
      logGammaOfLog(sigma * sigma, priors.sigmaSquared.shape, priors.sigmaSquared.rate) +
      (kind === "student" ? logGammaOfLog(freedom - 2, 1, priors.nu.rate) : 0) +
      (kind === "leveraged" ? logBetaOfAtanh(correlation, priors.rho) : 0),
  };
}

/** The log of an AR(1) path's stationary standard deviation. */
export const logSpread = (persistence: number, sigma: number): number =>
  Math.log(sigma) - 0.5 * Math.log1p(-persistence * persistence);

/** About how much of the pooled prior's variance a series' own data leave. */
const POSTERIOR_SHARE = 0.55;

/** The prior that the series share, set for one after another. The change from log σ to `logSpread` has Jacobian 1. */
export class PooledPrior implements VolatilityPrior {
  readonly mu = { mean: 0.5, variance: 0.5 };
  private pools!: Readonly<Record<Pooled, Normal>>;

  set(pools: Readonly<Record<Pooled, Normal>>, unit: number): void {
    this.pools = pools;
    this.mu.mean = pools.level.mean + 2 * Math.log(unit);
    this.mu.variance = pools.level.sd ** 2;
  }

  /**
   * A short warm-up sees few independent draws of θ, and learns too narrow a proposal from them. The data add little to this
   * prior, so its shape is blended in. The coordinates are those of `Coordinates`.
   */
  steady({ mean, covariance, lower }: FittedProposal, phase: Phase): void {
    const { persistence, spread, freedom } = this.pools;
    const size = mean.length;
    const [slow, phi] = [persistence.sd ** 2, Math.tanh(mean[1])];
    const guess = diagonalMatrix(
      [1 / POSTERIOR_SHARE, slow, spread.sd ** 2 + phi * phi * slow, freedom.sd ** 2].slice(0, size),
    );
    guess[2 * size + 1] = -phi * slow;
    const weight = recency(phase);
    for (let at = 0; at < guess.length; at++) covariance[at] += weight * (POSTERIOR_SHARE * guess[at] - covariance[at]);
    cholesky(size, covariance, lower);
  }

  logDensity(mu: number, { persistence, sigma, freedom = Infinity }: VolatilityParameters): number {
    const { pools } = this;
    return (
      logNormal(mu, this.mu) +
      logGaussian(Math.atanh(persistence), pools.persistence) +
      logGaussian(logSpread(persistence, sigma), pools.spread) +
      (freedom === Infinity ? 0 : logGaussian(Math.log(freedom - 2), pools.freedom))
    );
  }
}

export function startPath({ size, values, increments, path, parameters }: Noise): void {
  roughPath(values.values, increments.values, Math.exp(parameters.level), path.values.subarray(0, size));
}

/** The θ of an ordinary stock's own noise, around which chains start. */
export function typicalParameters(
  { parts }: MarketModel,
  unit: number,
): Record<"level" | "persistence" | "sigma" | "freedom", number> {
  return { level: Math.log((unit * unit) / 2), persistence: 0.96, sigma: 0.12, freedom: parts.tails ? 8 : Infinity };
}

import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import type { Random } from "../../kernel/random.js";
import type { PathLikelihood, PathWithPrecision, VolatilityParameters } from "../../parts/likelihood.js";
import type { Phase } from "../adaptation.js";
import { halfLogDeterminant } from "../densities.js";

/** What a volatility step moves. `precision` must be e^−path on entry, and is so on leaving. */
export interface Volatility extends PathWithPrecision {
  /** The number of states of the path, from `pathSize`. */
  readonly size: number;
  readonly parameters: VolatilityParameters;
  readonly random: Random;
}

/** Lines 4 and 5 of Algorithm 1: a move of a series' path and its parameters. */
export interface VolatilityStep<Series, Tuning = unknown> {
  /** What the step keeps for one series. It is part of a checkpoint. */
  createTuning(series: Series): Tuning;
  update(series: Series, tuning: Tuning, phase: Phase): void;
}

/** The prior of θ. A step keeps nothing of it between updates, so it may change from one to the next. */
export interface VolatilityPrior {
  /** The mean and variance of μ. The fast step only shapes its proposals by them. */
  readonly mu: { readonly mean: number; readonly variance: number };
  /** By key, a share below 1 for a parameter that a tight prior lets take only short steps. */
  readonly strides?: Readonly<Record<string, number>>;
  /** The log density of μ, atanh φ, log σ and each further parameter on its own unbounded scale, up to a constant. */
  logDensity(mu: number, parameters: VolatilityParameters): number;
}

/** The posterior of one series' path and parameters. */
export class VolatilityTarget<Series extends Volatility> {
  constructor(
    private readonly kernel: Kernel,
    readonly likelihood: PathLikelihood<Series>,
    readonly prior: VolatilityPrior,
  ) {}

  /** g(h) + log p(h | θ), and its gradient. */
  logJoint(series: Series, parameters: VolatilityParameters, at: PathWithPrecision, gradient: Doubles): number {
    const likelihood = this.likelihood.logLikelihood(series, parameters, at, gradient);
    return this.logPathPrior(series.size, parameters, at.path, gradient, likelihood);
  }

  /** `sum` + log p(h | θ). Its gradient is added to `gradient`. */
  logPathPrior(size: number, parameters: VolatilityParameters, path: Doubles, gradient: Doubles, sum: number): number {
    const { level, persistence, sigma } = parameters;
    const prior = this.kernel.call.addPrior(size, path.at, level, persistence, 1 / (sigma * sigma), gradient.at);
    return sum + prior + halfLogDeterminant(size, persistence, sigma);
  }

  /** log π(θ). */
  logPrior(parameters: VolatilityParameters): number {
    return this.prior.logDensity(parameters.level + this.likelihood.offset(parameters), parameters);
  }
}

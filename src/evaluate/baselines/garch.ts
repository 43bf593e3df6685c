// The baselines: each forecasts one series' variance by a recursion on its own returns, around a mean of 0.

import { mean } from "../../mcmc/averages.js";
import { logStudentConstant } from "../../parts/student/constant.js";
import { type Bounds, climb } from "./likelihood-climb.js";

/** v′ = omega + (afterRise or afterFall) × r² + beta × v. A return is √v times a Student's t of unit variance. */
export interface Garch {
  readonly omega: number;
  readonly afterRise: number;
  readonly afterFall: number;
  readonly beta: number;
  /** Infinity for a normal. */
  readonly freedom: number;
  /** The variance of the first return. */
  readonly first: number;
  readonly converged: boolean;
}

const RISKMETRICS_DECAY = 0.94;

/** Of omega over the mean square, the persistence, the share of it that is news, the share of that in falls, and 1/ν. */
const BOUNDS: Bounds = [
  [1e-6, 10],
  [0, 0.9999],
  [0, 1],
  [0, 1],
  [1 / 200, 1 / 2.1],
];
/** The likelihood often has one peak of long memory and one of short. */
const STARTS = [
  [0.01, 0.99, 0.04, 0.7, 0.15],
  [0.2, 0.8, 0.15, 0.6, 0.2],
];

export const nextVariance = (model: Garch, variance: number, value: number): number =>
  model.omega + (value < 0 ? model.afterFall : model.afterRise) * value * value + model.beta * variance;

/** The log density of a return, given its variance. */
export function logDensityOf({ freedom }: Pick<Garch, "freedom">): (value: number, variance: number) => number {
  if (freedom === Infinity)
    return (value, variance) => -0.5 * (Math.log(2 * Math.PI * variance) + value ** 2 / variance);
  const constant = logStudentConstant(freedom) + 0.5 * Math.log(freedom / (freedom - 2));
  return (value, variance) =>
    constant - 0.5 * (Math.log(variance) + (freedom + 1) * Math.log(1 + (value * value) / (variance * (freedom - 2))));
}

/** Each return's log density, given those before it. */
export function logDensities(model: Garch, returns: Float64Array): Float64Array {
  const logDensity = logDensityOf(model);
  const terms = new Float64Array(returns.length);
  for (let t = 0, variance = model.first; t < returns.length; t++) {
    terms[t] = logDensity(returns[t], variance);
    variance = nextVariance(model, variance, returns[t]);
  }
  return terms;
}

const meanSquare = (returns: Float64Array): number => mean(returns.map((value) => value * value));

/** GJR-GARCH(1,1) with Student's t, by maximum likelihood among the stationary models. */
function garch(returns: Float64Array): Garch {
  const level = meanSquare(returns);
  const modelAt = ([floor, persistence, news, falls, tail]: Float64Array, converged = true): Garch => ({
    omega: floor * level,
    afterRise: 2 * persistence * news * (1 - falls),
    afterFall: 2 * persistence * news * falls,
    beta: persistence * (1 - news),
    freedom: 1 / tail,
    first: (floor + persistence) * level,
    converged,
  });
  const [best] = STARTS.map((start) => climb((point) => logDensities(modelAt(point), returns), start, BOUNDS)).sort(
    (a, b) => b.logLikelihood - a.logLikelihood,
  );
  return modelAt(best.point, best.converged);
}

/** RiskMetrics: an exponentially weighted mean of squares, and a normal. */
const ewma = (returns: Float64Array): Garch => ({
  omega: 0,
  afterRise: 1 - RISKMETRICS_DECAY,
  afterFall: 1 - RISKMETRICS_DECAY,
  beta: RISKMETRICS_DECAY,
  freedom: Infinity,
  first: meanSquare(returns),
  converged: true,
});

/** Each is fitted to returns without gaps. */
export const BASELINES = { garch, ewma };

export type BaselineName = keyof typeof BASELINES;

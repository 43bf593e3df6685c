// What a choice of priors says about the jump intensity λ, before any data are seen.
import { modelsWith, partsOf } from "./parts.js";
import { type ModelOptions, oneOf, refuseUnknown, resolveSettings } from "./settings.js";

/** The model and priors to describe, as they would be given to `fit`. */
export interface IntensityPriorOptions extends Pick<ModelOptions, "factors" | "priors"> {
  /** Default `factor`. */
  readonly model?: "svj" | "factor" | "cox";
}

/** The prior on λ, in jumps per calendar day. */
export interface IntensityPrior {
  readonly mean: number;
  readonly variance: number;
  /** Where the density is highest. Of two equal peaks, the lower. */
  readonly mode: number;
}

const logistic = (logit: number): number => 1 / (1 + Math.exp(-logit));

/** The trapezoid rule's step and reach, in standard deviations. Beyond that reach the normal density underflows. */
const STEP = 1 / 128;
const REACH = 38;

/** E f(y) for y ~ N(mean, variance). */
function expectation(mean: number, variance: number, f: (logit: number) => number): number {
  let sum = 0;
  for (let z = -REACH; z <= REACH; z += STEP) sum += Math.exp((-z * z) / 2) * f(mean + Math.sqrt(variance) * z);
  return (sum * STEP) / Math.sqrt(2 * Math.PI);
}

/**
 * The logit y of the mode solves y = μ + σ² tanh(y/2). There are up to three roots. The highest peak lies on μ's side of
 * zero, where the equation's two sides cross only once.
 */
function modalLogit(mean: number, variance: number): number {
  if (mean > 0) return -modalLogit(-mean, variance);
  let [low, high] = [mean - variance, 0];
  for (let middle = low / 2; middle > low && middle < high; middle = (low + high) / 2) {
    if (middle < mean + variance * Math.tanh(middle / 2)) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * The mean, variance and mode of the prior on one day's jump intensity λ. In `svj` that prior is a gamma. In `factor` and
 * `cox` it is induced through λ = λ* logistic(y). As in the paper, y is taken as N(μ_b, σ²_b + Kσ²_w), which has the
 * right variance when every α is 0; persistent factors spread λ further.
 */
export function intensityPrior(options: IntensityPriorOptions = {}): IntensityPrior {
  refuseUnknown(options, ["model", "factors", "priors"]);
  const model = oneOf(
    "model",
    options.model ?? "factor",
    modelsWith(({ intensities }) => intensities !== undefined),
  );
  const { kind, hasFactors } = partsOf({ model });
  const { factors, priors } = resolveSettings({ ...options, model }, { kind, names: [] });
  if (!hasFactors) {
    const { shape, rate } = priors.intensity;
    return { mean: shape / rate, variance: shape / rate ** 2, mode: Math.max(shape - 1, 0) / rate };
  }
  const { fixed } = priors.intercept;
  const centre = fixed ?? priors.intercept.mean;
  const spread = (fixed === undefined ? priors.intercept.variance : 0) + factors * priors.loading.variance;
  const intensity = (logit: number): number => priors.maxIntensity * logistic(logit);
  const mean = expectation(centre, spread, intensity);
  return {
    mean,
    variance: expectation(centre, spread, (logit) => (intensity(logit) - mean) ** 2),
    mode: intensity(modalLogit(centre, spread)),
  };
}

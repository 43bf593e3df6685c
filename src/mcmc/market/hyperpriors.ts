// Priors that are learned from the panel.
import type { Random } from "../../kernel/random.js";
import type { Normal, PoolPrior } from "../../model/market/model.js";
import { slice } from "../slice.js";

export const logGaussian = (value: number, { mean, sd }: Normal): number => -0.5 * ((value - mean) / sd) ** 2;

/** A draw from exp(linear x − ½ precision x²). */
const drawGaussian = (random: Random, precision: number, linear: number): number =>
  linear / precision + random.normal() / Math.sqrt(precision);

/** A standard deviation, given the sum of the `squares` of `count` deviations. `prior` is that of its log. */
export function drawSpread(random: Random, sd: number, count: number, squares: number, prior: Normal): number {
  const logDensity = (x: number): number => logGaussian(x, prior) - count * x - 0.5 * squares * Math.exp(-2 * x);
  return Math.exp(slice(random, Math.log(sd), 2 / Math.sqrt(2 * count + prior.sd ** -2), logDensity));
}

/** Draws the mean and sd of the normal that `values` come from. Without a `centre` its mean stays. */
export function drawPool(
  random: Random,
  pool: { mean: number; sd: number },
  values: Float64Array,
  { centre, spread }: Partial<PoolPrior> & Pick<PoolPrior, "spread">,
): void {
  if (centre) {
    const [own, prior] = [pool.sd ** -2, centre.sd ** -2];
    const sum = values.reduce((total, value) => total + value, 0);
    pool.mean = drawGaussian(random, values.length * own + prior, sum * own + centre.mean * prior);
  }
  const squares = values.reduce((total, value) => total + (value - pool.mean) ** 2, 0);
  pool.sd = drawSpread(random, pool.sd, values.length, squares, spread);
}

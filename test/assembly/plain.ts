// Plain versions of the kernels, straight from the formulas. The tests check against them, and the benchmark times them.
type Numbers = ArrayLike<number>;

export interface Volatility {
  level: number;
  persistence: number;
  sigma: number;
  correlation: number;
}

export interface JumpSizes {
  mean: number;
  variance: number;
}

/** log N(x | mean, variance) without its constant. */
export function logNormal(x: number, mean: number, variance: number): number {
  return -0.5 * (Math.log(variance) + (x - mean) ** 2 / variance);
}

export function exponentials(input: Numbers, output: Float64Array): void {
  for (let i = 0; i < output.length; i++) output[i] = Math.exp(input[i]);
}

export function logarithms(input: Numbers, output: Float64Array): void {
  for (let i = 0; i < output.length; i++) output[i] = Math.log(input[i]);
}

/** Marsaglia's polar method. */
export function normals(uniform: () => number, output: Float64Array): void {
  for (let i = 0; i < output.length; ) {
    const x = 2 * uniform() - 1;
    const y = 2 * uniform() - 1;
    const radius = x * x + y * y;
    if (radius >= 1) continue;
    const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
    output[i++] = x * scale;
    output[i++] = y * scale;
  }
}

/** The textbook Cholesky factor of a tridiagonal matrix, and `solved` = L⁻¹ linear. Returns log |L|. */
export function cholesky(
  diagonal: Numbers,
  coupling: Numbers,
  linear: Numbers,
  root: Float64Array,
  below: Float64Array,
  solved: Float64Array,
): number {
  let logDeterminant = 0;
  for (let i = 0; i < root.length; i++) {
    below[i] = i > 0 ? coupling[i - 1] / root[i - 1] : 0;
    root[i] = Math.sqrt(diagonal[i] - below[i] ** 2);
    solved[i] = (linear[i] - (i > 0 ? below[i] * solved[i - 1] : 0)) / root[i];
    logDeterminant += Math.log(root[i]);
  }
  return logDeterminant;
}

/** output = L⁻ᵀ input. */
export function backSolve(root: Numbers, below: Numbers, input: Numbers, output: Float64Array): void {
  for (let i = output.length - 1; i >= 0; i--) {
    output[i] = (input[i] - (i + 1 < output.length ? below[i + 1] * output[i + 1] : 0)) / root[i];
  }
}

/** Σ log N(r | 0, e^h) and its gradient, with every day observed. */
export function gaussianLikelihood(path: Numbers, returns: Numbers, gradient: Float64Array): number {
  let sum = 0;
  for (let t = 0; t < gradient.length; t++) {
    const surprise = 0.5 * returns[t] ** 2 * Math.exp(-path[t]);
    sum -= 0.5 * path[t] + surprise;
    gradient[t] = surprise - 0.5;
  }
  return sum;
}

/** The likelihood of a path given the jump counts, with or without leverage. NaN marks a missing return. */
export function pathLikelihood(
  path: Numbers,
  returns: Numbers,
  counts: Numbers,
  sizes: JumpSizes,
  model: Volatility,
): number {
  const { level, persistence, sigma, correlation } = model;
  let sum = 0;
  for (let t = 0; t < returns.length; t++) {
    if (Number.isNaN(returns[t])) continue;
    const shock = (path[t + 1] - level - persistence * (path[t] - level)) / sigma;
    const mean = counts[t] * sizes.mean + correlation * Math.exp(path[t] / 2) * shock;
    sum += logNormal(returns[t], mean, (1 - correlation ** 2) * Math.exp(path[t]) + counts[t] * sizes.variance);
  }
  return sum;
}

/** The log density of a stationary AR(1) path. */
export function pathPrior(path: Numbers, { level, persistence, sigma }: Volatility): number {
  let sum = logNormal(path[0], level, sigma ** 2 / (1 - persistence ** 2));
  for (let t = 1; t < path.length; t++)
    sum += logNormal(path[t], level + persistence * (path[t - 1] - level), sigma ** 2);
  return sum;
}

/** The posterior of a day's number of jumps, over the counts below `terms`. The prior is as in `jump-counts.ts`. */
export function countProbabilities(
  residual: number,
  variance: number,
  rate: number,
  dispersion: number,
  sizes: JumpSizes,
  terms: number,
): number[] {
  const logs: number[] = [];
  for (let n = 0, logPrior = 0; n < terms; n++) {
    logs.push(logPrior + logNormal(residual, n * sizes.mean, variance + n * sizes.variance));
    logPrior += Math.log((rate * (1 + dispersion * n)) / (n + 1));
  }
  const highest = Math.max(...logs);
  const weights = logs.map((value) => Math.exp(value - highest));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** Every day's count by inversion, with the Poisson mixture cut at ten jumps as in the paper. */
export function drawCounts(
  uniform: () => number,
  returns: Numbers,
  path: Numbers,
  rates: Numbers,
  sizes: JumpSizes,
  counts: Int32Array,
): void {
  const sums = new Float64Array(11);
  for (let t = 0; t < counts.length; t++) {
    const diffusion = Math.exp(path[t]);
    for (let n = 0, prior = 1, total = 0; n <= 10; prior *= rates[t] / ++n) {
      const variance = diffusion + n * sizes.variance;
      total += (prior * Math.exp((-0.5 * (returns[t] - n * sizes.mean) ** 2) / variance)) / Math.sqrt(variance);
      sums[n] = total;
    }
    const bar = uniform() * sums[10];
    for (counts[t] = 0; sums[counts[t]] < bar; ) counts[t]++;
  }
}

export const logistic = (y: number): number => 1 / (1 + Math.exp(-y));

/** The log-likelihood of candidate jumps. Its derivatives in b and W are added to `perCoefficient`, those in F to `perFactor`. */
export function candidateLikelihood(
  days: Numbers,
  weights: Numbers,
  coefficients: Numbers,
  factors: readonly Numbers[],
  perCoefficient: Float64Array,
  perFactor: readonly Float64Array[],
): number {
  let sum = 0;
  for (let e = 0; e < days.length; e++) {
    let y = coefficients[0];
    for (let k = 0; k < factors.length; k++) y += coefficients[k + 1] * factors[k][days[e]];
    const share = logistic(y);
    const likelihood = (1 - weights[e]) * logistic(-y) + weights[e] * share;
    const derivative = (weights[e] * share) / likelihood - share;
    sum += Math.log(likelihood);
    perCoefficient[0] += derivative;
    for (let k = 0; k < factors.length; k++) {
      perCoefficient[k + 1] += derivative * factors[k][days[e]];
      perFactor[k][days[e]] += derivative * coefficients[k + 1];
    }
  }
  return sum;
}

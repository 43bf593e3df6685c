// Log densities up to constants. Those on a transformed scale include the Jacobian.

export function logNormal(value: number, { mean, variance }: { mean: number; variance: number }): number {
  return (-0.5 * (value - mean) ** 2) / variance;
}

/** The density of atanh(value), where (value + 1)/2 ~ Beta(a, b). */
export function logBetaOfAtanh(value: number, { a, b }: { a: number; b: number }): number {
  return a * Math.log1p(value) + b * Math.log1p(-value);
}

/** The density of log(value), where value ~ Gamma(shape, rate). */
export function logGammaOfLog(value: number, shape: number, rate: number): number {
  return shape * Math.log(value) - rate * value;
}

/** ½ log |P|, for the precision P of a stationary AR(1) path with `size` states. */
export function halfLogDeterminant(size: number, persistence: number, sigma: number): number {
  return 0.5 * Math.log1p(-persistence * persistence) - size * Math.log(sigma);
}

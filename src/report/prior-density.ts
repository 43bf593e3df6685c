// The prior density of each reported parameter, on the scale on which it is reported.
import gammaln from "@stdlib/math-base-special-gammaln";
import type { JumpSizePriors, Priors } from "../model/priors.js";
import type { ParameterName } from "../posterior/fit.js";

export interface Prior {
  readonly support: readonly [number, number];
  density(value: number): number;
}

const normal = ({ mean, variance }: Priors["mu"]): Prior => ({
  support: [-Infinity, Infinity],
  density: (x) => Math.exp(-((x - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance),
});

/** x, where (x + 1)/2 ~ Beta(a, b). */
function stretchedBeta({ a, b }: Priors["phi"]): Prior {
  const constant = gammaln(a + b) - gammaln(a) - gammaln(b);
  return {
    support: [-1, 1],
    density: (x) => Math.exp(constant + (a - 1) * Math.log((1 + x) / 2) + (b - 1) * Math.log((1 - x) / 2)) / 2,
  };
}

/** x, where y = x^power ~ Gamma(shape, rate) and |dy/dx| = 2y/x. */
const gammaRoot = (power: 2 | -2, shape: number, rate: number): Prior => ({
  support: [0, Infinity],
  density: (x) => (2 / x) * Math.exp(shape * Math.log(rate * x ** power) - rate * x ** power - gammaln(shape)),
});

/** Null for `jump_count`, whose prior has no closed form. */
export function priorOf(name: ParameterName, priors: Priors, sizes: JumpSizePriors): Prior | null {
  switch (name) {
    case "mu":
    case "intercept":
      return normal(priors[name]);
    case "phi":
    case "rho":
      return stretchedBeta(priors[name]);
    case "sigma":
      return gammaRoot(2, priors.sigmaSquared.shape, priors.sigmaSquared.rate);
    case "nu":
      return { support: [2, Infinity], density: (x) => priors.nu.rate * Math.exp(-priors.nu.rate * (x - 2)) };
    case "jump_mean":
      return normal(sizes.mean);
    case "jump_sd":
      return gammaRoot(-2, sizes.variance.shape, sizes.variance.scale);
    case "jump_count":
      return null;
  }
}

const CDF_STEPS = 400;

/** Each draw's α are sorted, so the prior of the one with `above` larger ones is that of an order statistic. */
export function sortedAlphaPrior(priors: Priors, factors: number, above: number): Prior {
  const { support, density } = stretchedBeta(priors.alpha);
  const below = factors - 1 - above;
  const orders = Math.exp(gammaln(factors + 1) - gammaln(above + 1) - gammaln(below + 1));
  // With x = sin(angle), the integrand stays bounded at the ends for a and b down to 1/2.
  const cdf = (x: number): number => {
    const step = (Math.asin(x) + Math.PI / 2) / CDF_STEPS;
    let sum = 0;
    for (let i = 0.5; i < CDF_STEPS; i++) sum += density(-Math.cos(i * step)) * Math.sin(i * step) * step;
    return Math.min(sum, 1);
  };
  return { support, density: (x) => orders * density(x) * cdf(x) ** below * (1 - cdf(x)) ** above };
}

// The paper's tables of priors on the jump intensity λ.
import { mean, range } from "d3-array";
import { intensityPrior, simulate } from "voljump";
import { average } from "./numbers.js";

export const GAMMA_PRIORS = [
  { shape: 1, rate: 250 },
  { shape: 1, rate: 50 },
  { shape: 1.05, rate: 52.63 },
  { shape: 1.33, rate: 66.67 },
  { shape: 2, rate: 100 },
];
export const INTERCEPT_MEANS = [-2.4, -5, -10];

export const gammaName = ({ shape, rate }) => `Gam(${shape}, ${rate})`;

const described = (options) =>
  Object.fromEntries(Object.entries(intensityPrior(options)).map(([name, value]) => [name, +value.toPrecision(4)]));

async function run(notebook, { replicates }) {
  notebook.table("Priors on λ", [
    ...GAMMA_PRIORS.map((intensity) => ({
      prior: gammaName(intensity),
      ...described({ model: "svj", priors: { intensity } }),
    })),
    ...[2, 3].flatMap((factors) =>
      INTERCEPT_MEANS.map((mean) => ({
        prior: `μ_b = ${mean}, K = ${factors}`,
        ...described({ factors, priors: { intercept: { mean } } }),
      })),
    ),
  ]);
  const meanIntensity = (alpha, seed) => {
    const { series } = simulate({ model: "cox", series: 100, days: 100, seed, parameters: { alpha: [alpha, alpha] } });
    return mean(series, ({ intensity }) => mean(intensity));
  };
  notebook.table(
    "The mean of λ simulated from the default priors, without the normal approximation",
    [0, 0.8].map((alpha) => ({
      "both α": alpha,
      mean: average(range(replicates).map((seed) => meanIntensity(alpha, seed))),
    })),
  );
}

export const priors = {
  sizes: { quick: { replicates: 5 }, medium: { replicates: 200 }, paper: { replicates: 2000 } },
  run,
};

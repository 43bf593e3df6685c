// How the forecasts depend on the prior for the jump intensities.
import { median } from "d3-array";
import { bayesFactors, compareFits, defaultFit, openPanel } from "./holdout.js";
import { convergence } from "./numbers.js";
import { GAMMA_PRIORS, gammaName, INTERCEPT_MEANS } from "./priors.js";
import { REFIT_SIZES } from "./real-data.js";

/** Each model under several priors, and the simpler model that it is set against. */
const FAMILIES = [
  {
    model: "svj",
    against: "sv",
    variants: GAMMA_PRIORS.map((intensity) => [gammaName(intensity), { priors: { intensity } }]),
  },
  {
    model: "factor",
    against: "svj",
    variants: [
      ...INTERCEPT_MEANS.map((mean) => [`μ_b = ${mean}`, { priors: { intercept: { mean } } }]),
      ...[0.1, 0.2].map((maxIntensity) => [`λ* = ${maxIntensity}`, { priors: { maxIntensity } }]),
      // A single chain's own error misses what it never visits. This shows how far a second one lands.
      ["μ_b = -5, another seed", { seed: 2 }],
    ],
  },
];

async function run(notebook, { holdout, ...length }) {
  const { panel, sample } = openPanel(notebook, holdout);
  for (const { model, against, variants } of FAMILIES) {
    const fits = { [against]: await defaultFit(notebook, sample, against, length) };
    for (const [name, options] of variants) fits[name] = await notebook.fit(sample, { model, ...options, ...length });
    const { contrasts } = await compareFits(notebook, panel, fits);
    notebook.table(
      `${model} against ${against}`,
      contrasts
        .filter((contrast) => contrast.against === against)
        .map((contrast) => ({
          prior: contrast.model,
          ...bayesFactors(contrast),
          "median jumps a series": median(fits[contrast.model].series, (one) => one.parameters.jump_count.mean).toFixed(
            0,
          ),
          ...convergence(fits[contrast.model]),
        })),
    );
  }
}

export const sensitivity = { sizes: REFIT_SIZES, run };

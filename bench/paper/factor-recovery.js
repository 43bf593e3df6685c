// The paper's simulated panel with three factors: are its jumps and the factors' persistence recovered?
import { simulate } from "voljump";
import { PANEL_PRIORS } from "./interweaving.js";
import { convergence, posterior } from "./numbers.js";
import { detection } from "./recovery.js";

const ALPHA = [0.9, 0.65, -0.65];

/** The paper does not say which priors it fitted with, and its simulated intercepts are far from the default prior's. */
const FITS = {
  "factor, priors as simulated": { model: "factor", factors: 3, priors: PANEL_PRIORS },
  "factor, default priors": { model: "factor", factors: 3 },
  "svj, default priors": { model: "svj" },
};

async function run(notebook, { series, days, ...length }) {
  const parameters = { alpha: ALPHA, sigma: 0.12 };
  const truth = simulate({ model: "factor", factors: 3, priors: PANEL_PRIORS, series, days, parameters });
  const jumps = [];
  const factors = [];
  for (const [name, options] of Object.entries(FITS)) {
    const result = await notebook.fit(truth.panel, { ...options, ...length });
    jumps.push({ fit: name, ...detection(result.series.map((fitted, i) => ({ truth: truth.series[i], fitted }))) });
    if (!result.factors) continue;
    const alpha = result.factors.alpha.map((parameter, k) => [`α = ${ALPHA[k]}`, posterior(parameter)]);
    factors.push({ fit: name, ...Object.fromEntries(alpha), ...convergence(result) });
  }
  notebook.table("Jumps and volatility", jumps);
  notebook.table("The factors' persistence", factors);
}

export const factorRecovery = {
  sizes: {
    quick: { series: 10, days: 200, chains: 1, warmup: 100, draws: 100, thin: 1 },
    medium: { series: 100, days: 1500, chains: 2, warmup: 500, draws: 500, thin: 1 },
    paper: { series: 100, days: 1500, chains: 1, warmup: 30_000, draws: 1000, thin: 70 },
  },
  run,
};

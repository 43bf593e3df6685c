import type { SimulateOptions } from "../index.js";

/** Simulated data to try the page on, each with the model that made it. */
export const SAMPLES = {
  "One stock": { model: "svj", series: 1, days: 1500 },
  "30 stocks": {
    model: "factor",
    series: 30,
    days: 750,
    priors: { intercept: { mean: -3 }, loading: { variance: 1 } },
  },
  "Event counts": { model: "cox", series: 30, days: 750, priors: { intercept: { mean: -2 } } },
} as const satisfies Record<string, SimulateOptions>;

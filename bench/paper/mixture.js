// The importance weights that correct the mixture approximation, with and without jumps.
import { readFileSync } from "node:fs";
import { deviation, max, mean, range, sum } from "d3-array";
import { simulate } from "voljump";
import { sampleMixture } from "./mixture-sampler.js";
import { average } from "./numbers.js";

/** Runs are kept only for the code that made them. */
const SAMPLER = readFileSync(new URL("./mixture-sampler.js", import.meta.url), "utf8");

/** Log weights shifted so that the weights average 1, as in the paper's figure. */
function normalised(logWeights) {
  const top = max(logWeights);
  const shift = top + Math.log(mean(logWeights, (value) => Math.exp(value - top)));
  return logWeights.map((value) => value - shift);
}

/** The last case divides a density of r by one of log (r − jump)². Without jumps that slip would cancel between draws. */
const CASES = [
  { name: "no jumps", model: "sv", weight: ({ logWeight }) => logWeight },
  { name: "jumps", model: "svj", weight: ({ logWeight }) => logWeight },
  { name: "jumps, Jacobian left out", model: "svj", weight: ({ logWeight, logJacobian }) => logWeight - logJacobian },
];

async function run(notebook, { replicates, days, ...length }) {
  const rows = [];
  const pooled = [];
  for (const { name, model, weight } of CASES) {
    const runs = [];
    for (const seed of range(1, replicates + 1)) {
      const draws = await notebook.kept([SAMPLER, model, days, seed, length], () =>
        sampleMixture(simulate({ model, days, seed }).panel, { jumps: model === "svj", seed, ...length }),
      );
      runs.push(normalised(draws.map(weight)));
    }
    pooled.push(...runs.flat().map((value) => ({ name, value })));
    rows.push({
      model: name,
      "sd of log weights": average(runs.map((run) => deviation(run))),
      "effective share of draws, %": average(runs.map((run) => 100 / mean(run, (value) => Math.exp(2 * value)))),
      "largest weight's share, %": average(runs.map((run) => (100 * Math.exp(max(run))) / sum(run, Math.exp))),
    });
  }
  notebook.table("Importance weights; means over replicates", rows);
  await notebook.figure("mixture", (Plot) => ({
    height: 260,
    marginLeft: 50,
    marginBottom: 40,
    x: { label: "log of weight over mean weight" },
    y: { label: "% of draws", percent: true, ticks: 3, grid: true },
    fy: { domain: CASES.map(({ name }) => name), axis: null, padding: 0.2 },
    marks: [
      Plot.rectY(
        pooled,
        Plot.binX({ y: "proportion-facet" }, { x: "value", fy: "name", interval: 0.5, fill: "#1f5fa8", inset: 0 }),
      ),
      Plot.text(CASES, { fy: "name", text: "name", frameAnchor: "top-left", dx: 8, dy: 4 }),
    ],
  }));
}

export const mixture = {
  sizes: {
    quick: { replicates: 2, days: 200, warmup: 100, draws: 200, thin: 1 },
    medium: { replicates: 3, days: 1500, warmup: 500, draws: 3000, thin: 1 },
    paper: { replicates: 5, days: 1500, warmup: 10_000, draws: 3000, thin: 10 },
  },
  run,
};

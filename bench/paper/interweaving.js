// What interweaving adds to the auxiliary gradient sampler (aGrad), with the fast sampler beside it.
import { mean, range, sum } from "d3-array";
import { simulate } from "voljump";
import { average, convergence, posterior, short } from "./numbers.js";

/** Each scheme's options for `fit`. An iteration of "aGrad twice" is two sweeps, in the warm-up too. */
const schemes = ({ warmup, draws }) =>
  Object.entries({
    aGrad: { sampler: "paper", interweave: false },
    "aGrad twice": { sampler: "paper", interweave: false, thin: 2, warmup: 2 * warmup },
    interweaving: { sampler: "paper" },
    fast: { sampler: "fast" },
  }).map(([scheme, options]) => [scheme, { chains: 1, threads: 1, warmup, draws, ...options }]);

const SYMBOLS = { mu: "μ", phi: "φ", sigma: "σ" };

async function volatility(notebook, { replicates, days, ...length }) {
  const results = [];
  const names = schemes(length).map(([scheme]) => scheme);
  for (const phi of [0.98, 0.9]) {
    for (const seed of range(1, replicates + 1)) {
      const { panel } = simulate({ model: "sv", days, seed, parameters: { mu: -0.85, phi, sigma: 0.15 } });
      for (const [scheme, options] of schemes(length)) {
        const { series, seconds } = await notebook.fit(panel, { model: "sv", seed, ...options });
        for (const [name, parameter] of Object.entries(SYMBOLS)) {
          const ess = series[0].parameters[name].essBulk;
          results.push({ phi, scheme, parameter, ess, rate: ess / seconds });
        }
      }
    }
    const cells = (scheme, label, key) =>
      Object.values(SYMBOLS).map((symbol) => {
        const own = results.filter((one) => one.phi === phi && one.scheme === scheme && one.parameter === symbol);
        return [`${label} ${symbol}`, average(own.map((one) => one[key]))];
      });
    notebook.table(
      `φ = ${phi}: bulk ESS, and ESS per CPU second with the warm-up; means over replicates`,
      names.map((scheme) => ({
        scheme,
        ...Object.fromEntries([...cells(scheme, "ESS", "ess"), ...cells(scheme, "ESS/s", "rate")]),
      })),
    );
  }
  await notebook.figure("interweaving", (Plot) => ({
    height: 300,
    marginLeft: 90,
    marginRight: 70,
    marginBottom: 40,
    x: { type: "log", label: "ESS per CPU second", grid: true, inset: 8, ticks: 3 },
    y: { domain: names, label: null },
    fx: { domain: Object.values(SYMBOLS), label: null },
    fy: { label: null, reverse: true, tickFormat: (phi) => `φ = ${phi}` },
    marks: [
      Plot.frame({ stroke: "#ccc" }),
      Plot.tickX(results, { x: "rate", y: "scheme", fx: "parameter", fy: "phi", stroke: "#1f5fa8" }),
    ],
  }));
}

function autocorrelation(draws, lag) {
  const centre = mean(draws);
  const product = (shift) => sum(draws.subarray(shift), (value, t) => (value - centre) * (draws[t] - centre));
  return product(lag) / product(0);
}

/** The paper gives no intercepts for this study. These are from its other simulated panel, and serve as the priors too. */
export const PANEL_PRIORS = { intercept: { mean: -2.45, variance: 1 }, loading: { variance: 1 } };

async function cox(notebook, { series, days, ...length }) {
  const model = { model: "cox", factors: 2, priors: PANEL_PRIORS };
  const { panel } = simulate({ ...model, series, days, parameters: { alpha: [0.8, 0.4] } });
  const rows = [];
  const curves = [];
  for (const [scheme, options] of schemes(length)) {
    const result = await notebook.fit(panel, { ...model, ...options });
    const { alpha } = result.factors;
    const each = (of) => alpha.map(of).join(", ");
    rows.push({
      scheme,
      "α (true 0.8, 0.4)": each(posterior),
      "autocorrelation at lag 20": each(({ draws }) => autocorrelation(draws, 20).toFixed(2)),
      ESS: each(({ essBulk }) => essBulk.toFixed(0)),
      "ESS/s": each(({ essBulk }) => short(essBulk / result.seconds)),
      ...convergence(result),
    });
    for (const [k, { draws }] of alpha.entries())
      for (const lag of range(0, Math.min(101, length.draws / 2), 2))
        curves.push({ scheme, name: `α${k + 1}`, lag, value: autocorrelation(draws, lag) });
  }
  notebook.table("The factors' persistence in the Cox model", rows);
  await notebook.figure("cox", (Plot) => ({
    height: 260,
    marginRight: 40,
    marginTop: 40,
    marginBottom: 40,
    y: { label: "autocorrelation", grid: true },
    fx: { label: null, domain: rows.map(({ scheme }) => scheme), padding: 0.15 },
    fy: { label: null, padding: 0.15 },
    marks: [Plot.ruleY([0]), Plot.line(curves, { x: "lag", y: "value", fx: "scheme", fy: "name", stroke: "#1f5fa8" })],
  }));
}

export const interweaving = {
  sizes: {
    quick: { replicates: 2, days: 300, warmup: 200, draws: 400 },
    medium: { replicates: 10, days: 1500, warmup: 2000, draws: 10_000 },
    paper: { replicates: 10, days: 1500, warmup: 10_000, draws: 20_000 },
  },
  run: volatility,
};

export const coxInterweaving = {
  sizes: {
    quick: { series: 10, days: 200, warmup: 100, draws: 100 },
    medium: { series: 100, days: 1500, warmup: 500, draws: 1500 },
    paper: { series: 100, days: 1500, warmup: 10_000, draws: 20_000 },
  },
  run: cox,
};

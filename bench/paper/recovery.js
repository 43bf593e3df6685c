// The paper's two studies of four simulated series: are jumps told from volatility?
import { mean, range, sum } from "d3-array";
import { simulate } from "voljump";
import { average, convergence, percent } from "./numbers.js";

/** A jump stands out when it is more than this many times the day's volatility. */
const STANDS_OUT = 4;

/** Sets fitted series, each of which is `{ truth, fitted }`, against what really happened. A jump is flagged above ½. */
export function detection(pairs) {
  const days = pairs.flatMap(({ truth, fitted }) =>
    Array.from(truth.jumpCount, (count, t) => ({
      jumped: count > 0,
      large: Math.abs(truth.jumpSize[t]) > STANDS_OUT * truth.volatility[t],
      flagged: fitted.jumpProbability[t] > 0.5,
      doubt: 1 - fitted.jumpProbability[t],
    })),
  );
  const flagged = days.filter((day) => day.flagged);
  const found = (some) => {
    const share = mean(some, (day) => +day.flagged) ?? NaN;
    return `${percent(share)} ± ${(100 * Math.sqrt((share * (1 - share)) / some.length)).toFixed(1)} of ${some.length}`;
  };
  const covered = pairs.map(({ truth, fitted: { volatility } }) =>
    mean(truth.volatility, (value, t) => 100 * (value >= volatility.lower[t] && value <= volatility.upper[t])),
  );
  return {
    "jump days found": found(days.filter((day) => day.jumped)),
    [`found above ${STANDS_OUT} volatilities`]: found(days.filter((day) => day.large)),
    "false (expected)": `${sum(flagged, (day) => +!day.jumped)} (${sum(flagged, (day) => day.doubt).toFixed(0)}) of ${flagged.length}`,
    "95% band covers, %": average(covered),
  };
}

/** Each series is simulated with λ ~ Gam(1, rate), and fitted with that prior. */
const SERIES = [
  ...[50, 100].flatMap((rate) => [-3, 0].map((jump_mean) => ({ rate, jump_mean, sigma: 0.12 }))),
  ...[0.1, 0.15, 0.25, 0.35].map((sigma) => ({ rate: 50, jump_mean: 0, sigma })),
];

async function run(notebook, { replicates, days, ...length }) {
  const rows = [];
  for (const [seed, { rate, ...parameters }] of SERIES.entries()) {
    const model = { model: "svj", seed, priors: { intensity: { rate } } };
    const { panel, series } = simulate({ ...model, series: replicates, days, parameters });
    const result = await notebook.fit(panel, { ...model, ...length });
    const [unconverged] = Object.entries(convergence(result));
    rows.push({
      series: `c = ${rate}, μ_ξ = ${parameters.jump_mean}, σ = ${parameters.sigma}`,
      ...detection(range(replicates).map((i) => ({ truth: series[i], fitted: result.series[i] }))),
      ...Object.fromEntries([unconverged]),
    });
  }
  notebook.table("Independent jumps, pooled over replicates", rows);
}

export const recovery = {
  sizes: {
    quick: { replicates: 2, days: 400, chains: 1, warmup: 100, draws: 100, thin: 1 },
    medium: { replicates: 10, days: 1500, chains: 2, warmup: 500, draws: 1000, thin: 1 },
    paper: { replicates: 10, days: 1500, chains: 1, warmup: 20_000, draws: 1000, thin: 60 },
  },
  run,
};

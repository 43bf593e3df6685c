// Simulation-based calibration: when parameters are drawn from the prior, each one's rank among its posterior draws is uniform.
import { mean, median, range, sum } from "d3-array";
import { simulate } from "voljump";
import { plainRandom } from "../../test/plain-random.js";

/** The paper's jump priors depend on the returns' range, so they cannot be simulated from. These are fixed. */
const PRIORS = {
  mu: { mean: 0, variance: 1 },
  phi: { a: 20, b: 1.5 },
  sigmaSquared: { shape: 0.5, rate: 5 },
  jumpMean: { mean: 0, variance: 4 },
  jumpVariance: { shape: 3, scale: 24 },
};

const BINS = 10;
/** With the true value, these make ten ranks for each bin. */
const DRAWS = 99;
/** The paper's sampler needs this many times the sweeps for draws that are as nearly independent. */
const SLOWER = { fast: 1, paper: 8 };

function drawParameters(random, model, count) {
  const { mu, phi, sigmaSquared, jumpMean, jumpVariance } = PRIORS;
  const many = (draw) => range(count).map(draw);
  const normal = ({ mean, variance }) => mean + Math.sqrt(variance) * random.normal();
  return {
    mu: many(() => normal(mu)),
    phi: many(() => random.signedBeta(phi)),
    sigma: many(() => Math.sqrt(random.gamma(sigmaSquared.shape) / sigmaSquared.rate)),
    ...(model === "svj" && {
      jump_mean: many(() => normal(jumpMean)),
      jump_sd: many(() => Math.sqrt(jumpVariance.scale / random.gamma(jumpVariance.shape))),
    }),
  };
}

/** Pearson's χ² of the ranks of true values against the uniform. Ties, which counts have, are broken at random. */
export function rankStatistic(random, cases) {
  const counts = new Array(BINS).fill(0);
  for (const { value, draws } of cases) {
    const ties = sum(draws, (draw) => +(draw === value));
    const rank = sum(draws, (draw) => +(draw < value)) + Math.floor(random.uniform() * (ties + 1));
    counts[Math.floor((rank * BINS) / (draws.length + 1))]++;
  }
  return sum(counts, (count) => (count - mean(counts)) ** 2) / mean(counts);
}

async function run(notebook, { replicates, days, warmup, thin }) {
  const rows = [];
  for (const model of ["sv", "svj"]) {
    const random = plainRandom(model);
    const parameters = drawParameters(random, model, replicates);
    const truth = simulate({ model, series: replicates, days, parameters, seed: model });
    for (const [sampler, times] of Object.entries(SLOWER)) {
      const length = { chains: 1, warmup: warmup * times, draws: DRAWS, thin: thin * times };
      const { series } = await notebook.fit(truth.panel, { model, sampler, priors: PRIORS, ...length });
      const statistics = ["mu", "phi", "sigma", "jump_mean", "jump_sd", "jump_count"].map((name) => {
        if (!series[0].parameters[name]) return [name, ""];
        const cases = series.map((one, i) => ({
          value: truth.series[i].parameters[name],
          draws: one.parameters[name].draws,
        }));
        return [name, rankStatistic(random, cases).toFixed(1)];
      });
      const ess = median(series, (one) => one.parameters.sigma.essBulk).toFixed(0);
      rows.push({ model, sampler, ...Object.fromEntries(statistics), [`median ESS of σ in ${DRAWS}`]: ess });
    }
  }
  notebook.table(
    "χ² of the ranks: 9 on average if all is right, above 21.7 once in 100, above 27.9 once in 1,000",
    rows,
  );
}

export const calibration = {
  sizes: {
    quick: { replicates: 10, days: 100, warmup: 30, thin: 1 },
    medium: { replicates: 300, days: 250, warmup: 300, thin: 5 },
    paper: { replicates: 2000, days: 1000, warmup: 1000, thin: 20 },
  },
  run,
};

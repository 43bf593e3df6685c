// Geweke's joint-distribution test. Drawing everything from the model, and alternating a sweep with fresh data given the
// state, must give the same joint distribution. The panel is tiny, with gaps, halts, a late series and many multiple jumps.
import { Kernel } from "../../src/kernel/kernel.js";
import { Chain } from "../../src/mcmc/chain.js";
import { factorStride } from "../../src/mcmc/factors/intensities.js";
import { createProposal } from "../../src/mcmc/fitted-proposal.js";
import { resolveSettings } from "../../src/model/settings.js";
import { jumpSizePriors } from "../../src/parts/jumps/priors.js";
import { plainRandom } from "../plain-random.js";

const PRIORS = {
  mu: { mean: 0.3, variance: 0.5 },
  phi: { a: 5, b: 2 },
  sigmaSquared: { shape: 1.5, rate: 3 },
  nu: { rate: 0.3 },
  rho: { a: 2, b: 5 },
  jumpMean: { mean: -1, variance: 1.5 },
  jumpVariance: { shape: 4, scale: 12 },
  intensity: { shape: 2, rate: 5 },
  intercept: { mean: -0.4, variance: 0.6 },
  loading: { variance: 0.8 },
  alpha: { a: 3, b: 2 },
  maxIntensity: 0.7,
  mean: { mean: 0.4, variance: 0.7 },
  coefficient: { mean: -0.3, variance: 0.5 },
};
/** The terms of the mean on each row: the constant, and a regressor that leans on it. */
const TERMS = { mean: [1, 1, 1, 1, 1, 1, 1], coefficient: [1.5, -0.4, 0.8, 2, 1.1, -1.2, 0.3] };
export const REGRESSORS = { names: ["x"], dates: ["2024-01-01"], values: [[0]] };
const termsOf = ({ mean, regressors }) => [...(mean ? ["mean"] : []), ...(regressors ? ["coefficient"] : [])];
const meanOf = (settings, { coefficients }, row) =>
  termsOf(settings).reduce((sum, term, k) => sum + coefficients[k] * TERMS[term][row], 0);
const ROWS = 7;
const LAYOUTS = [
  { firstRow: 0, increments: [1, 3, 1, 0, 2, 1, 1], halts: [{ day: 4, span: 6 }] },
  { firstRow: 2, increments: [1, 1, 4, 1], halts: [] },
  { firstRow: 1, increments: [2, 1, 1, 1, 1, 1], halts: [{ day: 5, span: 9 }] },
];
const WARMUP = 1000;
const BATCHES = 100;

function autoregression(random, length, level, persistence, sigma) {
  const path = [level + (sigma * random.normal()) / Math.sqrt(1 - persistence ** 2)];
  while (path.length < length) path.push(level + persistence * (path.at(-1) - level) + sigma * random.normal());
  return path;
}

function drawFromPrior(random, settings, layouts) {
  const { model, leverage, factors, priors } = settings;
  const gaussian = ({ mean = 0, variance, fixed }) => fixed ?? mean + Math.sqrt(variance) * random.normal();
  const alpha = Array.from({ length: factors }, () => random.signedBeta(PRIORS.alpha));
  const series = layouts.map(({ increments }) => {
    const mu = gaussian(priors.mu);
    const phi = priors.phi.fixed ?? random.signedBeta(priors.phi);
    const sigma = Math.sqrt(
      priors.sigmaSquared.fixed ?? random.gamma(priors.sigmaSquared.shape) / priors.sigmaSquared.rate,
    );
    return {
      mu,
      phi,
      sigma,
      nu: model === "svt" ? (priors.nu.fixed ?? 2 + random.gamma(1) / PRIORS.nu.rate) : Infinity,
      rho: leverage ? (priors.rho.fixed ?? random.signedBeta(PRIORS.rho)) : 0,
      h: autoregression(random, increments.length + 1, mu, phi, sigma),
      jumpMean: gaussian(priors.jumpMean),
      jumpVariance: priors.jumpVariance.fixed ?? PRIORS.jumpVariance.scale / random.gamma(PRIORS.jumpVariance.shape),
      b: gaussian(priors.intercept),
      w: alpha.map(() => gaussian(PRIORS.loading)),
      coefficients: termsOf(settings).map((term) => gaussian(priors[term])),
    };
  });
  return { series, alpha, F: alpha.map((persistence) => autoregression(random, ROWS, 0, persistence, 1)) };
}

function readChain(chain, { model, sampler, factors }) {
  const current = chain.factors?.context.current;
  const series = chain.team.own.members.map(({ series: { state } }, i) => {
    const { level, persistence, sigma, freedom = Infinity, correlation = 0 } = state.volatility;
    const offset = model === "svt" ? Math.log(freedom / (freedom - 2)) : 0;
    const [b, ...w] = current?.coefficients.subarray(i * (factors + 1), (i + 1) * (factors + 1)) ?? [];
    return {
      mu: level + offset,
      phi: persistence,
      sigma,
      nu: freedom,
      rho: correlation,
      h: Array.from(state.path.values, (value) => value + offset),
      jumpMean: state.jumpMean,
      jumpVariance: state.jumpVariance,
      rates: model === "svj" && sampler === "paper" ? state.rates.values : undefined,
      b,
      w,
      coefficients: [...state.coefficients],
    };
  });
  return { series, alpha: [...(current?.persistence ?? [])], F: current?.paths.each.map(({ values }) => values) ?? [] };
}

const logit = ({ b, w }, F, row) => w.reduce((sum, loading, k) => sum + loading * F[k][row], b);

function drawData(random, settings, layouts, { series, F }) {
  const { model } = settings;
  return layouts.map(({ firstRow, increments, halts }, i) =>
    increments.map((span, t) => {
      if (span === 0) return 0;
      const { mu, phi, sigma, nu, rho, h, jumpMean, jumpVariance, rates } = series[i];
      let rate = 0;
      if (model === "svj") rate = rates?.[t] ?? (span * random.gamma(PRIORS.intensity.shape)) / PRIORS.intensity.rate;
      if (F.length > 0) rate = (span * PRIORS.maxIntensity) / (1 + Math.exp(-logit(series[i], F, firstRow + t)));
      const count = random.poisson(rate);
      if (model === "cox") return count;
      const eta = (h[t + 1] - mu - phi * (h[t] - mu)) / sigma;
      const tails = model === "svt" ? Math.sqrt((nu - 2) / (2 * random.gamma(nu / 2))) : 1;
      const shock = tails * (rho * eta + Math.sqrt(1 - rho ** 2) * random.normal());
      const rows = halts.find(({ day }) => day === t)?.span ?? 1;
      return (
        meanOf(settings, series[i], firstRow + t) +
        Math.sqrt(rows) * Math.exp(h[t] / 2) * shock +
        count * jumpMean +
        Math.sqrt(count * jumpVariance) * random.normal()
      );
    }),
  );
}

/** Functions of the state and of the data that the state was drawn given. All have light tails. */
function statistics(settings, layouts, { series, alpha, F }, data) {
  const { model, leverage } = settings;
  const found = {};
  const add = (name, value) => {
    found[name] = (found[name] ?? 0) + value;
  };
  const withSquare = (name, value) => {
    add(name, value);
    add(`${name}²`, value ** 2);
  };
  for (const [i, one] of series.entries()) {
    const { mu, phi, sigma, h } = one;
    const days = [...layouts[i].increments.keys()].filter((t) => layouts[i].increments[t] > 0);
    if (model !== "cox") {
      withSquare("mu", mu);
      withSquare("phi", phi);
      withSquare("log sigma", Math.log(sigma));
      withSquare("first h, standardised", ((h[0] - mu) * Math.sqrt(1 - phi ** 2)) / sigma);
      for (const t of days) {
        const eta = (h[t + 1] - mu - phi * (h[t] - mu)) / sigma;
        const mean = meanOf(settings, one, layouts[i].firstRow + t);
        const shock = Math.tanh(((data[i][t] - mean) * Math.exp(-h[t] / 2)) / 2);
        if (one.coefficients.length > 0) add("shock × mean", shock * mean);
        withSquare("eta", eta);
        withSquare("shock", shock);
        add("shock × eta", shock * eta);
      }
    }
    for (const [k, term] of termsOf(settings).entries()) withSquare(term, one.coefficients[k]);
    if (model === "svt") withSquare("log(nu − 2)", Math.log(one.nu - 2));
    if (leverage) withSquare("rho", one.rho);
    if (model === "svj" || model === "factor") {
      withSquare("jump mean", one.jumpMean);
      withSquare("log jump variance", Math.log(one.jumpVariance));
      for (const t of days) add("jump mean × return", one.jumpMean * Math.tanh(data[i][t] / 4));
    }
    if (F.length > 0) {
      withSquare("b", one.b);
      for (const loading of one.w) withSquare("w", loading);
      for (const t of days) {
        const share = Math.tanh(logit(one, F, layouts[i].firstRow + t) / 2);
        withSquare("share", share);
        add("share × data", share * Math.tanh(Math.abs(data[i][t]) / 3));
      }
    }
  }
  for (const [k, persistence] of alpha.entries()) {
    withSquare("alpha", persistence);
    withSquare("first F, standardised", F[k][0] * Math.sqrt(1 - persistence ** 2));
    for (let t = 1; t < ROWS; t++) withSquare("factor shock", F[k][t] - persistence * F[k][t - 1]);
  }
  return found;
}

/** Each statistic's mean, and its standard error from the means of batches. */
export async function averages(count, draw) {
  const batches = {};
  for (let i = 0; i < count; i++) {
    for (const [name, value] of Object.entries(await draw())) {
      batches[name] ??= new Float64Array(BATCHES);
      batches[name][Math.floor((i * BATCHES) / count)] += (value * BATCHES) / count;
    }
  }
  return Object.entries(batches).map(([name, means]) => {
    const mean = means.reduce((sum, value) => sum + value) / BATCHES;
    return {
      name,
      mean,
      error: Math.sqrt(means.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (BATCHES - 1) / BATCHES),
    };
  });
}

/** The settings of a tiny panel under the priors above, in which no sweep is kept. */
export const tinySettings = (options) =>
  resolveSettings(
    { warmup: WARMUP, ...options, priors: { ...PRIORS, ...options.priors }, draws: 1, thin: 1e9 },
    { kind: options.model === "cox" ? "counts" : "returns", names: [] },
  );

const layoutsFor = ({ factors }) => (factors > 0 ? LAYOUTS : LAYOUTS.slice(0, 1));

/** What a search might have left: two regions that differ in place and width, both off the prior's centre, and some other factors. */
function searched({ factors }) {
  const region = (side, width) =>
    createProposal(
      Float64Array.of(
        0.3 + 0.2 * side,
        0.5,
        -0.5,
        -1 + 0.6 * side,
        1.2,
        -0.4,
        ...new Array(factors).fill(0).map((_, k) => (k - 0.5) * side),
      ),
      [0.7, 0.5, 0.5, 1.1, 0.5, 0.7, ...new Array(factors).fill(0.8)].map((deviation) => width * deviation),
    );
  const random = plainRandom("reference");
  return {
    start: { time: 100, regions: [region(-1, 0.7), region(1, 1)] },
    referencePaths: Float64Array.from({ length: factors * factorStride(ROWS) }, () => random.normal()),
  };
}

/** A chain on a tiny panel that is drawn from the model. With `leaps` it has regions to leap to. */
export function tinyChain(settings, random = plainRandom("tiny"), leaps = false) {
  const { start, referencePaths } = leaps ? searched(settings) : {};
  const layouts = layoutsFor(settings);
  const data = drawData(random, settings, layouts, drawFromPrior(random, settings, layouts));
  const kernel = Kernel.acquire();
  const series = layouts.map(({ firstRow, increments, halts }, i) => ({
    name: `S${i}`,
    firstRow,
    values: Float64Array.from(data[i]),
    increments: Uint16Array.from(increments),
    halts,
    start,
    sizePriors: jumpSizePriors(settings.priors, []),
    design: termsOf(settings).map((term) =>
      Float64Array.from(TERMS[term].slice(firstRow, firstRow + increments.length)),
    ),
  }));
  return { chain: new Chain(kernel, { settings, chain: 0, rows: ROWS, series, referencePaths }), kernel, series };
}

/** Makes every series repeat its steps, as a slow one does. */
export function forceRepeats(chain) {
  for (const { tuning } of chain.team.own.members)
    Object.assign(tuning.effort, { rounds: 2, jumpRuns: 2, settle() {} });
}

/** Leaves the jumps' mean and variance to the leaps alone, and θ too unless it has a ρ. Other steps would soon undo a leap's fault. */
export function leaveToLeaps(chain) {
  const { jumpSteps, volatilityStep, settings } = chain.team.own;
  const drawSizes = jumpSteps.drawSizes.bind(jumpSteps);
  jumpSteps.drawSizes = (series) => drawSizes({ ...series, state: { ...series.state } });
  if (!settings.leverage) volatilityStep.parameterMoves = 0;
}

/** The z-score of each statistic, by name. `tamper` may break the sampler first, to show that the test sees it. */
export async function geweke({ leaps, ...options }, sweeps, tamper = () => {}) {
  const settings = tinySettings(options);
  const layouts = layoutsFor(settings);
  const random = plainRandom(`geweke ${settings.seed}`);
  const direct = await averages(sweeps, () => {
    const state = drawFromPrior(random, settings, layouts);
    return statistics(settings, layouts, state, drawData(random, settings, layouts, state));
  });

  const { chain, kernel, series } = tinyChain(settings, random, leaps);
  let data = series.map(({ values }) => values);
  const shard = chain.team.own;
  tamper(chain, kernel, random);
  async function alternate() {
    await chain.sweep();
    const state = readChain(chain, settings);
    const found = statistics(settings, layouts, state, data);
    data = drawData(random, settings, layouts, state);
    for (const [i, values] of data.entries())
      (settings.model === "cox" ? shard.evidence[i].counts : shard.members[i].series.values).values.set(
        values.map((value, t) =>
          layouts[i].increments[t] > 0 ? value - meanOf(settings, state.series[i], layouts[i].firstRow + t) : 0,
        ),
      );
    return found;
  }
  for (let sweep = 0; sweep < WARMUP; sweep++) await alternate();
  const chained = await averages(sweeps, alternate);
  const scores = direct.map(({ name, mean, error }, i) => [
    name,
    // A held parameter has no error, and must agree but for rounding.
    (chained[i].mean - mean) / Math.hypot(error, chained[i].error, 1e-9),
  ]);
  // A NaN would otherwise pass for a fault that was caught.
  if (scores.some(([, score]) => Number.isNaN(score))) throw new Error(`Some scores are NaN: ${scores.join("; ")}`);
  return Object.fromEntries(scores);
}

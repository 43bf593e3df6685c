// The sampler that the paper argues against. It replaces the law of log ε² by a mixture of ten normals, so that h is
// Gaussian given each day's component. It samples that approximate model exactly, under the paper's priors.
import { extent, mean, range, sum } from "d3-array";
import { plainRandom } from "../../test/plain-random.js";

// Omori, Chib, Shephard and Nakajima (2007), table 1.
const SHARES = [0.00609, 0.04775, 0.13057, 0.20674, 0.22715, 0.18842, 0.12047, 0.05591, 0.01575, 0.00115];
const MEANS = [1.92677, 1.34744, 0.73504, 0.02266, -0.85173, -1.97278, -3.46788, -5.55246, -8.68384, -14.65];
const VARIANCES = [0.11265, 0.17788, 0.26768, 0.40611, 0.62699, 0.98583, 1.57469, 2.54498, 4.16591, 7.33342];
const HEIGHTS = SHARES.map((share, j) => share / Math.sqrt(2 * Math.PI * VARIANCES[j]));

/** Under λ ~ Gam(1, 50), more jumps than this in three days have a prior probability of 2e-9. */
const MOST_JUMPS = 6;

/** The mixture's density at z = log ε². `running` takes its partial sums. */
function mixtureDensity(z, running = []) {
  let total = 0;
  for (let j = 0; j < SHARES.length; j++) {
    total += HEIGHTS[j] * Math.exp(-((z - MEANS[j]) ** 2) / (2 * VARIANCES[j]));
    running[j] = total;
  }
  return total;
}

/** The log of the exact density of z = log ε² over the mixture's. */
export const logExactOverMixture = (z) => (z - Math.exp(z) - Math.log(2 * Math.PI)) / 2 - Math.log(mixtureDensity(z));

/** An index drawn from partial sums of weights. */
function pick(random, running) {
  const target = random.uniform() * running[running.length - 1];
  let index = 0;
  while (running[index] < target) index++;
  return index;
}

/** The Kalman filter for values = h + noise, with θ = (μ, atanh φ, log σ), and the log posterior of θ with h integrated out. */
function filter(theta, values, noise) {
  const [mu, phi, shock] = [theta[0], Math.tanh(theta[1]), Math.exp(2 * theta[2])];
  const means = new Float64Array(values.length);
  const variances = new Float64Array(values.length);
  // The priors N(0, 10), Beta(20, 1.5) and Gam(½, ½), each with its Jacobian.
  let logPosterior = (-mu * mu) / 20 + 20 * Math.log1p(phi) + 1.5 * Math.log1p(-phi) + theta[2] - shock / 2;
  let centre = mu;
  let spread = shock / (1 - phi * phi);
  for (let t = 0; t < values.length; t++) {
    const total = spread + noise[t];
    const surprise = values[t] - centre;
    logPosterior -= (Math.log(total) + (surprise * surprise) / total) / 2;
    means[t] = centre + (spread / total) * surprise;
    variances[t] = (spread * noise[t]) / total;
    centre = mu + phi * (means[t] - mu);
    spread = phi * phi * variances[t] + shock;
  }
  return { theta, mu, phi, shock, means, variances, logPosterior };
}

/** The walk's steps in θ: for μ, along the ridge on which σ²/(1 − φ²) stays the same, and across it. */
const WALK_STEPS = [
  [0.35, 0, 0],
  [0, 0.4, -0.35],
  [0, 0.15, 0.1],
];

/** Draws each day's component, then θ given those by a random walk in each direction, then h backwards. */
function updateVolatility(random, returns, state) {
  const { path, sizes } = state;
  const running = new Float64Array(SHARES.length);
  const noise = new Float64Array(returns.length);
  const values = returns.map((value, t) => {
    const logSquare = Math.log((value - sizes[t]) ** 2);
    mixtureDensity(logSquare - path[t], running);
    const component = pick(random, running);
    noise[t] = VARIANCES[component];
    return logSquare - MEANS[component];
  });
  let current = filter(state.theta, values, noise);
  for (const step of WALK_STEPS) {
    const stride = random.normal();
    const moved = current.theta.map((value, k) => value + stride * step[k]);
    const proposed = filter(moved, values, noise);
    if (Math.log(random.uniform()) < proposed.logPosterior - current.logPosterior) current = proposed;
  }
  const { theta, mu, phi, shock, means, variances } = current;
  for (let t = path.length - 1, next = NaN; t >= 0; next = path[t--]) {
    const gain = (phi * variances[t]) / (phi * phi * variances[t] + shock);
    path[t] = Number.isNaN(next)
      ? means[t] + Math.sqrt(variances[t]) * random.normal()
      : means[t] +
        gain * (next - mu - phi * (means[t] - mu)) +
        Math.sqrt(variances[t] * (1 - gain * phi)) * random.normal();
  }
  state.theta = theta;
}

/**
 * Proposes each day's count and total size from their conditional in the exact model, with the component integrated out.
 * The acceptance ratio is then the change in the mixture's density over the exact one. The first sweep takes every
 * proposal: a large return that starts as no jump lies where that ratio is tiny, and would stay for thousands of sweeps.
 */
function updateJumps(random, returns, increments, { path, counts, sizes, jumpMean, jumpVariance, started }) {
  const running = new Float64Array(MOST_JUMPS + 1);
  for (let t = 0; t < returns.length; t++) {
    const ordinary = Math.exp(path[t]);
    const odds = increments[t] / (50 + increments[t]);
    for (let n = 0, prior = 1, total = 0; n <= MOST_JUMPS; n++, prior *= odds) {
      const variance = ordinary + n * jumpVariance;
      total += (prior * Math.exp(-((returns[t] - n * jumpMean) ** 2) / (2 * variance))) / Math.sqrt(variance);
      running[n] = total;
    }
    const count = pick(random, running);
    if (count === 0 && counts[t] === 0) continue;
    const share = (count * jumpVariance) / (ordinary + count * jumpVariance);
    const size = count * jumpMean * (1 - share) + share * returns[t] + Math.sqrt(share * ordinary) * random.normal();
    const misfit = (jump) => logExactOverMixture(Math.log((returns[t] - jump) ** 2) - path[t]);
    if (!started || Math.log(random.uniform()) < misfit(sizes[t]) - misfit(size)) [counts[t], sizes[t]] = [count, size];
  }
}

/** Conjugate draws, since a day's total size is N(nμ_ξ, nσ²_ξ). */
function updateJumpLaw(random, rangeSquared, state) {
  const { counts, sizes } = state;
  const days = range(counts.length).filter((t) => counts[t] > 0);
  const precision = sum(counts) / state.jumpVariance + 1 / (5 * rangeSquared);
  state.jumpMean = sum(sizes) / state.jumpVariance / precision + random.normal() / Math.sqrt(precision);
  const squares = sum(days, (t) => (sizes[t] - counts[t] * state.jumpMean) ** 2 / counts[t]);
  state.jumpVariance = (rangeSquared / 18 + squares / 2) / random.gamma(3 + days.length / 2);
}

/**
 * Draws from the approximate posterior of a panel's first series, which has no gap and no zero. Each draw has `logWeight`,
 * the log of the exact likelihood over the approximate one, and `logJacobian`, Σ log |r − jump|: the part of that weight
 * which turns the mixture's density of log (r − jump)² into one of r.
 */
export function sampleMixture(panel, { jumps, warmup, draws, thin, seed }) {
  const [returns, increments] = [panel.values[0], panel.increments[0]];
  const random = plainRandom(seed);
  const [least, most] = extent(returns);
  const level = Math.log(mean(returns, (value) => value * value));
  const filled = (value) => new Float64Array(returns.length).fill(value);
  const state = {
    theta: [level, Math.atanh(0.95), Math.log(0.2)],
    path: filled(level),
    counts: filled(0),
    sizes: filled(0),
    started: false,
    jumpMean: 0,
    jumpVariance: (most - least) ** 2 / 36,
  };
  function advance(sweeps) {
    for (let sweep = 0; sweep < sweeps; sweep++) {
      if (jumps) {
        updateJumps(random, returns, increments, state);
        updateJumpLaw(random, (most - least) ** 2, state);
      }
      updateVolatility(random, returns, state);
      state.started = true;
    }
  }
  advance(warmup);
  return range(draws).map(() => {
    advance(thin);
    const { theta, path, counts, sizes, jumpMean, jumpVariance } = state;
    const logSquares = returns.map((value, t) => Math.log((value - sizes[t]) ** 2));
    return {
      mu: theta[0],
      phi: Math.tanh(theta[1]),
      sigma: Math.exp(theta[2]),
      ...(jumps && { jump_mean: jumpMean, jump_sd: Math.sqrt(jumpVariance), jump_count: sum(counts) }),
      logWeight: sum(logSquares, (logSquare, t) => logExactOverMixture(logSquare - path[t])),
      logJacobian: sum(logSquares) / 2,
    };
  });
}

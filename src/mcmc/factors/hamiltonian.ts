import type { Doubles } from "../../kernel/memory.js";
import { type Phase, tuned } from "../adaptation.js";
import { halfLogDeterminant, logBetaOfAtanh } from "../densities.js";
import { GaussianPath, pathSize, TridiagonalSystem } from "../gaussian-path.js";
import type { FactorContext } from "./context.js";
import type { FactorLikelihood } from "./intensities.js";
import { Metric } from "./metric.js";
import { RidgeMoves } from "./ridge-moves.js";
import { FactorPaths, type FactorStep, logCoefficientPrior, totalOf } from "./state.js";

const ACCEPTANCE = 0.75;
/** The mean length of a trajectory, in the standard deviations of a coordinate given the others. */
const LENGTH = 3;
const MOST_STEPS = 16;
/**
 * A step drifts twice, by halves, and kicks by this share at each end and by the rest between. For the same work that leaves
 * 60% to 85% of the leapfrog's error in the energy.
 */
const END_KICK = 0.2118;
/** The step in atanh α for its derivative. An inexact force costs acceptance, never exactness. */
const NUDGE = 1e-6;

/**
 * The fast factor step: moves along the ridges, then Hamiltonian Monte Carlo on F, A, B and W together. Each factor is
 * written F = L⁻ᵀ(f + u), from the Gaussian that its prior and each day's parabola give. So α carries F along on the days that
 * say little, as in the non-centred form, and leaves it on the days that say much.
 */
export class HamiltonianFactors implements FactorStep {
  readonly tuning: { step: number; readonly metric: object };
  private readonly ridgeMoves: RidgeMoves;
  private readonly metric: Metric;
  private readonly size: number;
  private readonly gaussians: readonly GaussianPath[];
  private readonly nudgedGaussian: GaussianPath;
  private readonly prior = { level: 0, persistence: 0.5, sigma: 1 };
  private readonly nudgedPath: Doubles;
  private readonly unused: Doubles;
  private readonly gradient: FactorPaths;
  private readonly white: FactorPaths;
  private readonly force: { persistence: Float64Array; coefficients: Float64Array };
  private readonly momentum: { paths: FactorPaths; persistence: Doubles; coefficients: Doubles };

  constructor(private readonly context: FactorContext) {
    const { kernel, settings, rows, current } = context;
    const { factors } = settings;
    const size = pathSize(rows);
    const system = new TridiagonalSystem(kernel, size);
    const paths = (): FactorPaths => new FactorPaths(kernel, factors, rows);
    const { length } = current.coefficients;
    this.size = size;
    this.ridgeMoves = new RidgeMoves(context);
    this.metric = new Metric(context);
    this.tuning = { step: 0.2, metric: this.metric.learned };
    this.gaussians = Array.from({ length: factors }, () => new GaussianPath(kernel, size, system));
    this.nudgedGaussian = new GaussianPath(kernel, size, system);
    this.nudgedPath = kernel.doubles(size);
    this.unused = kernel.doubles(size);
    this.gradient = paths();
    this.white = paths();
    this.force = { persistence: new Float64Array(factors), coefficients: new Float64Array(length) };
    this.momentum = { paths: paths(), persistence: kernel.doubles(factors), coefficients: kernel.doubles(length) };
  }

  async update(phase: Phase): Promise<void> {
    const { kernel, current, proposed, random, evaluate } = this.context;
    const { tuning, momentum, force } = this;
    this.ridgeMoves.update();
    this.metric.refresh();
    proposed.copyFrom(current);
    for (const [k, gaussian] of this.gaussians.entries()) {
      this.condition(k, current.persistence[k], gaussian);
      gaussian.whiten(current.paths.each[k], this.white.each[k]);
    }
    for (const { length, at } of [...momentum.paths.each, momentum.persistence, momentum.coefficients]) {
      kernel.call.fillNormal(random.at, length, at);
    }

    const steps = Math.round(Math.min(LENGTH / tuning.step, MOST_STEPS) * (0.5 + random.uniform()));
    const step = tuning.step * (0.8 + 0.4 * random.uniform());
    const start = await evaluate(proposed.point, "both");
    const before = this.measure(start) - this.kick(0, 0);
    if (phase.warming) {
      this.metric.learnCentre(start.paths, phase);
      this.metric.learn(
        force.persistence,
        force.coefficients,
        (await evaluate(current.point, "curvature")).paths,
        phase,
      );
    }
    let after = 0;
    for (let done = 1; done <= steps; done++) {
      this.kick((done === 1 ? 1 : 2) * END_KICK * step, step / 2);
      this.measure(await evaluate(proposed.point, "gradient"));
      this.kick((1 - 2 * END_KICK) * step, step / 2);
      after = this.measure(await evaluate(proposed.point, done === steps ? "both" : "gradient"));
    }
    const logRatio = after - this.kick(END_KICK * step, 0) - before;
    if (random.accepts(logRatio)) current.copyFrom(proposed);
    tuning.step = Math.min(tuned(tuning.step, logRatio, ACCEPTANCE, phase), LENGTH / 2);
  }

  /** The log prior density of the current state, plus the log of the posterior's width there by Laplace's method. */
  logPriorMass(): number {
    const { current, settings } = this.context;
    const width = settings.factors + 1;
    let sum = this.metric.logCoefficientVolume();
    for (const [k, gaussian] of this.gaussians.entries()) {
      this.condition(k, current.persistence[k], gaussian);
      sum += this.logFactorPrior(current.persistence[k], gaussian, current.paths.each[k], this.unused);
    }
    for (let i = 0; i < current.coefficients.length; i += width)
      sum += logCoefficientPrior(settings.priors, current.coefficients, i, width);
    return sum;
  }

  private condition(k: number, persistence: number, gaussian: GaussianPath): void {
    this.prior.persistence = persistence;
    gaussian.condition(this.size, this.prior, this.metric.curvature.each[k], this.metric.slope.each[k]);
  }

  /** The log prior of (atanh α, u) for one factor, whose path is `path`. Its gradient in F is added to `gradient`. */
  private logFactorPrior(persistence: number, gaussian: GaussianPath, path: Doubles, gradient: Doubles): number {
    const { kernel, settings } = this.context;
    return (
      logBetaOfAtanh(persistence, settings.priors.alpha) +
      kernel.call.addPrior(this.size, path.at, 0, persistence, 1, gradient.at) +
      halfLogDeterminant(this.size, persistence, 1) -
      gaussian.logDeterminant
    );
  }

  /** Works out the forces at the proposal. Returns its log density, which is right only if the likelihood's values were wanted. */
  private measure(likelihood: FactorLikelihood): number {
    const { kernel, proposed, settings } = this.context;
    const { priors } = settings;
    const { force, size, nudgedGaussian, nudgedPath } = this;
    let logDensity = totalOf(likelihood.values);

    this.gradient.all.values.set(likelihood.paths);
    for (let k = 0; k < settings.factors; k++) {
      const path = proposed.paths.each[k];
      const gradient = this.gradient.each[k];
      const nudged = Math.tanh(Math.atanh(proposed.persistence[k]) + NUDGE);
      this.condition(k, nudged, nudgedGaussian);
      nudgedGaussian.color(this.white.each[k], nudgedPath);
      const gain = kernel.call.dot(size, gradient.at, nudgedPath.at) - kernel.call.dot(size, gradient.at, path.at);
      const logPrior = this.logFactorPrior(proposed.persistence[k], this.gaussians[k], path, gradient);
      force.persistence[k] =
        (gain + this.logFactorPrior(nudged, nudgedGaussian, nudgedPath, this.unused) - logPrior) / NUDGE;
      logDensity += logPrior;
    }

    const { coefficients } = proposed;
    const width = settings.factors + 1;
    for (let i = 0; i < coefficients.length; i += width) {
      logDensity += logCoefficientPrior(priors, coefficients, i, width);
      force.coefficients[i] =
        likelihood.coefficients[i] - (coefficients[i] - priors.intercept.mean) / priors.intercept.variance;
      for (let k = i + 1; k < i + width; k++)
        force.coefficients[k] = likelihood.coefficients[k] - coefficients[k] / priors.loading.variance;
    }
    return logDensity + this.metric.logAuxiliary(coefficients, force.coefficients);
  }

  /** Kicks the momentum for the time `kick`, then moves the proposal for the time `drift`. Returns the kinetic energy. */
  private kick(kick: number, drift: number): number {
    const { proposed, settings } = this.context;
    const { force, momentum, metric } = this;
    let squares = 0;
    for (let k = 0; k < settings.factors; k++) {
      squares +=
        2 *
        this.gaussians[k].kickAndTurn(this.gradient.each[k], kick, drift, this.white.each[k], momentum.paths.each[k]);
      const scale = metric.persistenceScales[k];
      const speed = momentum.persistence.values[k] + kick * scale * force.persistence[k];
      momentum.persistence.values[k] = speed;
      squares += speed * speed;
      if (drift === 0) continue;
      proposed.persistence[k] = Math.tanh(Math.atanh(proposed.persistence[k]) + drift * scale * speed);
      this.condition(k, proposed.persistence[k], this.gaussians[k]);
      this.gaussians[k].color(this.white.each[k], proposed.paths.each[k]);
    }

    const width = settings.factors + 1;
    const speeds = momentum.coefficients.values;
    const scales = metric.coefficientScales;
    for (let start = 0; start < speeds.length; start += width) {
      for (let b = 0; b < width; b++) {
        let speed = speeds[start + b];
        for (let a = start; a < start + width; a++) speed += kick * scales[a * width + b] * force.coefficients[a];
        for (let a = start; a < start + width; a++) proposed.coefficients[a] += drift * scales[a * width + b] * speed;
        speeds[start + b] = speed;
        squares += speed * speed;
      }
    }
    return 0.5 * squares;
  }
}

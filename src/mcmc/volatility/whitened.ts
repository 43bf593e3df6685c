import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import type { Settings } from "../../model/settings.js";
import { type Phase, recency, tuned } from "../adaptation.js";
import { createProposal, type FittedProposal, learn, proposeAround, proposeIndependently } from "../fitted-proposal.js";
import type { GaussianPath } from "../gaussian-path.js";
import type { Series } from "../series.js";
import { Coordinates } from "./coordinates.js";
import { type Anchor, Reference } from "./reference.js";
import { blankParameters, type VolatilityStep, type VolatilityTarget } from "./target.js";

interface Tuning {
  readonly anchor: Anchor;
  /** The average of the anchor's path. */
  pathMean: number;
  readonly proposal: FittedProposal;
  /** The angle of one Hamiltonian step, and the random walk's scale. */
  angle: number;
  walkStep: number;
}

const QUARTER_TURN = Math.PI / 2;
const MOST_STEPS = 16;
const PATH_ACCEPTANCE = 0.8;
const WALK_ACCEPTANCE = 0.3;
const NEWTON_STEPS = 10;

/**
 * The fast volatility step. It writes h = L⁻ᵀ(f + u) with the reference Gaussian at θ, so that u is nearly standard normal
 * and nearly independent of θ, and moves each given the other under the exact density
 *
 *     log π(θ) + log p(h | θ) + g(h) − log |L|.
 *
 * The state is h, not u: u is worked out afresh in every sweep, since the reference changes with the jump counts.
 */
export class WhitenedVolatility implements VolatilityStep<Tuning> {
  private readonly reference: Reference;
  private readonly coordinates: Coordinates;
  private readonly proposed = blankParameters();
  private readonly point: Float64Array;
  private readonly proposedPoint: Float64Array;
  private readonly gaussian: GaussianPath;
  private readonly white: Doubles;
  private readonly proposedWhite: Doubles;
  private readonly proposedPath: Doubles;
  private readonly momentum: Doubles;
  private readonly gradient: Doubles;
  private readonly force: Doubles;
  /** log p(h | θ) + g(h) − log |L| at the current state. */
  private logDensity = 0;

  constructor(
    private readonly kernel: Kernel,
    capacity: number,
    settings: Settings,
    private readonly target: VolatilityTarget,
  ) {
    this.reference = new Reference(kernel, capacity, settings, target);
    this.coordinates = new Coordinates(settings);
    this.point = new Float64Array(this.coordinates.dimension);
    this.proposedPoint = new Float64Array(this.coordinates.dimension);
    this.gaussian = this.reference.createGaussian();
    this.white = kernel.doubles(capacity);
    this.proposedWhite = kernel.doubles(capacity);
    this.proposedPath = kernel.doubles(capacity);
    this.momentum = kernel.doubles(capacity);
    this.gradient = kernel.doubles(capacity);
    this.force = kernel.doubles(capacity);
  }

  createTuning({ size, state }: Series): Tuning {
    const pathMean = state.volatility.level;
    this.coordinates.setSeries(size, pathMean);
    this.coordinates.fromParameters(state.volatility, this.point);
    return {
      anchor: { path: this.kernel.doubles(size), precision: this.kernel.doubles(size) },
      pathMean,
      proposal: createProposal(this.point, [1, 0.4, 0.4, 0.4].slice(0, this.point.length)),
      angle: 0.4,
      walkStep: 0.7,
    };
  }

  update(series: Series, tuning: Tuning, phase: Phase): void {
    const { reference, gaussian } = this;
    const { path, volatility, random } = series.state;
    this.target.prepare(series);
    if (phase.sweep === 0) this.start(series, tuning.anchor);
    reference.prepare(series, tuning.anchor);
    reference.condition(series, tuning.anchor, volatility, gaussian);
    gaussian.whiten(path, this.white);

    const pathRatio = this.movePath(series, tuning.angle);
    tuning.angle = Math.min(tuned(tuning.angle, pathRatio, PATH_ACCEPTANCE, phase), QUARTER_TURN);

    this.coordinates.setSeries(series.size, tuning.pathMean);
    this.moveParameters(series, tuning, true);
    // The independence proposal alone can stick in a tail; a random walk cannot.
    if (phase.warming || random.uniform() < 0.5) {
      tuning.walkStep = tuned(tuning.walkStep, this.moveParameters(series, tuning, false), WALK_ACCEPTANCE, phase);
    } else this.moveParameters(series, tuning, true);

    if (!phase.warming) return;
    this.coordinates.fromParameters(volatility, this.point);
    learn(tuning.proposal, this.point, phase);
    reference.moveAnchor(series, tuning.anchor, recency(phase));
    tuning.pathMean = this.kernel.call.sum(series.size, tuning.anchor.path.at) / series.size;
  }

  /** Puts the anchor at the path's mode by Newton's method, and the path at a draw from the reference there. */
  private start(series: Series, anchor: Anchor): void {
    const { random, path, volatility } = series.state;
    this.white.values.fill(0);
    for (let step = 1; step <= NEWTON_STEPS; step++) {
      this.reference.moveAnchor(series, anchor, 1);
      this.reference.prepare(series, anchor);
      this.reference.condition(series, anchor, volatility, this.gaussian);
      if (step === NEWTON_STEPS) this.kernel.call.fillNormal(random.at, series.size, this.white.at);
      this.gaussian.color(this.white, path);
    }
  }

  /** u given θ: Hamiltonian Monte Carlo over about a quarter turn. Returns the log ratio. */
  private movePath(series: Series, typicalAngle: number): number {
    const { call } = this.kernel;
    const { target, gaussian, gradient, force, momentum, proposedWhite, proposedPath } = this;
    const { size } = series;
    const { random, path, volatility } = series.state;
    const steps = Math.min(Math.ceil(QUARTER_TURN / typicalAngle - 0.3), MOST_STEPS);
    const angle = typicalAngle * (0.8 + 0.4 * random.uniform());
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);

    call.fillNormal(random.at, size, momentum.at);
    proposedWhite.copyFrom(this.white, size);
    const before = target.logJoint(series, volatility, path, gradient);
    const kineticBefore = 0.5 * call.dot(size, momentum.at, momentum.at);
    let after = before;
    for (let step = 0; step < steps; step++) {
      gaussian.pullBack(gradient, force);
      call.kickAndTurn(size, force.at, step === 0 ? angle / 2 : angle, cos, sin, proposedWhite.at, momentum.at);
      gaussian.color(proposedWhite, proposedPath);
      after = target.logJoint(series, volatility, proposedPath, gradient);
    }
    gaussian.pullBack(gradient, force);
    const kineticAfter = 0.5 * call.kickAndTurn(size, force.at, angle / 2, 1, 0, proposedWhite.at, momentum.at);

    const logRatio = after - before - kineticAfter + kineticBefore;
    const accepted = random.accepts(logRatio);
    if (accepted) {
      this.white.copyFrom(proposedWhite, size);
      path.copyFrom(proposedPath, size);
    }
    this.logDensity = (accepted ? after : before) - gaussian.logDeterminant;
    return logRatio;
  }

  /** θ given u, by Metropolis-Hastings. The path moves with θ. Returns the log ratio. */
  private moveParameters(series: Series, tuning: Tuning, independently: boolean): number {
    const { target, coordinates, gaussian, point, proposed, proposedPoint, proposedPath } = this;
    const { random, path, volatility } = series.state;
    let logRatio = -coordinates.fromParameters(volatility, point) - target.logPrior(volatility) - this.logDensity;
    if (independently) logRatio += proposeIndependently(tuning.proposal, random, point, proposedPoint);
    else proposeAround(tuning.proposal, random, point, tuning.walkStep, proposedPoint);
    logRatio += coordinates.toParameters(proposedPoint, proposed) + target.logPrior(proposed);

    this.reference.condition(series, tuning.anchor, proposed, gaussian);
    gaussian.color(this.white, proposedPath);
    const logDensity = target.logJoint(series, proposed, proposedPath, this.gradient) - gaussian.logDeterminant;
    logRatio += logDensity;
    if (random.accepts(logRatio)) {
      Object.assign(volatility, proposed);
      path.copyFrom(proposedPath, series.size);
      this.logDensity = logDensity;
    }
    return logRatio;
  }
}

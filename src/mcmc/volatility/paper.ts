import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import type { Settings } from "../../model/settings.js";
import { type Phase, tuned } from "../adaptation.js";
import { AuxiliaryGradient, JOINT_ACCEPTANCE, PATH_ACCEPTANCE } from "../agrad.js";
import { logBetaOfAtanh } from "../densities.js";
import { levelInformation, StepSums } from "../gaussian-path.js";
import type { Series } from "../series.js";
import { blankParameters, pathOffset, type VolatilityStep, type VolatilityTarget } from "./target.js";

interface Tuning {
  /** δ, and √κ. */
  delta: number;
  jointStep: number;
  /** The random walks' steps for μ and log σ when interweaving, and for log(ν − 2). */
  levelStep: number;
  sigmaStep: number;
  freedomStep: number;
}

/** The best acceptance rate for a random walk in one dimension. */
const WALK_ACCEPTANCE = 0.44;

/** The paper's volatility step: aGrad for (h, φ, σ), μ from its full conditional, then interweaving. */
export class PaperVolatility implements VolatilityStep<Tuning> {
  private readonly auxiliary: AuxiliaryGradient;
  private readonly sums = new StepSums();
  private readonly proposed = blankParameters();
  private readonly proposedPath: Doubles;
  private readonly standardised: Doubles;
  private gradient: Doubles;
  private proposedGradient: Doubles;
  /** g at the current path. */
  private logLikelihood = 0;

  constructor(
    private readonly kernel: Kernel,
    capacity: number,
    private readonly settings: Settings,
    private readonly target: VolatilityTarget,
  ) {
    this.auxiliary = new AuxiliaryGradient(kernel, capacity);
    this.proposedPath = kernel.doubles(capacity);
    this.standardised = kernel.doubles(capacity);
    this.gradient = kernel.doubles(capacity);
    this.proposedGradient = kernel.doubles(capacity);
  }

  createTuning({ size }: Series): Tuning {
    const step = 2 / Math.sqrt(size);
    return { delta: 0.1, jointStep: 2 * step, levelStep: step, sigmaStep: step, freedomStep: 4 * step };
  }

  update(series: Series, tuning: Tuning, phase: Phase): void {
    const { state } = series;
    this.target.prepare(series);
    this.logLikelihood = this.target.logLikelihood(series, state.volatility, state.path, this.gradient);
    if (phase.warming)
      tuning.delta = tuned(tuning.delta, this.moveJointly(series, tuning.delta, 0), PATH_ACCEPTANCE, phase);
    tuning.jointStep = tuned(
      tuning.jointStep,
      this.moveJointly(series, tuning.delta, tuning.jointStep),
      JOINT_ACCEPTANCE,
      phase,
    );
    this.drawLevel(series);
    if (this.settings.interweave) this.interweave(series, tuning, phase);
    if (this.settings.model === "svt") {
      tuning.freedomStep = tuned(
        tuning.freedomStep,
        this.moveFreedom(series, tuning.freedomStep),
        WALK_ACCEPTANCE,
        phase,
      );
    }
  }

  /** Algorithm 3, with a random walk of size `step` on log((1 + φ)/(1 − φ)) and log σ². Returns the log ratio. */
  private moveJointly(series: Series, delta: number, step: number): number {
    const { auxiliary, target } = this;
    const { random, path, volatility } = series.state;
    const proposed = Object.assign(this.proposed, volatility);
    auxiliary.drawAuxiliary(random, series.size, delta, path, this.gradient);
    const before = auxiliary.logEvidence(volatility) + auxiliary.correction(path, this.gradient);
    proposed.persistence = Math.tanh(Math.atanh(volatility.persistence) + 0.5 * step * random.normal());
    proposed.sigma = volatility.sigma * Math.exp(0.5 * step * random.normal());
    const evidence = auxiliary.logEvidence(proposed);
    auxiliary.propose(random, this.proposedPath);
    const logLikelihood = target.logLikelihood(series, proposed, this.proposedPath, this.proposedGradient);
    return this.decide(
      series,
      logLikelihood,
      evidence + auxiliary.correction(this.proposedPath, this.proposedGradient) - before,
    );
  }

  /** μ given the path is Gaussian. */
  private drawLevel({ size, state }: Series): void {
    const { volatility } = state;
    const { mean, variance } = this.settings.priors.mu;
    const sums = this.sums.measure(this.kernel, size, state.path);
    const sigmaSquared = volatility.sigma ** 2;
    const precision = 1 / variance + levelInformation(size, volatility.persistence) / sigmaSquared;
    const pull = (mean - pathOffset(volatility)) / variance + sums.pull(volatility.persistence) / sigmaSquared;
    volatility.level = pull / precision + state.random.normal() / Math.sqrt(precision);
  }

  /** Draws μ, σ and φ again given the non-centred path h̃ = (h − μ)/σ. */
  private interweave(series: Series, tuning: Tuning, phase: Phase): void {
    const { random, path, volatility } = series.state;
    const { level, sigma } = volatility;
    this.kernel.call.combine(series.size, 1 / sigma, path.at, 0, path.at, -level / sigma, this.standardised.at);
    const levelRatio = this.moveNonCentred(series, tuning.levelStep * random.normal(), 0);
    tuning.levelStep = tuned(tuning.levelStep, levelRatio, WALK_ACCEPTANCE, phase);
    const sigmaRatio = this.moveNonCentred(series, 0, tuning.sigmaStep * random.normal());
    tuning.sigmaStep = tuned(tuning.sigmaStep, sigmaRatio, WALK_ACCEPTANCE, phase);

    // The proposal N(Σ h̃[t] h̃[t+1] / Σ h̃[t]², 1/Σ h̃[t]²) cancels every step of the path, which leaves its first state.
    const sums = this.sums.measure(this.kernel, series.size, this.standardised);
    const persistence = sums.products / sums.fromSquares + random.normal() / Math.sqrt(sums.fromSquares);
    const logRatio = this.logStart(persistence, sums.first) - this.logStart(volatility.persistence, sums.first);
    if (random.accepts(logRatio)) volatility.persistence = persistence;
  }

  /** log π(φ) + log N(h̃[0] | 0, 1/(1 − φ²)), with π on φ's own scale. */
  private logStart(persistence: number, first: number): number {
    const room = 1 - persistence ** 2;
    return logBetaOfAtanh(persistence, this.settings.priors.phi) - 0.5 * (Math.log(room) + room * first ** 2);
  }

  private moveNonCentred(series: Series, levelChange: number, logSigmaChange: number): number {
    const proposed = Object.assign(this.proposed, series.state.volatility);
    const { at } = this.standardised;
    proposed.level += levelChange;
    proposed.sigma *= Math.exp(logSigmaChange);
    this.kernel.call.combine(series.size, proposed.sigma, at, 0, at, proposed.level, this.proposedPath.at);
    return this.decide(
      series,
      this.target.logLikelihood(series, proposed, this.proposedPath, this.proposedGradient),
      0,
    );
  }

  private moveFreedom(series: Series, step: number): number {
    const { random, path, volatility } = series.state;
    const proposed = Object.assign(this.proposed, volatility);
    proposed.freedom = 2 + (volatility.freedom - 2) * Math.exp(step * random.normal());
    this.proposedPath.copyFrom(path, series.size);
    return this.decide(series, this.target.logLikelihood(series, proposed, path, this.proposedGradient), 0);
  }

  /** Accepts or rejects the proposed path and parameters. `rest` is the log ratio but for g and π(θ). */
  private decide({ size, state }: Series, logLikelihood: number, rest: number): number {
    const { target, proposed, gradient } = this;
    const logRatio =
      logLikelihood - this.logLikelihood + target.logPrior(proposed) - target.logPrior(state.volatility) + rest;
    if (state.random.accepts(logRatio)) {
      Object.assign(state.volatility, proposed);
      state.path.copyFrom(this.proposedPath, size);
      this.logLikelihood = logLikelihood;
      this.gradient = this.proposedGradient;
      this.proposedGradient = gradient;
    }
    return logRatio;
  }
}

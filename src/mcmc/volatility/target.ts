import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles } from "../../kernel/memory.js";
import type { Settings } from "../../model/settings.js";
import { logStudentConstant } from "../../model/student.js";
import type { Phase } from "../adaptation.js";
import { halfLogDeterminant, logBetaOfAtanh, logGammaOfLog, logNormal } from "../densities.js";
import type { Jumps, PathWithPrecision, Series, VolatilityParameters } from "../series.js";

/** Lines 4 and 5 of Algorithm 1: a move of a series' path and its parameters, given its jump counts. */
export interface VolatilityStep<Tuning = unknown> {
  /** What the step keeps for one series. It is part of a checkpoint. */
  createTuning(series: Series): Tuning;
  update(series: Series, tuning: Tuning, phase: Phase): void;
}

/** h less the stored path: log(ν/(ν − 2)), which is 0 but in `svt`. `level` is the stored path's, so μ is level + this. */
export function pathOffset({ freedom }: VolatilityParameters): number {
  return -Math.log1p(-2 / freedom);
}

/** The posterior of one series' path and parameters given its jump counts, with the jump sizes integrated out. */
export class VolatilityTarget {
  /** 1 on days with a return and no jump, where `halfSquare` is r²/2. */
  readonly ordinary: Doubles;
  readonly halfSquare: Doubles;
  private readonly deviation: Doubles;
  private readonly extraVariance: Doubles;

  constructor(
    private readonly kernel: Kernel,
    capacity: number,
    private readonly settings: Settings,
    private readonly jumps: Jumps,
  ) {
    this.ordinary = kernel.doubles(capacity);
    this.halfSquare = kernel.doubles(capacity);
    this.deviation = kernel.doubles(capacity);
    this.extraVariance = kernel.doubles(capacity);
  }

  /** Takes in the series' current jumps. Call it before the likelihood. */
  prepare({ size, values, increments, state }: Series): void {
    const { call } = this.kernel;
    const { length, days, counts } = this.jumps;
    call.markOrdinary(size, values.at, increments.at, length, days.at, this.ordinary.at, this.halfSquare.at);
    if (!this.settings.leverage) return;
    const { jumpMean, jumpVariance } = state;
    call.spreadJumps(
      size,
      values.at,
      length,
      days.at,
      counts.at,
      jumpMean,
      jumpVariance,
      this.deviation.at,
      this.extraVariance.at,
    );
  }

  /** g(h), and its gradient. */
  logLikelihood(
    series: Series,
    parameters: VolatilityParameters,
    { path, precision }: PathWithPrecision,
    gradient: Doubles,
  ): number {
    const { call } = this.kernel;
    const { size, state } = series;
    const { ordinary, halfSquare, jumps } = this;
    if (this.settings.leverage) {
      const { level, persistence, sigma, correlation } = parameters;
      return call.leveragedLikelihood(
        size,
        path.at,
        precision.at,
        series.increments.at,
        this.deviation.at,
        this.extraVariance.at,
        level,
        persistence,
        sigma,
        correlation,
        gradient.at,
      );
    }
    if (this.settings.model === "svt") {
      const { freedom } = parameters;
      const constant = logStudentConstant(freedom);
      return (
        series.observedDays * constant +
        call.studentLikelihood(size, path.at, precision.at, ordinary.at, halfSquare.at, freedom, gradient.at)
      );
    }
    const quiet = call.gaussianLikelihood(size, path.at, precision.at, ordinary.at, halfSquare.at, gradient.at);
    if (jumps.length === 0) return quiet;
    return (
      quiet +
      call.jumpDayLikelihood(
        path.at,
        precision.at,
        series.values.at,
        jumps.length,
        jumps.days.at,
        jumps.counts.at,
        state.jumpMean,
        state.jumpVariance,
        gradient.at,
      )
    );
  }

  /** g(h) + log p(h | θ), and its gradient. */
  logJoint(series: Series, parameters: VolatilityParameters, at: PathWithPrecision, gradient: Doubles): number {
    const { level, persistence, sigma } = parameters;
    const likelihood = this.logLikelihood(series, parameters, at, gradient);
    const prior = this.kernel.call.addPrior(
      series.size,
      at.path.at,
      level,
      persistence,
      1 / (sigma * sigma),
      gradient.at,
    );
    return likelihood + prior + halfLogDeterminant(series.size, persistence, sigma);
  }

  /** The prior density of (μ, atanh φ, log σ), with log(ν − 2) or atanh ρ where the model has it. */
  logPrior(parameters: VolatilityParameters): number {
    const { priors, model, leverage } = this.settings;
    const { level, persistence, sigma, freedom, correlation } = parameters;
    return (
      logNormal(level + pathOffset(parameters), priors.mu) +
      logBetaOfAtanh(persistence, priors.phi) +
      logGammaOfLog(sigma * sigma, priors.sigmaSquared.shape, priors.sigmaSquared.rate) +
      (model === "svt" ? logGammaOfLog(freedom - 2, 1, priors.nu.rate) : 0) +
      (leverage ? logBetaOfAtanh(correlation, priors.rho) : 0)
    );
  }
}

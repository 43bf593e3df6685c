import { type Phase, recency } from "../adaptation.js";
import { pathSize } from "../gaussian-path.js";
import { cholesky, solveLower } from "../matrix.js";
import type { FactorContext } from "./context.js";
import { FactorPaths } from "./state.js";

/**
 * The scales of the Hamiltonian move. They are learned in the frame of `Frame`, and turned to the current factors before
 * each move.
 *
 * A turn that depended on W would make the move irreversible. So each move first draws a blurred copy of WᵀŴ, an
 * auxiliary variable, takes the turn from that, and counts the copy's density given W as part of its target.
 */
export class Metric {
  /**
   * In the frame: each day's mean F, with the likelihood's mean gradient and curvature; and the mean squares of the forces on
   * atanh α and on each series' (b, W).
   */
  readonly learned: {
    readonly paths: FactorPaths;
    readonly gradient: FactorPaths;
    readonly curvature: FactorPaths;
    readonly persistence: Float64Array;
    readonly coefficients: Float64Array;
  };
  /** For the current factors: each day's parabola, slope·F − ½ curvature·F², and the scale of each atanh α. */
  readonly curvature: FactorPaths;
  readonly slope: FactorPaths;
  readonly persistenceScales: Float64Array;
  /** For each series, the matrix that takes a unit momentum to a change of (b, W). */
  readonly coefficientScales: Float64Array;
  private readonly blurred: Float64Array;
  private readonly overlap: Float64Array;
  private readonly lower: Float64Array;
  private readonly vector: Float64Array;
  private readonly factors: number;
  private blurVariance = 1;

  constructor(private readonly context: FactorContext) {
    const { kernel, settings, rows, seriesCount } = context;
    const { factors } = settings;
    const width = factors + 1;
    this.factors = factors;
    this.learned = {
      paths: new FactorPaths(kernel, factors, rows),
      gradient: new FactorPaths(kernel, factors, rows),
      curvature: new FactorPaths(kernel, factors, rows),
      persistence: new Float64Array(factors).fill(rows),
      coefficients: new Float64Array(seriesCount * width * width).map((_, i) =>
        (i % (width * width)) % (width + 1) === 0 ? 20 : 0,
      ),
    };
    this.curvature = new FactorPaths(kernel, factors, rows);
    this.slope = new FactorPaths(kernel, factors, rows);
    this.persistenceScales = new Float64Array(factors);
    this.coefficientScales = new Float64Array(seriesCount * width * width);
    this.blurred = new Float64Array(factors * factors);
    this.overlap = new Float64Array(factors * factors);
    this.lower = new Float64Array(width * width);
    this.vector = new Float64Array(width);
  }

  /** Draws the auxiliary variable and sets the scales from it. */
  refresh(): void {
    const { kernel, current, frame, random, rows, settings } = this.context;
    const { factors, blurred, learned } = this;
    // The blur turns the frame by about a tenth of a radian, and is wider than W's own moves, so it does not hold W back.
    frame.overlap(frame.loadings, this.overlap);
    let length = 0;
    for (let k = 0; k < factors; k++) length += this.overlap[k * (factors + 1)] / factors;
    this.blurVariance = Math.max((0.1 * length) ** 2, 4 * settings.priors.loading.variance * length);
    frame.overlap(current.coefficients, blurred);
    for (let i = 0; i < blurred.length; i++) blurred[i] += Math.sqrt(this.blurVariance) * random.normal();
    frame.rotateBy(blurred);

    for (let k = 0; k < factors; k++) {
      const { at } = this.curvature.each[k];
      let force = 1;
      for (let j = 0; j < factors; j++) {
        const share = frame.rotation[k * factors + j] ** 2;
        kernel.call.combine(pathSize(rows), j === 0 ? 0 : 1, at, share, learned.curvature.each[j].at, 0, at);
        force += share * learned.persistence[j];
      }
      this.persistenceScales[k] = 1 / Math.sqrt(force);
      this.turnSlope(k);
    }
    for (let start = 0; start < learned.coefficients.length; start += (factors + 1) ** 2) this.scaleSeries(start);
  }

  /** The log density of the auxiliary variable given these loadings. Its gradient is added to `gradient`. */
  logAuxiliary(coefficients: Float64Array, gradient: Float64Array): number {
    const { frame } = this.context;
    const { factors, overlap } = this;
    let squares = 0;
    frame.overlap(coefficients, overlap);
    for (let k = 0; k < factors; k++) {
      for (let j = 0; j < factors; j++) {
        const gap = this.blurred[k * factors + j] - overlap[k * factors + j];
        const pull = gap / this.blurVariance;
        squares += gap * pull;
        for (let i = 1; i < gradient.length; i += factors + 1) gradient[i + k] += pull * frame.loadings[i + j];
      }
    }
    return -0.5 * squares;
  }

  /** The sum over series of the log of the learned width of (b, W). */
  logCoefficientVolume(): number {
    const { lower, learned } = this;
    const width = this.factors + 1;
    let sum = 0;
    for (let start = 0; start < learned.coefficients.length; start += lower.length) {
      cholesky(width, learned.coefficients.subarray(start, start + lower.length), lower);
      for (let a = 0; a < width; a++) sum -= Math.log(lower[a * (width + 1)]);
    }
    return sum;
  }

  /** Takes in the current F, and the likelihood's gradient there. */
  learnCentre(gradient: Float64Array, phase: Phase): void {
    this.learnDays(this.learned.paths, this.context.current.paths.all.values, 1, phase);
    this.learnDays(this.learned.gradient, gradient, 1, phase);
  }

  /** Takes in the forces at the current state, and each day's curvature there. */
  learn(persistenceForce: Float64Array, coefficientForce: Float64Array, curvature: Float64Array, phase: Phase): void {
    const { frame } = this.context;
    const { factors, learned, vector } = this;
    const width = factors + 1;
    const weight = recency(phase);
    this.learnDays(
      learned.curvature,
      curvature.map((value) => Math.max(value, 0)),
      2,
      phase,
    );
    for (let j = 0; j < factors; j++) {
      learned.persistence[j] *= 1 - weight;
      for (let k = 0; k < factors; k++)
        learned.persistence[j] += weight * (frame.rotation[k * factors + j] * persistenceForce[k]) ** 2;
    }
    for (let start = 0; start < coefficientForce.length; start += width) {
      vector[0] = coefficientForce[start];
      for (let j = 0; j < factors; j++) vector[j + 1] = frame.component(coefficientForce, start + 1, j);
      for (let a = 0, cell = start * width; a < width; a++) {
        for (let b = 0; b < width; b++, cell++) {
          learned.coefficients[cell] +=
            weight * (vector[a] * vector[b] + (a === b ? 0.1 : 0) - learned.coefficients[cell]);
        }
      }
    }
  }

  /** Moves `learned` towards the factors' `values` as the frame sees them. A curvature turns with the squares of the rotation. */
  private learnDays(learned: FactorPaths, values: Float64Array, power: 1 | 2, phase: Phase): void {
    const { factors } = this;
    const weight = recency(phase);
    const stride = values.length / factors;
    for (const [j, { values: days }] of learned.each.entries()) {
      for (let t = 0; t < days.length; t++) days[t] *= 1 - weight;
      for (let k = 0; k < factors; k++) {
        const share = weight * this.context.frame.rotation[k * factors + j] ** power;
        for (let t = 0; t < days.length; t++) days[t] += share * values[k * stride + t];
      }
    }
  }

  /** Factor k's parabolas have the learned gradient at the learned F. */
  private turnSlope(k: number): void {
    const { factors, learned } = this;
    const slope = this.slope.each[k].values;
    const curvature = this.curvature.each[k].values;
    slope.fill(0);
    for (let j = 0; j < factors; j++) {
      const share = this.context.frame.rotation[k * factors + j];
      const [path, gradient] = [learned.paths.each[j].values, learned.gradient.each[j].values];
      for (let t = 0; t < slope.length; t++) slope[t] += share * (curvature[t] * path[t] + gradient[t]);
    }
  }

  /** With the series' learned matrix L Lᵀ and the turn T = diag(1, R), its scales are T L⁻ᵀ. A held b has none. */
  private scaleSeries(start: number): void {
    const { factors, lower, vector } = this;
    const { rotation } = this.context.frame;
    const width = factors + 1;
    for (let i = 0; i < lower.length; i++) lower[i] = this.learned.coefficients[start + i];
    cholesky(width, lower, lower);
    for (let a = 0; a < width; a++) {
      vector[0] = a === 0 && this.context.settings.priors.intercept.fixed === undefined ? 1 : 0;
      for (let j = 0; j < factors; j++) vector[j + 1] = a === 0 ? 0 : rotation[(a - 1) * factors + j];
      solveLower(width, lower, vector);
      for (let b = 0; b < width; b++) this.coefficientScales[start + a * width + b] = vector[b];
    }
  }
}

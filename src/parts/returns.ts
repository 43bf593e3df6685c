// What the likelihoods of returns have in common.

import type { Kernel } from "../kernel/kernel.js";
import type { Doubles, Integers } from "../kernel/memory.js";
import type { Random } from "../kernel/random.js";
import type { PathWithPrecision, Reference, VolatilityParameters } from "./likelihood.js";

/** The days with jumps of the series being swept. Every sweep draws them before it uses them, so they are no state. */
export class Jumps {
  length = 0;
  readonly days: Integers;
  readonly counts: Integers;
  /** The sum of each such day's sizes. */
  readonly totals: Doubles;
  /** The number of jumps over all days. */
  count = 0;

  /** `possible` says whether the model has any. */
  constructor(
    kernel: Kernel,
    capacity: number,
    readonly possible = false,
  ) {
    this.days = kernel.integers(capacity);
    this.counts = kernel.integers(capacity);
    this.totals = kernel.doubles(capacity);
  }
}

/** A return that ends a halt. Its noise has the variance of `span` rows, span × e^h; its jumps are as on any day. */
export interface Halt {
  readonly day: number;
  readonly span: number;
}

/** A series' returns, as a likelihood reads them at each update. */
export interface Returns {
  /** The number of states of its path; arrays are zero past the last day. */
  readonly size: number;
  readonly observedDays: number;
  /** Each day's return, and its Δ. Both are 0 where the return is missing. */
  readonly values: Doubles;
  readonly increments: Doubles;
  readonly halts?: readonly Halt[];
  /** μ_ξ and σ²_ξ. They count only on days with jumps. */
  readonly state: { jumpMean: number; jumpVariance: number };
}

export interface ReturnsWithPath extends Returns, PathWithPrecision {
  readonly parameters: VolatilityParameters;
}

/** A series in a sweep, for a likelihood that draws latent variables of its own. */
export interface SweptReturns extends ReturnsWithPath {
  readonly random: Random;
}

/** The days with a return and no jump, and room for the parabola in h that stands in for each one's log-likelihood. */
export class OrdinaryDays {
  /** 1 on those days, where `halfSquare` is r²/2, over the span. */
  protected readonly ordinary: Doubles;
  protected readonly halfSquare: Doubles;
  protected readonly curvature: Doubles;
  protected readonly slope: Doubles;

  constructor(
    protected readonly kernel: Kernel,
    capacity: number,
    protected readonly jumps: Jumps,
  ) {
    this.ordinary = kernel.doubles(capacity);
    this.halfSquare = kernel.doubles(capacity);
    this.curvature = kernel.doubles(capacity);
    this.slope = kernel.doubles(capacity);
  }

  prepare(series: Returns): void {
    this.mark(series, this.jumps.length);
  }

  /** For a reference alone: counts each day by its `chance` of being ordinary, whatever jumps were drawn. */
  prepareByChance(series: Returns, chance: Doubles): void {
    this.mark(series, 0);
    for (const { at } of [this.ordinary, this.halfSquare]) this.kernel.call.multiplyBy(series.size, chance.at, at);
  }

  private mark({ size, values, increments, halts }: Returns, jumpDays: number): void {
    this.kernel.call.markOrdinary(
      size,
      values.at,
      increments.at,
      jumpDays,
      this.jumps.days.at,
      this.ordinary.at,
      this.halfSquare.at,
    );
    if (halts) for (const { day, span } of halts) this.halfSquare.values[day] /= span;
  }

  /** Sets the reference from the parabolas under leverage, with a day's normal shock taken as `shock` × (1 − (h − `origin`)/2). */
  protected conditionWithShocks(
    size: number,
    shock: Doubles,
    origin: Doubles,
    { level, persistence, sigma, correlation }: VolatilityParameters,
    reference: Reference,
  ): void {
    const { diagonal, coupling, linear } = reference.system;
    this.kernel.call.assembleLeveraged(
      size,
      this.curvature.at,
      this.slope.at,
      this.ordinary.at,
      shock.at,
      origin.at,
      level,
      persistence,
      sigma,
      correlation,
      diagonal.at,
      coupling.at,
      linear.at,
    );
    reference.factorize(size);
  }
}

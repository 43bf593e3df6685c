import type { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import { hasFactors, hasJumps, hasVolatility, type Settings } from "../model/settings.js";
import type { Phase } from "./adaptation.js";
import { createEvidence, type Evidence, usesCandidates } from "./factors/evidence.js";
import { type FactorPoint, Intensities } from "./factors/intensities.js";
import { JumpSteps, Noise } from "./jumps.js";
import { createSeries, Jumps, type Series, type SeriesData } from "./series.js";
import { SeriesRecord } from "./series-record.js";
import { PaperVolatility } from "./volatility/paper.js";
import { type VolatilityStep, VolatilityTarget } from "./volatility/target.js";
import { WhitenedVolatility } from "./volatility/whitened.js";

/** Some series of one chain. */
export interface ShardInput {
  readonly settings: Settings;
  readonly chain: number;
  /** The number of rows of the panel. */
  readonly rows: number;
  readonly series: readonly SeriesData[];
}

/** One sweep's orders. */
export interface Round extends Phase {
  /** The number of the draw that this sweep gives, or null if it is not kept. */
  readonly draw: number | null;
}

interface Member {
  readonly series: Series;
  readonly tuning: unknown;
  readonly record: SeriesRecord;
}

/** The series of one chain that one thread holds, and the loop over series of Algorithm 1. */
export class Shard {
  readonly members: readonly Member[];
  readonly intensities: Intensities | undefined;
  /** After a kept sweep, the sum over series of λ/λ* on each row. */
  readonly shareTotals: Doubles;
  readonly jumps: Jumps;
  private readonly settings: Settings;
  private readonly noise: Noise;
  private readonly jumpSteps: JumpSteps | undefined;
  private readonly volatilityStep: VolatilityStep | undefined;
  private readonly evidence: readonly Evidence[];
  private readonly scratch: Doubles;

  constructor(
    private readonly kernel: Kernel,
    { settings, chain, rows, series: data }: ShardInput,
  ) {
    const { model } = settings;
    const all = data.map((one) => createSeries(kernel, one, settings, chain));
    const capacity = Math.max(...all.map(({ size }) => size));
    this.settings = settings;
    this.jumps = new Jumps(kernel, capacity);
    this.noise = new Noise(kernel, capacity, settings.leverage);
    this.scratch = kernel.doubles(capacity);
    this.shareTotals = kernel.doubles(rows);
    if (hasJumps(model)) this.jumpSteps = new JumpSteps(kernel, capacity, settings, this.noise, this.jumps);
    if (hasVolatility(model)) {
      const Step = settings.sampler === "fast" ? WhitenedVolatility : PaperVolatility;
      this.volatilityStep = new Step(
        kernel,
        capacity,
        settings,
        new VolatilityTarget(kernel, capacity, settings, this.jumps),
      );
    }
    this.members = all.map((series) => ({
      series,
      tuning: this.volatilityStep?.createTuning(series),
      record: new SeriesRecord(kernel, series, settings),
    }));
    this.evidence = hasFactors(model) ? all.map((series) => createEvidence(kernel, series, settings)) : [];
    if (hasFactors(model)) {
      this.intensities = new Intensities(
        kernel,
        settings,
        rows,
        all.map((series, i) => ({ series, evidence: this.evidence[i] })),
      );
    }
  }

  /** All that a checkpoint must hold, series by series. */
  get states(): object[] {
    return this.members.map(({ series, tuning, record }) => ({
      state: series.state,
      tuning,
      traces: record.traces,
      sums: record.sums,
    }));
  }

  /**
   * Lines 4 to 9 of Algorithm 1 for every series, given the factors' `point`. The paper's cycle is entered at line 6, so
   * that the counts are drawn before any step uses them.
   */
  sweep(round: Round, point?: FactorPoint): void {
    const { intensities, jumpSteps, noise, members } = this;
    if (point) {
      intensities?.setPaths(point);
      this.shareTotals.values.fill(0);
    }
    for (let index = 0; index < members.length; index++) {
      const { series, tuning } = members[index];
      if (point) intensities?.update(index, point);
      if (jumpSteps) {
        noise.update(series);
        jumpSteps.drawCounts(series, intensities?.rates ?? series.state.rates);
        jumpSteps.drawSizes(series);
      }
      this.volatilityStep?.update(series, tuning, round);
      if (intensities) {
        if (usesCandidates(this.settings)) noise.update(series);
        this.evidence[index].refresh(this.jumps, noise, intensities.shares);
      }
      if (round.draw !== null) this.record(members[index], round.draw);
    }
  }

  private record({ series, record }: Member, draw: number): void {
    if (this.volatilityStep) record.addVolatility(draw, this.scratch);
    if (this.jumpSteps) record.addJumps(draw, this.jumps);
    if (!this.intensities) return;
    const { shares } = this.intensities;
    record.addShares(shares);
    this.kernel.call.addShares(series.data.values.length, shares.at, this.shareTotals.from(series.data.firstRow));
  }
}

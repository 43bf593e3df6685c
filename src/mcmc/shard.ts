import type { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import { partsOf } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import { Noise } from "../parts/jumps/noise.js";
import type { JumpSteps } from "../parts/jumps/steps.js";
import type { Scales } from "../parts/part.js";
import { Jumps } from "../parts/returns.js";
import type { Phase } from "./adaptation.js";
import { Effort, LEAPS } from "./effort.js";
import { createEvidence, type Evidence } from "./factors/evidence.js";
import { type FactorPoint, Intensities } from "./factors/intensities.js";
import { Leap, MOST_COUNT } from "./factors/leap.js";
import { SeriesWalk } from "./factors/series-walk.js";
import type { FactorValues } from "./factors/state.js";
import type { FittedProposal } from "./fitted-proposal.js";
import { pathSize } from "./gaussian-path.js";
import { MeanStep } from "./mean.js";
import type { Round } from "./rounds.js";
import { createSeries, type Series, type SeriesData } from "./series.js";
import { SeriesRecord } from "./series-record.js";
import { PaperVolatility } from "./volatility/paper.js";
import { statedPrior } from "./volatility/prior.js";
import { type VolatilityStep, VolatilityTarget } from "./volatility/target.js";
import { type WhitenedTuning, WhitenedVolatility } from "./volatility/whitened.js";

/** Some series of one chain. */
export interface ShardInput {
  readonly settings: Settings;
  readonly chain: number;
  /** The number of rows of the panel. */
  readonly rows: number;
  readonly series: readonly SeriesData[];
  /** Set in a scout, which starts further out and repeats no steps. */
  readonly scouting?: boolean;
  /** Where the factors start. Default: at random. */
  readonly factors?: FactorValues;
  /** The factors for which the series' `regions` hold. */
  readonly referencePaths?: Float64Array;
}

/** The share of the warm-up after which slow series get their repeats, so that they have settled by its end. */
const SETTLING = 0.8;

interface Member {
  readonly series: Series;
  readonly tuning: { readonly volatility: unknown; readonly walk: FittedProposal | undefined; readonly effort: Effort };
  readonly record: SeriesRecord;
}

/** The series of one chain that one thread holds, and the loop over series of Algorithm 1. */
export class Shard {
  readonly members: readonly Member[];
  readonly intensities: Intensities | undefined;
  /** After a kept sweep, the sum over series of λ/λ* on each row. */
  readonly shareTotals: Doubles;
  private readonly settings: Settings;
  /** Whether slow series get repeats. */
  private readonly repeating: boolean;
  private readonly jumps: Jumps;
  private readonly noise: Noise;
  private readonly jumpSteps: JumpSteps | undefined;
  private readonly meanStep: MeanStep | undefined;
  private readonly scales: Scales | undefined;
  private readonly target: VolatilityTarget<Series> | undefined;
  private readonly volatilityStep: VolatilityStep<Series> | undefined;
  private readonly walk: SeriesWalk | undefined;
  private readonly leap: Leap | undefined;
  private readonly evidence: readonly Evidence[] = [];
  private readonly scratch: Doubles;

  constructor(
    private readonly kernel: Kernel,
    input: ShardInput,
  ) {
    const { settings, rows, series: data } = input;
    const parts = partsOf(settings);
    const { sampler, priors } = settings;
    const capacity = Math.max(...data.map(({ values }) => pathSize(values.length)));
    const precision = parts.hasFactors ? kernel.doubles(capacity) : null;
    if (parts.terms.length > 0) {
      this.meanStep = new MeanStep(kernel, capacity, parts.terms, priors);
      this.scales = parts.errors?.Scales && new parts.errors.Scales(kernel, capacity);
    }
    const all = data.map((one) => createSeries(kernel, one, input, parts, precision, this.meanStep));
    this.settings = settings;
    this.repeating = parts.jumps !== undefined && sampler === "fast" && !input.scouting;
    this.jumps = new Jumps(kernel, capacity, parts.jumps !== undefined);
    this.noise = new Noise(kernel, capacity, parts.leverage);
    this.scratch = kernel.doubles(capacity);
    this.shareTotals = kernel.doubles(rows);
    if (parts.jumps) {
      const ownRates = parts.intensities?.ownRates?.(priors);
      this.jumpSteps = new parts.jumps.Steps(kernel, capacity, sampler, ownRates, this.noise, this.jumps);
    }
    if (parts.Likelihood) {
      const likelihood = new parts.Likelihood(kernel, capacity, this.jumps);
      const prior = statedPrior(priors, parts.extras);
      const { held } = prior;
      // A series starts with μ as its stored path's level, which will not do where μ must be exact.
      if (held.includes("level")) for (const { parameters } of all) parameters.level -= likelihood.offset(parameters);
      this.target = new VolatilityTarget<Series>(kernel, likelihood, prior);
      // With jumps it is the counts that hold θ back, and a second move gains nothing.
      this.volatilityStep =
        sampler === "fast"
          ? new WhitenedVolatility(kernel, capacity, this.target, { held, parameterMoves: parts.jumps ? 1 : 2 })
          : new PaperVolatility(kernel, capacity, this.target, settings, held);
    }
    if (parts.hasFactors) {
      this.evidence = createEvidence(kernel, all, settings);
      const sources = all.map((series, index) => ({ series, evidence: this.evidence[index] }));
      this.intensities = new Intensities(kernel, settings, rows, sources);
      if (parts.jumps) this.walk = new SeriesWalk(settings, this.intensities);
      if (this.target && input.referencePaths && data.some(({ start }) => start?.regions))
        this.leap = new Leap(
          kernel,
          capacity,
          settings,
          this.target,
          this.noise,
          this.intensities,
          input.referencePaths,
        );
    }
    this.members = all.map((series) => ({
      series,
      tuning: {
        volatility: this.volatilityStep?.createTuning(series),
        walk: this.walk?.createTuning(),
        effort: new Effort(),
      },
      record: new SeriesRecord(kernel, series, settings, parts),
    }));
  }

  /** All that a checkpoint must hold, series by series. */
  get states(): object[] {
    return this.members.map(({ series, tuning, record }) => ({
      state: series.state,
      tuning,
      traces: record.traces,
      sums: record.sums,
      paths: record.paths,
    }));
  }

  /**
   * Lines 4 to 9 of Algorithm 1 for every series, given the factors' `point`, whose coefficients it may move. The paper's
   * cycle is entered at line 6, so that the counts are drawn before any step uses them.
   */
  sweep(round: Round, point: FactorPoint): void {
    const { intensities, members } = this;
    intensities?.setPaths(point);
    this.leap?.setPaths(point);
    if (intensities) this.shareTotals.values.fill(0);
    for (let index = 0; index < members.length; index++) {
      intensities?.update(index, point);
      if (this.volatilityStep) this.updateSeries(index, this.volatilityStep, round, point);
      this.refreshEvidence(index);
      if (round.draw !== null) this.record(members[index], round.draw);
    }
  }

  /** Any leaps, then jumps, the mean and volatility. Most series take each once; see `Effort` for the others. */
  private updateSeries(index: number, volatilityStep: VolatilityStep<Series>, phase: Phase, point: FactorPoint): void {
    const { jumpSteps, intensities, settings } = this;
    const { series, tuning } = this.members[index];
    const { effort, walk } = tuning;
    if (phase.sweep === 0 || !series.state.precision)
      this.kernel.call.vectorExp(series.size, series.path.at, -1, series.precision.at);
    if ((phase.sweep + 1) % LEAPS.every === 0) this.tryLeaps(index, point);
    for (let round = 0; round < effort.rounds; round++) {
      for (let run = 0; jumpSteps && run < effort.jumpRuns; run++) {
        if (walk && round + run > 0) {
          this.refreshEvidence(index);
          this.walk?.update(walk, index, point, series.state.random);
          intensities?.update(index, point);
        }
        if (run === 0) this.noise.update(series);
        jumpSteps.drawCounts(series, intensities?.rates ?? series.state.rates);
        jumpSteps.drawSizes(series);
      }
      if (this.meanStep) {
        const { noise } = this;
        if (!jumpSteps) noise.update(series, this.scales?.draw(series));
        this.meanStep.update(series, noise.residual, noise.precision, this.jumps);
      }
      // A repeat teaches nothing, or a slow series' tuning would soon forget where else it has been.
      volatilityStep.update(series, tuning.volatility, round > 0 ? { ...phase, warming: false } : phase);
    }
    if (!this.repeating || !phase.warming) return;
    if (walk) this.walk?.learn(walk, index, point, phase);
    const settling = Math.floor(SETTLING * settings.warmup);
    if (phase.sweep <= settling) effort.watch(series.state, this.jumps.count, phase);
    if (phase.sweep === settling) effort.settle(series.data.start?.time);
  }

  private tryLeaps(index: number, point: FactorPoint): void {
    const { leap, jumps, jumpSteps, intensities } = this;
    const { series, tuning } = this.members[index];
    if (!leap || !intensities || !series.data.start?.regions) return;
    this.noise.update(series);
    jumpSteps?.drawCounts(series, intensities.rates);
    if (jumps.counts.values.subarray(0, jumps.length).some((count) => count > MOST_COUNT)) return;
    leap.update(series, (tuning.volatility as WhitenedTuning).anchor, index, point, LEAPS.tries);
  }

  private refreshEvidence(index: number): void {
    if (!this.intensities) return;
    this.noise.update(this.members[index].series);
    this.evidence[index].refresh(this.jumps, this.noise, this.intensities.shares);
  }

  private record({ series, record }: Member, draw: number): void {
    if (this.target) record.addVolatility(draw, this.target.likelihood.offset(series.parameters), this.scratch);
    if (this.jumpSteps) record.addJumps(draw, this.jumps);
    if (!this.intensities) return;
    const { shares } = this.intensities;
    record.addShares(shares);
    this.kernel.call.addShares(series.data.values.length, shares.at, this.shareTotals.from(series.data.firstRow));
  }
}

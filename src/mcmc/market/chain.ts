import type { Kernel } from "../../kernel/kernel.js";
import type { Doubles, Singles } from "../../kernel/memory.js";
import type { Twins } from "../../model/market/twins.js";
import type { Phase } from "../adaptation.js";
import type { ChainState } from "../chain.js";
import type { Helper } from "../helpers.js";
import { type ChainLength, roundOf } from "../rounds.js";
import { restoreState, viewState } from "../snapshot.js";
import { CommonStep } from "./common.js";
import { FactorPrior } from "./factor-prior.js";
import { FactorVolatility } from "./factor-volatility.js";
import { JumpEffects } from "./jump-effects.js";
import { type PathScales, type SumLayout, type SweepOrder, sumLayout } from "./orders.js";
import { drawDrift, drawPools } from "./pooling.js";
import { type MarketChainResult, MarketRecord } from "./record.js";
import { Ridges } from "./ridges.js";
import type { MarketShardInput } from "./shard.js";
import { Shears } from "./shears.js";
import { start } from "./start.js";
import { MarketState } from "./state.js";
import { MarketTeam } from "./team.js";

/** `series` are all of the panel's. */
export interface MarketChainInput extends MarketShardInput {
  readonly length: ChainLength;
  readonly twins: readonly Twins[];
}

/** Series start alike. A prior learned from them then would be too narrow, and would take hundreds of sweeps to widen. */
const SWEEPS_BEFORE_POOLING = 40;
/** Drifting loadings' priors keep shears so short that they are worth only an occasional sweep. */
const SWEEPS_A_SHEAR_WITH_DRIFT = 4;

/**
 * The market model's sweep. First each series, given the factors and c: its jumps, its volatility, the t's latent scales and
 * its loadings. That leaves sums over series, from which this thread draws all that they share.
 */
export class MarketChain {
  readonly state: MarketState;
  readonly team: MarketTeam;
  sweeps = 0;
  private readonly layout: SumLayout;
  private readonly totals: Singles;
  private readonly effects: JumpEffects;
  private readonly prior: FactorPrior;
  private readonly common: CommonStep;
  private readonly ridges: Ridges;
  private readonly shears: Shears;
  private readonly volatility: FactorVolatility;
  private readonly record: MarketRecord;
  private readonly scratch: Doubles;

  constructor(
    private readonly kernel: Kernel,
    private readonly input: MarketChainInput,
    helpers: readonly Helper[] = [],
  ) {
    const { model, series, designs, stream } = input;
    const observed = new Int32Array(series[0].returns.length);
    for (const { returns } of series)
      for (let t = 0; t < returns.length; t++) if (!Number.isNaN(returns[t])) observed[t]++;
    this.state = new MarketState(kernel, model, observed.length, series, stream);
    start(this.state, series, input.twins);
    this.layout = sumLayout(this.state.shape, designs);
    this.totals = kernel.singles(this.layout.length);
    this.team = new MarketTeam(kernel, input, helpers, this.totals);
    this.effects = new JumpEffects(this.state, designs);
    this.prior = new FactorPrior(this.state);
    this.common = new CommonStep(this.state, observed);
    this.ridges = new Ridges(this.state);
    this.shears = new Shears(this.state);
    this.volatility = new FactorVolatility(this.state);
    this.record = new MarketRecord(this.state, input.length.draws);
    this.scratch = kernel.doubles(Math.max(this.state.shape.size, model.factors * (model.factors + 3)));
  }

  async sweep(): Promise<void> {
    const { state, layout, record, prior } = this;
    const { parts, factors } = state.model;
    const { length } = this.input;
    const phase = roundOf(this.sweeps++, length);
    // A draw is the state at the start of a sweep, when the series' paths and the leader's state are both at hand.
    const scales = phase.draw === null ? null : record.add(phase.draw);
    if (phase.sweep === 0 && factors > 0) this.volatility.update(phase);
    const order = this.order(phase, scales);
    await this.team.sweep(order);
    const sums = this.totals.values;
    if (scales) record.addCorrelations(sums, layout, scales);

    if (parts.jumps) this.effects.update(order.design, sums, layout);
    if (parts.common) {
      prior.refresh();
      this.common.drawDays(sums.subarray(layout.squares), prior);
      this.common.drawLasting();
      this.ridges.shiftCommon(sums.subarray(layout.gradient));
    }
    if (factors > 0) {
      prior.refresh();
      this.drawFactors();
      if (factors > 1 && (!parts.drift || phase.sweep % SWEEPS_A_SHEAR_WITH_DRIFT === 0)) this.shears.update(prior);
      if (phase.sweep > 0) this.volatility.update(phase);
      for (const [k, factor] of parts.drift ? state.factors.entries() : [])
        this.volatility.follow(k, this.ridges.shiftSlow(factor));
    }
    this.ridges.rescale();
    if (parts.drift) drawDrift(state);
    if (parts.pooling && phase.sweep >= Math.min(SWEEPS_BEFORE_POOLING, length.warmup / 4)) drawPools(state);
  }

  /** The arrays in it are the live ones: write or copy them before the next sweep. */
  async view(): Promise<ChainState> {
    return { sweeps: this.sweeps, series: await this.team.view(), factors: viewState(this.saved) };
  }

  async restore(saved: ChainState): Promise<void> {
    this.sweeps = saved.sweeps;
    restoreState(this.saved, saved.factors);
    this.effects.refresh();
    await this.team.restore(saved.series);
  }

  async result(): Promise<MarketChainResult> {
    return this.record.result(await this.team.paths());
  }

  private get saved(): object {
    return { state: this.state.saved, tunings: this.volatility.tunings, record: this.record.saved };
  }

  private order(phase: Phase, scales: PathScales | null): SweepOrder {
    const { state, scratch } = this;
    const { size } = state.shape;
    this.kernel.call.vectorExp(size, state.common.values.at, -1, scratch.at);
    return {
      phase,
      table: state.table,
      loadings: state.loadings.values,
      factors: new Float32Array(state.planes.values),
      commonPrecision: new Float32Array(scratch.values.subarray(0, size)),
      shift: state.shift.values,
      commonLevel: state.commonLevel,
      pools: state.pools,
      loadingPriors: Float64Array.from(state.factors.flatMap(({ loadings: { mean, sd, drift } }) => [mean, sd, drift])),
      driftPersistence: state.drift.persistence,
      rates: this.effects.rates,
      design: phase.sweep % 2 ? "own" : "day",
      scales,
    };
  }

  private drawFactors(): void {
    const { call } = this.kernel;
    const { random, shape, planes, factors } = this.state;
    const { prior } = this;
    for (const { values } of factors) call.fillNormal(random.at, shape.rows, values.at);
    call.drawFactors(
      shape.rows,
      shape.size,
      shape.factors,
      this.totals.at,
      this.common.rescale.at,
      prior.precisions.at,
      prior.means.at,
      this.scratch.at,
      planes.at,
    );
    // Days are drawn in pairs, which may reach one past the last.
    for (const { values } of factors) values.values[shape.rows] = 0;
  }
}

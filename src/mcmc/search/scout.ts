import type { Kernel } from "../../kernel/kernel.js";
import { Chain, type ChainState } from "../chain.js";
import { taskOfChains } from "../chain-task.js";
import type { HamiltonianFactors } from "../factors/hamiltonian.js";
import type { FactorValues } from "../factors/state.js";
import type { Helper } from "../helpers.js";
import type { SeriesResult } from "../series-record.js";
import type { ShardInput } from "../shard.js";
import { restoreState, viewState } from "../snapshot.js";
import type { Team } from "../team.js";

/** The draws of the factors that a scout brings back. */
const POINTS = 20;
/** The share of its warm-up for which a scout puts α back before each sweep, so that the factors take on what the data have at that persistence. */
const HOLD = 0.25;
/** The α that the first of several factors is held at, and the range over which the scouts spread the others. */
const HELD = { first: 0.85, lowest: -0.8, highest: 0.9 };

export interface ScoutPoint extends FactorValues {
  /** What `HamiltonianFactors.logPriorMass` gives. */
  logPriorMass: number;
}

export interface ScoutResult {
  readonly points: readonly ScoutPoint[];
  readonly series: readonly Pick<SeriesResult, "traces" | "jumpProbability" | "share">[];
}

/** A short chain from a scattered start, whose draws only serve to choose where the real chains start. */
class Scout {
  readonly team: Team;
  private readonly chain: Chain;
  private readonly factors: NonNullable<Chain["factors"]>;
  private readonly held: readonly number[];
  private readonly points: readonly ScoutPoint[];

  constructor(
    kernel: Kernel,
    private readonly input: ShardInput,
    helpers: readonly Helper[],
  ) {
    this.chain = new Chain(kernel, input, helpers);
    this.team = this.chain.team;
    this.factors = this.chain.factors as Scout["factors"];
    const { chains, factors } = input.settings;
    this.held = Array.from({ length: factors }, (_, k) => {
      const place = ((input.chain + 0.5) / chains + k / Math.max(factors - 1, 1)) % 1;
      return k === 0 && factors > 1 ? HELD.first : HELD.lowest + place * (HELD.highest - HELD.lowest);
    });
    // The factors start as white noise, which would draw α to 0.
    for (const [k, { values }] of this.factors.context.current.paths.each.entries())
      for (let t = 1; t < values.length; t++) values[t] += this.held[k] * values[t - 1];
    this.points = Array.from({ length: POINTS }, () => this.point());
  }

  get sweeps(): number {
    return this.chain.sweeps;
  }

  async sweep(): Promise<void> {
    const { warmup, draws } = this.input.settings;
    if (this.sweeps < HOLD * warmup) this.factors.context.current.persistence.set(this.held);
    await this.chain.sweep();
    const passed = (sweeps: number): number => Math.floor((Math.max(sweeps - warmup, 0) * POINTS) / draws);
    const place = passed(this.sweeps - 1);
    if (passed(this.sweeps) > place) Object.assign(this.points[place], this.point());
  }

  async view(): Promise<ChainState> {
    const state = await this.chain.view();
    return { ...state, factors: [state.factors, viewState(this.points)] };
  }

  restore(state: ChainState): Promise<void> {
    const [factors, points] = state.factors as unknown[];
    restoreState(this.points, points);
    return this.chain.restore({ ...state, factors });
  }

  async result(): Promise<ScoutResult> {
    const { series } = await this.chain.result();
    return {
      points: this.points,
      series: series.map(({ traces, jumpProbability, share }) => ({ traces, jumpProbability, share })),
    };
  }

  private point(): ScoutPoint {
    const { context, step } = this.factors;
    const { point, persistence } = context.current;
    return {
      paths: point.paths.slice(),
      coefficients: point.coefficients.slice(),
      persistence: persistence.slice(),
      logPriorMass: (step as HamiltonianFactors).logPriorMass(),
    };
  }
}

export const scoutTask = taskOfChains<ShardInput, ScoutResult>(
  "scout",
  (kernel, input, helpers) => new Scout(kernel, input, helpers),
);

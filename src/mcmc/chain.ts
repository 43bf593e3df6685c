import type { Kernel } from "../kernel/kernel.js";
import { Random } from "../kernel/random.js";
import { type Priors, partsOf } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import { recency } from "./adaptation.js";
import type { FactorContext } from "./factors/context.js";
import { Frame } from "./factors/frame.js";
import { HamiltonianFactors } from "./factors/hamiltonian.js";
import { PaperFactors } from "./factors/paper.js";
import { FactorRecord, type FactorResult } from "./factors/record.js";
import { type FactorStep, Factors } from "./factors/state.js";
import type { Helper } from "./helpers.js";
import { roundOf } from "./rounds.js";
import type { SeriesResult } from "./series-record.js";
import type { ShardInput } from "./shard.js";
import { restoreState, viewState } from "./snapshot.js";
import { Team } from "./team.js";

/** What one chain found. */
export interface ChainResult {
  readonly series: readonly SeriesResult[];
  readonly factors: FactorResult | null;
}

/** A chain between two sweeps. Carrying on from it gives the same bits as never having stopped. */
export interface ChainState {
  readonly sweeps: number;
  readonly series: unknown[];
  readonly factors: unknown;
}

const NO_FACTORS = { paths: new Float64Array(0), coefficients: new Float64Array(0) };

/** The factors at their start. Unless that is given they are drawn small, so that the data and not the seed shape them. */
function startFactors(
  kernel: Kernel,
  { settings, chain, rows, factors: given }: ShardInput,
  team: Team,
): FactorContext {
  const { factors, priors } = settings;
  const { seriesCount } = team;
  const random = new Random(kernel, settings.seed, "chain", chain, "factors");
  const current = new Factors(kernel, factors, rows, seriesCount);
  for (const [k, path] of current.paths.each.entries()) {
    current.persistence[k] = Math.tanh(0.5 + 0.3 * random.normal());
    kernel.call.fillNormal(random.at, path.length, path.at);
  }
  for (let i = 0; i < current.coefficients.length; i++) {
    const { mean, variance, fixed }: Priors["intercept"] =
      i % (factors + 1) === 0 ? priors.intercept : { mean: 0, ...priors.loading };
    current.coefficients[i] = fixed ?? mean + 0.3 * Math.sqrt(variance) * random.normal();
  }
  if (given) {
    current.paths.all.values.set(given.paths);
    current.persistence.set(given.persistence);
    current.coefficients.set(given.coefficients);
  }
  return {
    kernel,
    settings,
    rows,
    seriesCount,
    random,
    current,
    proposed: new Factors(kernel, factors, rows, seriesCount),
    frame: new Frame(factors, current.coefficients),
    evaluate: (point, wanted) => team.evaluate(point, wanted),
  };
}

/** Algorithm 1. Every model is this one sweep with the steps of its parts; `Shard.sweep` is its loop over series. */
export class Chain {
  readonly team: Team;
  readonly factors: { context: FactorContext; step: FactorStep; record: FactorRecord } | undefined;
  sweeps = 0;
  private readonly settings: Settings;

  constructor(kernel: Kernel, input: ShardInput, helpers?: readonly Helper[]) {
    this.settings = input.settings;
    this.team = new Team(kernel, input, helpers);
    if (!partsOf(input.settings).hasFactors) return;
    const context = startFactors(kernel, input, this.team);
    const step = input.settings.sampler === "fast" ? new HamiltonianFactors(context) : new PaperFactors(context);
    this.factors = { context, step, record: new FactorRecord(context) };
  }

  async sweep(): Promise<void> {
    const round = roundOf(this.sweeps++, this.settings);
    if (!this.factors) return this.team.own.sweep(round, NO_FACTORS);
    const { context, step, record } = this.factors;
    const { current, frame } = context;
    const shareTotals = await this.team.sweep(round, current.point);
    if (round.draw !== null) record.add(round.draw, shareTotals);
    await step.update(round);
    if (round.warming) {
      frame.align(current.coefficients);
      frame.blend(current.coefficients, recency(round), frame.loadings);
    }
  }

  /** The arrays in it are the live ones: write or copy them before the next sweep. */
  async view(): Promise<ChainState> {
    return { sweeps: this.sweeps, series: await this.team.view(), factors: viewState(this.factorState) };
  }

  async restore(state: ChainState): Promise<void> {
    this.sweeps = state.sweeps;
    restoreState(this.factorState, state.factors);
    await this.team.restore(state.series);
  }

  async result(): Promise<ChainResult> {
    return { series: await this.team.results(), factors: this.factors?.record.result() ?? null };
  }

  private get factorState(): object {
    if (!this.factors) return {};
    const { context, step, record } = this.factors;
    return {
      random: context.random,
      current: context.current,
      frame: context.frame.loadings,
      tuning: step.tuning,
      kept: record.kept,
    };
  }
}

import { Kernel } from "../kernel/kernel.js";
import { answerOn } from "../parallel/link.js";
import type { Task } from "../parallel/tasks.js";
import type { Wanted } from "./factors/evidence.js";
import { type FactorLikelihood, type FactorPoint, factorStride, type Intensities } from "./factors/intensities.js";
import { detached, type Helper, Helpers, type Question } from "./helpers.js";
import type { Round } from "./rounds.js";
import type { SeriesResult } from "./series-record.js";
import { Shard, type ShardInput } from "./shard.js";
import { restoreState, viewState } from "./snapshot.js";

/** What a chain asks of each shard. */
const ORDERS = {
  sweep(
    shard: Shard,
    { round, point }: { round: Round; point: FactorPoint },
  ): Record<"totals" | "coefficients", Float64Array> {
    shard.sweep(round, point);
    return { totals: shard.shareTotals.values, coefficients: point.coefficients };
  },
  evaluate: (shard: Shard, { point, wanted }: { point: FactorPoint; wanted: Wanted }): FactorLikelihood =>
    (shard.intensities as Intensities).evaluate(point, wanted),
  view: (shard: Shard, _: null): unknown[] => shard.states.map(viewState),
  restore: (shard: Shard, saved: unknown[]): void => restoreState(shard.states, saved),
  results: (shard: Shard, _: null): SeriesResult[] => shard.members.map(({ record }) => record.result()),
};

type Order = keyof typeof ORDERS;
type Argument<Name extends Order> = Parameters<(typeof ORDERS)[Name]>[1];
type Reply<Name extends Order> = ReturnType<(typeof ORDERS)[Name]>;

function obey(shard: Shard, [order, argument]: Question<Order>): unknown {
  return ORDERS[order](shard, argument as never);
}

/** Holds a shard for a chain that runs in another thread. */
export const shardTask: Task<ShardInput & { readonly port: MessagePort }, void> = {
  name: "shard",
  async run(input) {
    const kernel = Kernel.acquire();
    const shard = new Shard(kernel, input);
    await answerOn<Question<Order>>(input.port, (question) => detached(obey(shard, question)));
    kernel.release();
  },
};

/**
 * All the series of a chain: a shard in this thread, then any in others. Values come back series by series, and sums over
 * series are exact (see `assembly/intensity.ts`), so how the series are shared out changes no bit.
 */
export class Team {
  readonly own: Shard;
  readonly seriesCount: number;
  readonly helpers: Helpers<Order>;
  private readonly width: number;
  private readonly likelihood: FactorLikelihood;

  constructor(kernel: Kernel, input: ShardInput, helpers: readonly Helper[] = []) {
    const { factors } = input.settings;
    this.own = new Shard(kernel, input);
    this.helpers = new Helpers(helpers, input.series.length);
    this.seriesCount = this.helpers.starts[helpers.length];
    this.width = factors + 1;
    this.likelihood = {
      values: new Float64Array(this.seriesCount),
      paths: new Float64Array(factors * factorStride(input.rows)),
      coefficients: new Float64Array(this.seriesCount * this.width),
    };
  }

  /** Sweeps every series, which may move the coefficients in `point`. After a kept sweep it gives the sum over series of λ/λ* on each row. */
  async sweep(round: Round, point: FactorPoint): Promise<Float64Array> {
    const [{ totals }, ...others] = await this.order("sweep", (start, end) => ({
      round,
      point: this.part(point, start, end),
    }));
    for (const [i, other] of others.entries()) {
      point.coefficients.set(other.coefficients, this.helpers.starts[i] * this.width);
      for (let t = 0; t < totals.length; t++) totals[t] += other.totals[t];
    }
    return totals;
  }

  /** The likelihood of b, W and F. The result holds until the next call. */
  async evaluate(point: FactorPoint, wanted: Wanted): Promise<FactorLikelihood> {
    const replies = await this.order("evaluate", (start, end) => ({ point: this.part(point, start, end), wanted }));
    if (replies.length === 1) return replies[0];
    const { values, paths, coefficients } = this.likelihood;
    let start = 0;
    paths.fill(0);
    for (const reply of replies) {
      values.set(reply.values, start);
      coefficients.set(reply.coefficients, start * this.width);
      for (let i = 0; i < paths.length; i++) paths[i] += reply.paths[i];
      start += reply.values.length;
    }
    return this.likelihood;
  }

  /** Each series' state, for a checkpoint. */
  async view(): Promise<unknown[]> {
    return (await this.order("view", () => null)).flat();
  }

  async restore(saved: unknown[]): Promise<void> {
    await this.order("restore", (start, end) => saved.slice(start, end));
  }

  async results(): Promise<SeriesResult[]> {
    return (await this.order("results", () => null)).flat();
  }

  private part({ paths, coefficients }: FactorPoint, start: number, end: number): FactorPoint {
    return { paths, coefficients: coefficients.subarray(start * this.width, end * this.width) };
  }

  /** Sends the helpers their orders first, so that they work while this thread does. */
  private order<Name extends Order>(
    name: Name,
    argument: (start: number, end: number) => Argument<Name>,
  ): Promise<Reply<Name>[]> {
    const others = this.helpers.ask(name, argument);
    const own = obey(this.own, [name, argument(0, this.own.members.length)]);
    return Promise.all([own, ...others]) as Promise<Reply<Name>[]>;
  }
}

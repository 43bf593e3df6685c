import { Kernel } from "../../kernel/kernel.js";
import type { Singles } from "../../kernel/memory.js";
import { answerOn } from "../../parallel/link.js";
import type { Task } from "../../parallel/tasks.js";
import { detached, type Helper, Helpers, type Question } from "../helpers.js";
import { restoreState, viewState } from "../snapshot.js";
import { COLUMNS, type SeriesBlock, type SweepOrder } from "./orders.js";
import { MarketShard, type MarketShardInput } from "./shard.js";

/** What a chain asks of a shard in another thread. */
const ORDERS = {
  sweep(shard: MarketShard, order: SweepOrder): SeriesBlock & { tiles: Float32Array[] } {
    const tiles: Float32Array[] = [];
    shard.sweep(order, ({ values }) => tiles.push(values.slice()));
    return { table: order.table, loadings: order.loadings, tiles };
  },
  view: (shard: MarketShard): unknown[] => shard.states.map(viewState),
  restore: (shard: MarketShard, saved: unknown[]): void => restoreState(shard.states, saved),
  paths: (shard: MarketShard): Float32Array[] => shard.members.map(({ sums }) => sums.values.slice()),
};

type Order = keyof typeof ORDERS;
type Reply<Name extends Order> = ReturnType<(typeof ORDERS)[Name]>;

/** Holds a shard for a chain that runs in another thread. */
export const marketShardTask: Task<MarketShardInput & { readonly port: MessagePort }, void> = {
  name: "market shard",
  async run(input) {
    const kernel = Kernel.acquire();
    const shard = new MarketShard(kernel, input);
    await answerOn<Question<Order>>(input.port, ([order, argument]) => {
      const reply = ORDERS[order](shard, argument as never);
      return order === "view" ? detached(reply) : reply;
    });
    kernel.release();
  },
};

/** All the series of a chain: a shard in this thread, then any in others, which hold the last of the series. */
export class MarketTeam {
  readonly own: MarketShard;
  readonly helpers: Helpers<Order>;
  private readonly received: Singles;

  constructor(
    private readonly kernel: Kernel,
    input: MarketShardInput,
    helpers: readonly Helper[],
    /** The sums over all series, after a sweep. */
    private readonly totals: Singles,
  ) {
    const end = helpers.reduce((left, { series }) => left - series, input.series.length);
    this.own = new MarketShard(kernel, { ...input, series: input.series.slice(0, end) });
    this.helpers = new Helpers(helpers, end);
    this.received = kernel.singles(helpers.length > 0 ? totals.length : 0);
  }

  async sweep(order: SweepOrder): Promise<void> {
    const { totals, received } = this;
    const width = order.loadings.length / (order.table.length / COLUMNS);
    const add = (tile: Singles): void => this.kernel.call.addFloats(totals.length, tile.at, totals.at);
    const asked = this.ask("sweep", (start, end) => ({
      ...order,
      table: order.table.subarray(start * COLUMNS, end * COLUMNS),
      loadings: order.loadings.subarray(start * width, end * width),
    }));
    totals.values.fill(0);
    this.own.sweep(order, add);
    for (const [i, { table, loadings, tiles }] of (await asked).entries()) {
      order.table.set(table, this.helpers.starts[i] * COLUMNS);
      order.loadings.set(loadings, this.helpers.starts[i] * width);
      for (const tile of tiles) {
        received.values.set(tile);
        add(received);
      }
    }
  }

  /** Each series' state, for a checkpoint. */
  async view(): Promise<unknown[]> {
    return [ORDERS.view(this.own), ...(await this.ask("view", () => null))].flat();
  }

  async restore(saved: unknown[]): Promise<void> {
    ORDERS.restore(this.own, saved.slice(0, this.own.members.length));
    await this.ask("restore", (start, end) => saved.slice(start, end));
  }

  /** Each series' sums of paths. */
  async paths(): Promise<Float32Array[]> {
    return [ORDERS.paths(this.own), ...(await this.ask("paths", () => null))].flat();
  }

  private ask<Name extends Order>(
    name: Name,
    argument: (start: number, end: number) => unknown,
  ): Promise<Reply<Name>[]> {
    return Promise.all(this.helpers.ask(name, argument)) as Promise<Reply<Name>[]>;
  }
}

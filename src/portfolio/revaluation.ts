import type { DayOutlook } from "../filter/market/outlook.js";
import { MarketPaths } from "../forecast/market/paths.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Singles } from "../kernel/memory.js";
import type { Random } from "../kernel/random.js";
import type { Portfolio } from "./holdings.js";

/**
 * The most that a price may rise in a day, as a percent log-return: it may triple. The exponential of Student's t has no mean,
 * so without a limit the expected shortfall of a short position would be infinite.
 */
const LARGEST_RISE = 100 * Math.log(3);

/** Portfolios, and what the days to come hold for their series. */
export interface Book {
  readonly portfolios: readonly Portfolio[];
  /** Every series that any of them holds, with each holder's place and weight. */
  readonly held: readonly {
    readonly index: number;
    readonly holders: readonly (readonly [portfolio: number, weight: number])[];
  }[];
  /** Each explanation's outlook for the first day. */
  readonly outlooks: readonly DayOutlook[];
  /** By day, explanation and series: the chance of a jump. */
  readonly jumpChances: readonly (readonly Float64Array[])[];
  /** The trading rows that a series' return on a day spans: 0 if it does not trade then. */
  readonly span: (series: number, step: number) => number;
}

export function heldBy(portfolios: readonly Portfolio[]): Book["held"] {
  const holders = new Map<number, [number, number][]>();
  for (const [p, { places, weights }] of portfolios.entries()) {
    for (const [j, index] of places.entries()) holders.set(index, [...(holders.get(index) ?? []), [p, weights[j]]]);
  }
  return [...holders].sort(([a], [b]) => a - b).map(([index, all]) => ({ index, holders: all }));
}

/**
 * Values every holding in a batch of scenarios, day by day. One day is symmetric around the shift of its side, so each scenario
 * then comes with its mirror image at little cost: arrays over scenarios hold the `count` that were drawn, and then their mirrors.
 */
export class Revaluation {
  readonly paths: MarketPaths;
  /** The number of scenarios, mirrors included. */
  readonly width: number;
  /** For each portfolio and day, its return so far. */
  readonly returns: readonly (readonly Singles[])[];
  /** Over one day: each holding's simple return; and for each portfolio, its linear return from own moves and from own jumps. */
  readonly holdings: readonly Singles[];
  readonly own: readonly Singles[];
  readonly jumps: readonly Singles[];
  private readonly arrays: Record<"moves" | "sums" | "simple", Singles>;

  constructor(
    private readonly kernel: Kernel,
    private readonly book: Book,
    readonly count: number,
    private readonly horizon: number,
    random: Random,
  ) {
    this.paths = new MarketPaths(kernel, count, horizon, book.outlooks[0].factorVariances.length, random);
    this.width = horizon === 1 ? 2 * count : count;
    const plane = (): Singles => kernel.singles(this.width);
    this.returns = book.portfolios.map(() => Array.from({ length: horizon }, plane));
    [this.holdings, this.own, this.jumps] = [book.held, book.portfolios, book.portfolios].map((all) =>
      horizon === 1 ? all.map(plane) : [],
    );
    this.arrays = { moves: plane(), sums: plane(), simple: plane() };
  }

  /** Draws each holding's own moves beside what `paths` hold of the factors. `fixed` sets one series' log-return. */
  revalue(member: number, fixed?: { readonly index: number; readonly value: number }): void {
    const { call } = this.kernel;
    const { paths, book, count, width, horizon } = this;
    const { moves, sums } = this.arrays;
    for (const { values } of [...this.returns.flat(), ...this.own, ...this.jumps]) values.fill(0);
    for (const [place, { index, holders }] of book.held.entries()) {
      const simple = this.holdings[place] ?? this.arrays.simple;
      paths.startSeries(index);
      sums.values.fill(0);
      for (let step = 0; step < horizon; step++) {
        const scale = index === fixed?.index ? 1 : Math.sqrt(book.span(index, step));
        paths.drawReturns(step, book.jumpChances[step][member][index], moves);
        if (index === fixed?.index) moves.values.fill(fixed.value);
        call.compound(count, scale, moves.at, LARGEST_RISE, sums.at, simple.at);
        if (horizon === 1) {
          if (paths.loadings.length > 0)
            call.addScaled(count, -2 * paths.loadings.values[0], paths.days[0].foretold.at, moves.at);
          call.compound(count, -scale, moves.at, LARGEST_RISE, sums.from(count), simple.from(count));
          call.multiplyFloats(count, paths.ownMoves.at, paths.jumped.at, moves.at);
        }
        for (const [p, weight] of holders) {
          call.addScaled(width, weight, simple.at, this.returns[p][step].at);
          if (horizon > 1) continue;
          call.addScaled(count, weight * scale, paths.ownMoves.at, this.own[p].at);
          call.addScaled(count, weight * scale, moves.at, this.jumps[p].at);
        }
      }
    }
  }
}

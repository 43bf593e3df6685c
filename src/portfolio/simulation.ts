// How many scenarios the figures get.

import type { Kernel } from "../kernel/kernel.js";
import { Random } from "../kernel/random.js";
import type { RunControls } from "../parallel/progress.js";
import { pause } from "../parallel/tasks.js";
import { Contributions } from "./contributions.js";
import type { MarketView } from "./market-beta.js";
import { Outcomes } from "./outcomes.js";
import { type Book, Revaluation } from "./revaluation.js";

export interface Simulating extends RunControls {
  readonly kernel: Kernel;
  /** The name of the random streams. */
  readonly stream: readonly (string | number)[];
  readonly levels: readonly number[];
  /** 1 with the default number of particles. The limits on the scenarios grow with it. */
  readonly effort: number;
}

const BATCH = 512;
/** One-day scenarios are added until every measure's standard error is at most this share of it, or a limit is reached. */
const PRECISION = 0.006;
/** Limits on the batches: a first round that finds the tails, the most that contributions are summed over, and the most in all. */
const BATCHES = { pilot: 12, contributing: 96, most: 2048 };
/** The holdings times days times scenarios that the one-day figures may take at most, and that the later ones get. */
const CELLS = { oneDay: 4e8, later: 2e7 };
const LATER_BATCHES = { fewest: 12, most: 256 };
/** The later scenarios' returns that are kept, over all portfolios and days. */
const MOST_KEPT = 3e7;

/** Runs batches in whole rounds of the explanations, each with random numbers of its own. */
class Batches {
  readonly batch: Revaluation;
  /** For each portfolio and day. */
  readonly outcomes: readonly (readonly Outcomes[])[];
  done = 0;
  private readonly random: Random;

  constructor(
    private readonly run: Simulating,
    private readonly book: Book,
    private readonly horizon: number,
  ) {
    this.random = new Random(run.kernel);
    this.batch = new Revaluation(run.kernel, book, BATCH, horizon, this.random);
    this.outcomes = book.portfolios.map(() => Array.from({ length: horizon }, () => new Outcomes()));
  }

  async upTo(count: number, onBatch?: (weights: Float32Array, member: number) => void): Promise<void> {
    const { batch, book, run } = this;
    const members = book.outlooks.length;
    for (; this.done < members * Math.ceil(count / members); this.done++) {
      const member = this.done % members;
      this.random.restart(...run.stream, this.horizon === 1 ? "day" : "days", this.done);
      batch.paths.drawShared(book.outlooks[member], true);
      batch.revalue(member);
      const weights = new Float32Array(batch.width);
      for (let start = 0; start < batch.width; start += BATCH) weights.set(batch.paths.weights.values, start);
      for (const [p, days] of this.outcomes.entries())
        for (const [step, day] of days.entries()) day.add(batch.returns[p][step].values, weights);
      onBatch?.(weights, member);
      await pause(run);
    }
  }
}

function worstError(outcomes: Outcomes, levels: readonly number[]): number {
  const all = [outcomes.moments().sd, ...levels.flatMap((level) => Object.values(outcomes.tail(level)))];
  // A value at risk near the median is close to 0, and is then judged against the sd.
  return Math.max(...all.map(({ value, error }) => error / Math.max(Math.abs(value), all[0].value) || 0));
}

/** Each portfolio's returns on the first day; and, given each explanation's `markets`, its contributions. */
export async function firstDay(
  run: Simulating,
  book: Book,
  markets?: readonly MarketView[],
): Promise<{ outcomes: Outcomes[]; contributions: Contributions[] }> {
  const { kernel, levels, effort } = run;
  const batches = new Batches(run, book, 1);
  const outcomes = batches.outcomes.map(([day]) => day);
  await batches.upTo(BATCHES.pilot);
  const scratch = {
    weights: kernel.singles(2 * BATCH),
    line: kernel.singles(2 * BATCH),
    loadings: kernel.doubles(book.outlooks[0].factorVariances.length),
  };
  const contributions = markets
    ? outcomes.map((pilot, p) => new Contributions(kernel, book, p, levels, pilot, scratch))
    : [];
  const most = effort * Math.min(BATCHES.most, CELLS.oneDay / BATCH / book.held.length);
  const contribute = (weights: Float32Array, member: number): void => {
    for (const one of markets && batches.done < effort * BATCHES.contributing + BATCHES.pilot ? contributions : [])
      one.add(batches.batch, weights, member, markets?.[member] as MarketView);
  };
  for (let wanted = 3 * BATCHES.pilot; wanted > batches.done; ) {
    await batches.upTo(wanted, contribute);
    const excess = Math.max(...outcomes.map((one) => worstError(one, levels))) / (PRECISION / Math.sqrt(effort));
    if (excess > 1) wanted = Math.min(batches.done * Math.min(1.2 * excess * excess, 4), most);
  }
  return { outcomes, contributions };
}

/** Each portfolio's returns from the origin to each day. */
export async function laterDays(run: Simulating, book: Book): Promise<readonly (readonly Outcomes[])[]> {
  const horizon = book.jumpChances.length;
  const batches = new Batches(run, book, horizon);
  const affordable = Math.min(CELLS.later / book.held.length, MOST_KEPT / book.portfolios.length) / horizon / BATCH;
  await batches.upTo(Math.max(run.effort * Math.min(affordable, LATER_BATCHES.most), LATER_BATCHES.fewest));
  return batches.outcomes;
}

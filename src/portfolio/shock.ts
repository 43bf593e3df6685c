// What a portfolio does on a day with a given move. That day is not an ordinary one scaled up: a large move makes it likelier
// that volatility was high, and for one series that it was a jump of its own, which says little of the others.

import type { DayOutlook } from "../filter/market/outlook.js";
import { Random } from "../kernel/random.js";
import { commonBelief, type Volatilities } from "../model/market/explanation.js";
import { pause } from "../parallel/tasks.js";
import { logGamma } from "../parts/log-gamma.js";
import type { MarketView } from "./market-beta.js";
import { Outcomes } from "./outcomes.js";
import type { ShockOutcome } from "./results.js";
import { type Book, Revaluation } from "./revaluation.js";
import type { Simulating } from "./simulation.js";

/** A simple return in percent, of the series at `index` or, without one, of the market. */
export interface Shock {
  readonly name: string;
  readonly size: number;
  readonly index?: number;
}

/** For each explanation: the draws of the day's variances that are weighed by the move, and the scenarios made from them. */
const CANDIDATES = 12_000;
const SCENARIOS = 1024;
/** A large move lies far out, so half of the draws of each variance that matters are this much wider. */
const WIDER = { normal: 2.5, freedom: 1.5 };

const logGammaDensity = (x: number, shape: number): number => shape * Math.log(shape * x) - shape * x - logGamma(shape);

/** Draws the variances of a day, with an importance weight. */
class Variances {
  weight = 1;

  constructor(private readonly random: Random) {}

  normal(wide: boolean): number {
    const z = this.random.normal() * (wide && this.random.uniform() < 0.5 ? WIDER.normal : 1);
    if (wide) this.weight *= 2 / (1 + Math.exp(0.5 * z * z * (1 - WIDER.normal ** -2)) / WIDER.normal);
    return z;
  }

  /** e^h times the t's latent scale. */
  noise({ mean, variance, freedom }: Volatilities, place: number, wide: boolean): number {
    const scale = Math.exp(mean[place] + Math.sqrt(variance[place]) * this.normal(wide));
    if (freedom[place] === Infinity) return scale;
    const shape = (wide && this.random.uniform() < 0.5 ? WIDER.freedom : freedom[place]) / 2;
    const latent = this.random.gamma(shape) / shape;
    if (wide)
      this.weight *=
        2 / (1 + Math.exp(logGammaDensity(latent, WIDER.freedom / 2) - logGammaDensity(latent, freedom[place] / 2)));
    return scale / latent;
  }

  jump(chance: number, width: number): number {
    const jumped = chance > 0 && this.random.uniform() < 0.5;
    if (chance > 0) this.weight *= 2 * (jumped ? chance : 1 - chance);
    return jumped ? width : 1;
  }
}

/** Candidates for e^c, each factor's variance and the shocked series' own, with the log of their weight given its move. */
function candidates(
  random: Random,
  outlook: DayOutlook,
  loadings: Float64Array,
  index: number | undefined,
  move: number,
) {
  const { explanation, factorVariances, jumpChances, loadingVariances, sides } = outlook;
  const belief = commonBelief(explanation);
  const shares = loadings.map((loading, k) => loading * loading * factorVariances[k]);
  const largest = shares.indexOf(Math.max(...shares));
  const draw = new Variances(random);
  return Array.from({ length: CANDIDATES }, (_, place) => {
    const { shift, stretch } = sides[place % sides.length];
    draw.weight = 1;
    const common = Math.exp(belief.mean + Math.sqrt(belief.variance) * draw.normal(true));
    const factors = loadings.map(
      (_, k) => common * (k === 0 ? stretch : 1) * draw.noise(explanation.factors, k, k === largest),
    );
    const own =
      index === undefined
        ? 0
        : common *
          (draw.noise(explanation.own, index, true) * draw.jump(jumpChances[index], explanation.own.width[index]) +
            loadingVariances[index]);
    const total = factors.reduce((sum, variance, k) => sum + variance * loadings[k] ** 2, own);
    return {
      common,
      shift,
      factors,
      own,
      total,
      logWeight: Math.log(draw.weight) - 0.5 * (Math.log(total) + (move - shift * (loadings[0] ?? 0)) ** 2 / total),
    };
  });
}

/** Each portfolio's outcome. `book` may look further ahead than the one day that this takes. */
export async function shockOutcomes(
  run: Simulating,
  book: Book,
  markets: readonly MarketView[],
  names: readonly string[],
  shock: Shock,
): Promise<ShockOutcome[]> {
  const { name, size, index } = shock;
  const random = new Random(run.kernel, ...run.stream, "shock", name);
  const batch = new Revaluation(
    run.kernel,
    { ...book, span: (series, step) => Math.min(book.span(series, step), 1) },
    SCENARIOS,
    1,
    random,
  );
  const move = 100 * Math.log1p(size / 100);
  const members: { logEvidence: number; returns: Float32Array[]; moves: number[] }[] = [];
  for (const [member, outlook] of book.outlooks.entries()) {
    const count = outlook.factorVariances.length;
    const loadings =
      index === undefined
        ? markets[member].loadings
        : outlook.explanation.loadings.current.subarray(index * count, (index + 1) * count);
    const all = candidates(random, outlook, loadings, index, move);
    const top = all.reduce((most, { logWeight }) => Math.max(most, logWeight), -Infinity);
    const weights = all.map(({ logWeight }) => Math.exp(logWeight - top));
    const total = weights.reduce((sum, weight) => sum + weight);
    const [common, factors] = [batch.paths.days[0].common.values, batch.paths.days[0].factors.values];
    for (let s = 0, chosen = 0, passed = weights[0]; s < SCENARIOS; s++) {
      while (passed < (total * (s + 0.5)) / SCENARIOS && chosen < CANDIDATES - 1) passed += weights[++chosen];
      // A free draw of the day, with what it lacks of the move shared out by the variances, is a draw given the move.
      const day = all[chosen];
      const free = day.factors.map((variance, k) => (k === 0 ? day.shift : 0) + Math.sqrt(variance) * random.normal());
      const lacking = free.reduce(
        (left, value, k) => left - loadings[k] * value,
        move - Math.sqrt(day.own) * random.normal(),
      );
      common[s] = day.common;
      for (let k = 0; k < count; k++)
        factors[k * SCENARIOS + s] = free[k] + (lacking * day.factors[k] * loadings[k]) / day.total;
    }
    batch.paths.adopt(outlook);
    batch.revalue(member, index === undefined ? undefined : { index, value: move });
    members.push({
      logEvidence: top + Math.log(total),
      returns: batch.returns.map(([day]) => day.values.slice(0, SCENARIOS)),
      moves: batch.holdings.map(({ at }) => run.kernel.call.sumFloats(SCENARIOS, at) / SCENARIOS),
    });
    await pause(run);
  }
  const top = Math.max(...members.map(({ logEvidence }) => logEvidence));
  const evidence = members.map(({ logEvidence }) => Math.exp(logEvidence - top));
  const shares = evidence.map((one) => one / evidence.reduce((sum, other) => sum + other));
  const moveOf = new Map(
    book.held.map((one, slot) => [
      one.index,
      members.reduce((sum, { moves }, member) => sum + shares[member] * moves[slot], 0),
    ]),
  );
  if (index !== undefined) moveOf.set(index, size);
  return book.portfolios.map(({ places, weights }, p) => {
    const outcomes = new Outcomes();
    for (const [member, { returns }] of members.entries())
      outcomes.add(returns[p], new Float32Array(SCENARIOS).fill(shares[member] * members.length));
    const parts = places.map((place, j) => weights[j] * (moveOf.get(place) as number));
    const mean = parts.reduce((sum, part) => sum + part);
    const direct = parts[places.indexOf(index ?? -1)] ?? 0;
    const moves = Object.fromEntries(places.map((place) => [names[place], moveOf.get(place) as number]));
    return {
      name,
      size,
      mean,
      lower: outcomes.quantile(0.05),
      upper: outcomes.quantile(0.95),
      direct,
      rest: mean - direct,
      moves,
    };
  });
}

/** In percent: a price can neither vanish nor triple in a day. */
export const isShockSize = (size: unknown): boolean => typeof size === "number" && size > -100 && size < 200;

import { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import { Random } from "../kernel/random.js";
import type { Task } from "../parallel/tasks.js";

/** The newest factors start from their prior, far from where a crash puts them, so they take more steps. */
const NEWEST_STEPS = 6;
/** As in `assembly/annealing.ts`. */
const MOST_TERMS = 2000;

/**
 * A block of particles over a window of d days. The particles lie side by side in every array. A series' path is kept
 * as its shocks: the first day's h is base + spread × η_0, and η_d leads to the day to come.
 */
export interface Block {
  /** By series. */
  readonly bases: Float64Array;
  /** By series and then day, d + 1 of them. */
  readonly shocks: Float32Array;
  /** By day and then factor: the day before the window, which stays fixed, and then its d days. */
  readonly factors: Float64Array;
  /** Each particle's own α, by factor. */
  readonly alpha: Float64Array;
  /** Each particle's own b and loadings, by series. */
  readonly coefficients: Float32Array;
}

export interface AnnealingInput {
  readonly block: Block;
  readonly stream: readonly (string | number)[];
  /** For each series: μ(1 − φ), φ, σ, ρ, μ_ξ and σ²_ξ. */
  readonly parameters: Float64Array;
  readonly spreads: Float64Array;
  /** For each series and day of the window, the new day last: the return (or NaN), its span and Δλ*. */
  readonly values: Float64Array;
  readonly spans: Float64Array;
  readonly most: Float64Array;
  readonly moves: number;
  /** Whether the window then loses its first day. */
  readonly slide: boolean;
}

/** By series: the new day's h, λ/λ* and log p(r | h, F) before any move, and the next day's h after the moves. */
export interface AnnealingOutput {
  readonly block: Block;
  readonly nodes: Float64Array;
  readonly shares: Float64Array;
  readonly logWeights: Float64Array;
  readonly nextNodes: Float64Array;
}

/** One day of Algorithm 5 for a block: extend each particle from the prior, weigh it, and move its window. */
function anneal(kernel: Kernel, { block, stream, spreads, values, most, moves, slide, ...input }: AnnealingInput) {
  const { call } = kernel;
  const random = new Random(kernel, ...stream);
  const seriesCount = spreads.length;
  const size = block.bases.length / seriesCount;
  const factorCount = block.alpha.length / size;
  const days = values.length / seriesCount;
  const pathLength = (days + 1) * size;
  const cloudLength = factorCount * size;
  const bySeries = (all: Doubles): Doubles[] =>
    Array.from(spreads, (_, i) => all.part((i * all.length) / seriesCount, all.length / seriesCount));
  const [parameters, returns, spans, bases, coefficients] = [
    input.parameters,
    values,
    input.spans,
    block.bases,
    block.coefficients,
  ].map((all) => bySeries(kernel.copyOf(all)));
  const [allShocks, allCounts] = [0, 1].map(() => kernel.doubles(seriesCount * pathLength));
  const [shocks, counts] = [allShocks, allCounts].map(bySeries);
  const factors = kernel.copyOf(block.factors, (days + 1) * cloudLength);
  const [path, proposal, countLikelihoods] = [0, 1, 2].map(() => kernel.doubles(pathLength));
  const [shares, logRatios] = [0, 1].map(() => kernel.doubles(size));
  const candidate = kernel.doubles(cloudLength + size);
  const held = kernel.doubles(cloudLength + size);
  const terms = kernel.doubles(MOST_TERMS);
  const [nodes, newShares, logWeights, nextNodes] = [0, 1, 2, 3].map(() => new Float64Array(seriesCount * size));

  const trace = (i: number, from: Doubles): void =>
    call.tracePaths(size, days + 1, parameters[i].at, bases[i].at, spreads[i], from.at, path.at);
  const setShares = (i: number, day: number): void =>
    call.ownShares(size, factorCount, coefficients[i].at, factors.from((day + 1) * cloudLength), shares.at);
  const row = (all: Doubles, day: number): Float64Array => all.values.subarray(day * size, (day + 1) * size);

  function extend(): void {
    const day = days - 1;
    for (let at = days * cloudLength; at < factors.length; at++) {
      factors.values[at] = block.alpha[at % cloudLength] * factors.values[at - cloudLength] + random.normal();
    }
    for (let i = 0; i < seriesCount; i++) {
      shocks[i].values.set(block.shocks.subarray(i * days * size, (i + 1) * days * size));
      const next = shocks[i].from(days * size);
      const value = values[i * days + day];
      trace(i, shocks[i]);
      setShares(i, day);
      if (Number.isNaN(value)) call.fillNormal(random.at, size, next);
      else
        call.weighNewDay(
          random.at,
          size,
          parameters[i].at,
          value,
          input.spans[i * days + day],
          most[i * days + day],
          path.from(day * size),
          shares.at,
          terms.at,
          logRatios.at,
          next,
        );
      nodes.set(row(path, day), i * size);
      newShares.set(shares.values, i * size);
      logWeights.set(logRatios.values, i * size);
    }
  }

  /** Draws a series' counts, then moves all its shocks by a step that leaves their normal prior as it is. */
  function moveSeries(i: number, stride: number): void {
    trace(i, shocks[i]);
    for (let day = 0; day < days; day++) {
      const cell = i * days + day;
      const at = day * size;
      if (Number.isNaN(values[cell])) continue;
      setShares(i, day);
      call.redrawCounts(
        random.at,
        size,
        parameters[i].at,
        values[cell],
        input.spans[cell],
        most[cell],
        path.from(at),
        shocks[i].from(at + size),
        shares.at,
        terms.at,
        counts[i].from(at),
      );
      call.addCountLikelihood(size, most[cell], shares.at, counts[i].from(at), countLikelihoods.from(at));
    }
    const weigh = (of: Doubles, sign: number): void =>
      call.addWindowLikelihood(
        size,
        days,
        parameters[i].at,
        returns[i].at,
        spans[i].at,
        path.at,
        of.at,
        counts[i].at,
        sign,
        logRatios.at,
      );
    logRatios.values.fill(0);
    weigh(shocks[i], -1);
    call.fillNormal(random.at, pathLength, proposal.at);
    call.combine(pathLength, stride, proposal.at, Math.sqrt(1 - stride * stride), shocks[i].at, 0, proposal.at);
    trace(i, proposal);
    weigh(proposal, 1);
    call.acceptEach(random.at, size, days + 1, logRatios.at, proposal.at, shocks[i].at);
  }

  /** A random-walk step for one day's factors, given the counts and the days on either side. */
  function moveFactors(day: number, stride: number): void {
    const start = (day + 1) * cloudLength;
    const [all, offered, ratios] = [factors.values, candidate.values, logRatios.values];
    ratios.fill(0);
    for (let j = 0; j < cloudLength; j++) {
      const at = start + j;
      const energy = (value: number): number =>
        (value - block.alpha[j] * all[at - cloudLength]) ** 2 +
        (day < days - 1 ? (all[at + cloudLength] - block.alpha[j] * value) ** 2 : 0);
      offered[j] = all[at] + stride * random.normal();
      ratios[j % size] += (energy(all[at]) - energy(offered[j])) / 2;
    }
    offered.fill(0, cloudLength);
    for (let i = 0; i < seriesCount; i++) {
      if (Number.isNaN(values[i * days + day])) continue;
      call.ownShares(size, factorCount, coefficients[i].at, candidate.at, shares.at);
      call.addCountLikelihood(
        size,
        most[i * days + day],
        shares.at,
        counts[i].from(day * size),
        candidate.from(cloudLength),
      );
    }
    const current = row(countLikelihoods, day);
    for (let s = 0; s < size; s++) ratios[s] += offered[cloudLength + s] - current[s];
    held.values.set(all.subarray(start, start + cloudLength));
    held.values.set(current, cloudLength);
    call.acceptEach(random.at, size, factorCount + 1, logRatios.at, candidate.at, held.at);
    all.set(held.values.subarray(0, cloudLength), start);
    current.set(row(held, factorCount));
  }

  function sweep(move: number): void {
    countLikelihoods.values.fill(0);
    for (let i = 0; i < seriesCount; i++) moveSeries(i, move % 2 ? 0.3 : 0.6);
    const stride = (step: number): number => (step % 2 ? 0.6 : 1.8) / Math.sqrt(factorCount);
    for (let step = 1; step < NEWEST_STEPS; step++) moveFactors(days - 1, stride(step + 1));
    for (let day = days - 1; day >= 0; day--) moveFactors(day, stride(move + day));
  }

  function finish(): AnnealingOutput {
    const kept = slide ? pathLength - size : pathLength;
    const next = {
      ...block,
      bases: block.bases.slice(),
      shocks: new Float32Array(seriesCount * kept),
      factors: factors.values.slice(slide ? cloudLength : 0),
    };
    for (let i = 0; i < seriesCount; i++) {
      trace(i, shocks[i]);
      nextNodes.set(row(path, days), i * size);
      next.shocks.set(shocks[i].values.subarray(pathLength - kept), i * kept);
      if (slide) next.bases.set(row(path, 1), i * size);
    }
    return { block: next, nodes, shares: newShares, logWeights, nextNodes };
  }

  extend();
  for (let move = 0; move < moves; move++) sweep(move);
  return finish();
}

export const annealingTask: Task<AnnealingInput, AnnealingOutput> = {
  name: "annealing",
  async run(input, { shouldStop }) {
    await shouldStop();
    return Kernel.lend(async (kernel) => anneal(kernel, input));
  },
};

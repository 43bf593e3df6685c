import type { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import { mean } from "../mcmc/averages.js";

/** As in `assembly/predictive.ts`. */
const BINS = 640;

/** A mixture of normals, whose probabilities, quantiles and scores need no draws. It holds one distribution at a time. */
export class Mixture {
  mean = 0;
  variance = 0;
  /** Where `addToBins` gathers normals for `mixBins`. */
  readonly bins: Doubles;
  private count = 0;
  private closeMeans = false;
  /** The scale of the mixture's middle, which heavy tails do not widen. */
  private core = 1;
  private parts: Doubles[];
  private readonly output: Doubles;

  constructor(private readonly kernel: Kernel) {
    this.bins = kernel.doubles(4 * BINS);
    this.output = kernel.doubles(3);
    this.parts = [0, 1, 2].map(() => kernel.doubles(BINS + 2));
  }

  /** Empties the bins into the mixture, with n normal jumps added with probability `counts[n]`. */
  mixBins(terms: number, counts: Doubles, jumpMean: number, jumpVariance: number): void {
    this.reserve(BINS * terms + 2);
    const [weights, means, sds] = this.parts.map(({ at }) => at);
    this.count = this.kernel.call.mixBins(this.bins.at, terms, counts.at, jumpMean, jumpVariance, weights, means, sds);
    this.closeMeans = false;
    this.measure();
  }

  /** Equally likely sides, each of normals around its `shift`, from pairs of a weight and a variance over the mixture's own `variance`. */
  setSides(sides: readonly { readonly pairs: Float64Array; readonly shift: number }[], variance: number): void {
    const [weights, means, sds] = [this.parts[0].values, this.parts[1].values, this.parts[2].values];
    let j = 0;
    for (const { pairs, shift } of sides) {
      for (let at = 0; at < pairs.length; at += 2, j++) {
        weights[j] = pairs[at];
        means[j] = shift;
        sds[j] = Math.sqrt(pairs[at + 1] * variance);
      }
    }
    [weights[j], means[j], sds[j]] = [0, 0, 1];
    this.count = j + (j % 2);
    this.closeMeans = true;
    this.measure();
    // The shifts cancel. The mixture lacks the far end of heavy tails, which can hold much of the variance.
    this.mean = 0;
    this.variance = variance;
  }

  /** Adds a constant to what `mixBins` made. */
  shift(change: number): void {
    const means = this.parts[1].values;
    for (let j = 0; j < this.count; j++) means[j] += change;
    this.mean += change;
  }

  /** The even mixture of `members`: the only one of them, or else this. */
  blend(members: readonly Mixture[]): Mixture {
    if (members.length === 1) return members[0];
    this.reserve(members.reduce((sum, { count }) => sum + count, 0));
    this.count = 0;
    for (const { parts, count } of members) {
      for (const [place, { values }] of parts.entries())
        this.parts[place].values.set(values.subarray(0, count), this.count);
      this.count += count;
    }
    this.closeMeans = false;
    this.measure();
    this.variance = mean(members.map((one) => one.variance + (one.mean - this.mean) ** 2));
    return this;
  }

  private reserve(room: number): void {
    if (this.parts[0].length < room) this.parts = [0, 1, 2].map(() => this.kernel.doubles(2 * room));
  }

  private measure(): void {
    const [weights, means, sds] = [this.parts[0].values, this.parts[1].values, this.parts[2].values];
    const total = this.kernel.call.sum(this.count, this.parts[0].at);
    let [sum, squares, height] = [0, 0, 0];
    for (let j = 0; j < this.count; j++) {
      weights[j] /= total;
      sum += weights[j] * means[j];
      squares += weights[j] * (means[j] ** 2 + sds[j] ** 2);
      height += weights[j] / sds[j];
    }
    this.mean = sum;
    this.variance = squares - sum * sum;
    this.core = 1 / height;
  }

  /** P(X ≤ x), the density at x, and E max(x − X, 0). The next call overwrites them. */
  private at(x: number): Float64Array {
    const [weights, means, sds] = this.parts;
    this.kernel.call.mixtureAt(this.count, weights.at, means.at, sds.at, x, this.output.at);
    return this.output.values;
  }

  probabilityBelow(x: number): number {
    return Math.min(1, this.at(x)[0]);
  }

  /** By Newton's method on the log odds, kept within the bounds found so far. */
  quantile(probability: number): number {
    const target = Math.log(probability / (1 - probability));
    let [low, high] = [-Infinity, Infinity];
    let x = this.mean + 0.6 * target * this.core;
    for (let round = 0; round < 200; round++) {
      const values = this.at(x);
      const [below, above] = [values[0], 1 - values[0]];
      const step = ((target - Math.log(below / above)) * below * above) / values[1];
      if (Math.abs(step) < 1e-4 * this.core) return x + step;
      if (below < probability) low = x;
      else high = x;
      const reach = Math.abs(x - this.mean) + this.core;
      if (Math.abs(step) < reach && x + step > low && x + step < high) x += step;
      else x = high - low < Infinity ? (low + high) / 2 : x + Math.sign(probability - below) * reach;
    }
    return x;
  }

  /** E(X | X ≤ quantile), where `quantile` is the one at `probability`. */
  meanBelow(quantile: number, probability: number): number {
    return quantile - this.at(quantile)[2] / probability;
  }

  /** E|X − y| − ∫F(1 − F). */
  crps(observed: number): number {
    const [weights, means, sds] = this.parts;
    const spread = this.closeMeans
      ? this.kernel.call.closeSpread(this.count, weights.at, means.at, sds.at)
      : this.spread();
    return 2 * this.at(observed)[2] - (observed - this.mean) - spread;
  }

  /** ∫F(1 − F), as a sum over x = mean + core × sinh t, which follows both middle and tails. */
  private spread(): number {
    const step = 0.25;
    let spread = 0;
    for (const side of [-1, 1]) {
      for (let t = step / 2, term = 1; t < 15 && term > 1e-7; t += step) {
        const below = this.at(this.mean + side * this.core * Math.sinh(t))[0];
        term = below * (1 - below) * Math.cosh(t);
        spread += term * step * this.core;
      }
    }
    return spread;
  }
}

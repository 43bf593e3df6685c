import { mean, variance } from "../mcmc/averages.js";

/** A figure from scenarios, with its standard error. */
export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** The window of tail probability, on each side and as a share of the level, over which the density at a quantile is taken. */
export const WINDOW = 0.3;
const LOW_WORD = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;

/** Simulated returns with importance weights, in independent batches of equal size whose spread gives the errors. */
export class Outcomes {
  private readonly batches: { returns: Float32Array; weights: Float32Array }[] = [];
  private sorted: { returns: Float64Array; below: Float64Array } | null = null;

  /** `weights` is kept, not copied. */
  add(returns: Float32Array, weights: Float32Array): void {
    this.batches.push({ returns: returns.slice(), weights });
    this.sorted = null;
  }

  /** The return that is undercut with this probability. */
  quantile(probability: number): number {
    this.sorted ??= this.sort();
    const { returns, below } = this.sorted;
    // Each tail is counted from its own end, where the weights are small and precise.
    const total = below[below.length - 1];
    const size = returns.length;
    const target =
      probability < 0.5 ? probability * size : probability > 0.5 ? total - (1 - probability) * size : total / 2;
    let [low, high] = [0, size - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (below[middle] < target) low = middle + 1;
      else high = middle;
    }
    return returns[low];
  }

  moments(): { mean: number; sd: Estimate } {
    const sums = this.batches.map(({ returns, weights }) => {
      let [first, second] = [0, 0];
      for (let s = 0; s < returns.length; s++) {
        first += weights[s] * returns[s];
        second += weights[s] * returns[s] * returns[s];
      }
      return [first / returns.length, second / returns.length];
    });
    const [centre, square] = [0, 1].map((power) => estimate(sums.map((sum) => sum[power])));
    const sd = Math.sqrt(Math.max(square.value - centre.value ** 2, 0));
    return { mean: centre.value, sd: { value: sd, error: sd > 0 ? square.error / (2 * sd) : 0 } };
  }

  /** The value at risk and the expected shortfall, as positive losses. */
  tail(level: number): Record<"valueAtRisk" | "expectedShortfall", Estimate> {
    const edge = this.quantile(level);
    const sums = this.batches.map(({ returns, weights }) => {
      let [share, beyond] = [0, 0];
      for (let s = 0; s < returns.length; s++) {
        if (returns[s] > edge) continue;
        share += weights[s];
        beyond += weights[s] * (edge - returns[s]);
      }
      return [share / returns.length, beyond / returns.length / level];
    });
    const [share, beyond] = [0, 1].map((place) => estimate(sums.map((sum) => sum[place])));
    const sparsity = (this.quantile(level * (1 + WINDOW)) - this.quantile(level * (1 - WINDOW))) / (2 * WINDOW * level);
    return {
      valueAtRisk: { value: 0 - edge, error: share.error * sparsity },
      expectedShortfall: { value: beyond.value - edge, error: beyond.error },
    };
  }

  /** A float leaves the low 29 bits of a double free. They carry each return's place through the native sort. */
  private sort(): { returns: Float64Array; below: Float64Array } {
    const width = this.batches[0].returns.length;
    const returns = new Float64Array(width * this.batches.length);
    const words = new Uint32Array(returns.buffer);
    for (const [batch, one] of this.batches.entries()) returns.set(one.returns, batch * width);
    for (let s = 0; s < returns.length; s++) words[2 * s + LOW_WORD] |= s;
    returns.sort();
    const below = new Float64Array(returns.length);
    for (let s = 0, sum = 0; s < returns.length; s++) {
      const place = words[2 * s + LOW_WORD] & 0x1fffffff;
      words[2 * s + LOW_WORD] ^= place;
      sum += this.batches[Math.floor(place / width)].weights[place % width];
      below[s] = sum;
    }
    return { returns, below };
  }
}

/** The mean of independent values, with its standard error. */
export function estimate(values: readonly number[]): Estimate {
  return { value: mean(values), error: values.length > 1 ? Math.sqrt(variance(values) / values.length) : 0 };
}

import { type Phase, recency } from "./adaptation.js";
import { mean, variance } from "./averages.js";
import type { SeriesState } from "./series.js";
import type { SeriesResult } from "./series-record.js";

/** The weight of the newest value in a short moving average. */
const SMOOTHING = 0.05;

/** The autocorrelation time of a quantity, from how much of its variance is left in a short moving average of it. */
class Memory {
  private started = 0;
  private mean = 0;
  private smooth = 0;
  private variance = 0;
  private smoothVariance = 0;

  add(value: number, phase: Phase): void {
    const weight = this.started ? recency(phase) : 1;
    this.mean += weight * (value - this.mean);
    this.smooth += (this.started ? SMOOTHING : 1) * (value - this.smooth);
    this.variance += weight * ((value - this.mean) ** 2 - this.variance);
    this.smoothVariance += weight * ((this.smooth - this.mean) ** 2 - this.smoothVariance);
    this.started = 1;
  }

  /** For an AR(1) with correlation ρ, the share left is a/(2 − a) × (1 + q)/(1 − q), with q = ρ(1 − a) and a the smoothing. */
  get time(): number {
    const odds = ((this.smoothVariance / this.variance) * (2 - SMOOTHING)) / SMOOTHING || 1;
    const correlation = Math.min((odds - 1) / (odds + 1) / (1 - SMOOTHING), 0.999);
    return (1 + correlation) / (1 - correlation);
  }
}

/**
 * Autocorrelation times as the spread between several short chains' means implies them, which shows modes that no one chain has
 * left. Both are sums over two quantities, and 0 if there are too few chains to tell. `ridge` is for the trade of quick volatility
 * against wide jumps, which repeats speed up. `modes` is for any difference, such as the jumps' sign, which takes a leap.
 */
export function timesBetween(chains: readonly SeriesResult["traces"][]): { ridge: number; modes: number } {
  const time = (name: keyof SeriesResult["traces"], scale: (value: number) => number): number => {
    const draws = chains.map((traces) => Array.from(traces[name] as Float32Array, scale));
    return (chains.length > 2 && (draws[0].length * variance(draws.map(mean))) / variance(draws.flat())) || 0;
  };
  const [sigma, width] = [time("sigma", Math.log), time("jump_sd", Math.log)];
  return {
    ridge: sigma + width,
    modes: sigma + Math.max(width, time("jump_mean", Number), time("jump_count", Math.sqrt)),
  };
}

/** The autocorrelation times to aim for, in sweeps, and the most repeats. The jump steps are by far the cheaper. */
const VOLATILITY = { time: 6, most: 8 };
const JUMPS = { time: 6, most: 16 };

/**
 * With a search, its `ridge` time counts for this share. Both ways to measure miss most of a very long time, so the rounds grow
 * faster than they do. These and `LEAPS` were set on the STOXX 600 from 2017 to 2020 and from 2021 to 2024.
 */
const SEARCHED = { share: 1 / 8, time: 5, power: 1.3, most: 12 };

/** A series leaps if its `modes` time is above `time`: in every other sweep, with three tries. */
export const LEAPS = { time: 60, every: 2, tries: 3 };

function repeats(time: number, limits: typeof JUMPS): number {
  return Math.min(Math.max(Math.round(time / limits.time), 1), limits.most);
}

/**
 * How often a sweep repeats its steps for one series. A few series mix ten times more slowly than the rest, as when their
 * large moves fit both jumps and quick volatility. The warm-up finds them, and fixes the repeats before its end.
 */
export class Effort {
  /** Rounds of the jump steps and the volatility step in a sweep, and runs of the jump steps in a round. */
  rounds = 1;
  jumpRuns = 1;
  private readonly sigma = new Memory();
  private readonly jumpMean = new Memory();
  private readonly jumpVariance = new Memory();
  private readonly jumpCount = new Memory();

  watch(state: SeriesState, jumpCount: number, phase: Phase): void {
    this.sigma.add(Math.log(state.volatility.sigma), phase);
    this.jumpMean.add(state.jumpMean, phase);
    this.jumpVariance.add(Math.log(state.jumpVariance), phase);
    this.jumpCount.add(Math.sqrt(jumpCount), phase);
  }

  /** `between` is the `ridge` time between a search's scouts, if there was one. */
  settle(between = 0): void {
    const jumpTime = Math.max(this.jumpMean.time, this.jumpVariance.time, this.jumpCount.time);
    const searched = (Math.max(this.sigma.time, jumpTime) + SEARCHED.share * between) / SEARCHED.time;
    this.rounds =
      between > 0
        ? Math.min(Math.max(Math.round(searched ** SEARCHED.power), 1), SEARCHED.most)
        : repeats(this.sigma.time, VOLATILITY);
    this.jumpRuns = Math.ceil(repeats(jumpTime, JUMPS) / this.rounds);
  }
}

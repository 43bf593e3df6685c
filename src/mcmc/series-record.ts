import type { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import type { ParameterName, Parts } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import type { Jumps } from "../parts/returns.js";
import { pathDrawsOf } from "./rounds.js";
import type { Series } from "./series.js";

type Traced = ParameterName | "lastPath" | "averageVolatility";

/** What one chain found for one series. Arrays over days start at its first observation, and are empty if the model lacks them. */
export interface SeriesResult {
  /** One value a kept draw. */
  readonly traces: { readonly [Name in Traced]?: Float32Array };
  /** The mean and variance of h, and the mean of e^(h/2). */
  readonly pathMean: Float32Array;
  readonly pathVariance: Float32Array;
  readonly volatility: Float32Array;
  /** The means of 1{n ≥ 1}, of the day's total jump, and of λ/λ*. */
  readonly jumpProbability: Float32Array;
  readonly jumpTotal: Float32Array;
  readonly share: Float32Array;
  /** The draws of e^(h/2) that `pathDraws` asks for. */
  readonly paths: readonly Float32Array[];
}

/** One series' kept draws: every value of its parameters, and running sums of its paths. */
export class SeriesRecord {
  readonly traces: { [Name in Traced]?: Float32Array } = {};
  readonly sums: Record<"path" | "squares" | "volatility" | "hits" | "totals" | "shares", Doubles>;
  readonly paths: readonly Float32Array[];
  private readonly pathDraws: readonly number[];

  constructor(
    private readonly kernel: Kernel,
    private readonly series: Series,
    private readonly settings: Settings,
    private readonly parts: Parts,
  ) {
    const hasVolatility = parts.errors !== undefined;
    const hasJumps = parts.jumps !== undefined;
    const trace = (present: boolean, ...names: Traced[]): void => {
      for (const name of present ? names : []) this.traces[name] = new Float32Array(settings.draws);
    };
    trace(
      hasVolatility,
      "mu",
      "phi",
      "sigma",
      "lastPath",
      "averageVolatility",
      ...parts.extras.map(({ name }) => name),
      ...parts.terms,
    );
    trace(hasJumps, "jump_mean", "jump_sd", "jump_count");
    this.pathDraws = pathDrawsOf(settings);
    this.paths = this.pathDraws.map(() => new Float32Array(series.data.values.length));
    const byDay = (present: boolean): Doubles => kernel.doubles(present ? series.size : 0);
    this.sums = {
      path: byDay(hasVolatility),
      squares: byDay(hasVolatility),
      volatility: byDay(hasVolatility),
      hits: byDay(hasJumps),
      totals: byDay(hasJumps),
      shares: byDay(parts.hasFactors),
    };
  }

  /** `offset` is h less the stored path. */
  addVolatility(draw: number, offset: number, scratch: Doubles): void {
    const { call } = this.kernel;
    const { size, data, path, precision, state } = this.series;
    const { volatility } = state;
    const { sums } = this;
    const days = data.values.length;
    call.recordPath(size, path.at, precision.at, offset, sums.path.at, sums.squares.at, sums.volatility.at, scratch.at);
    this.put("mu", draw, volatility.level + offset);
    this.put("phi", draw, volatility.persistence);
    this.put("sigma", draw, volatility.sigma);
    for (const { name, key } of this.parts.extras) this.put(name, draw, volatility[key]);
    this.put("lastPath", draw, path.values[days - 1] + offset);
    this.put("averageVolatility", draw, call.sum(days, scratch.at) / days);
    for (const [place, name] of this.parts.terms.entries()) this.put(name, draw, state.coefficients[place]);
    this.paths[this.pathDraws.indexOf(draw)]?.set(scratch.values.subarray(0, days));
  }

  addJumps(draw: number, { length, days, totals, count }: Jumps): void {
    const { jumpMean, jumpVariance } = this.series.state;
    this.kernel.call.recordJumps(length, days.at, totals.at, this.sums.hits.at, this.sums.totals.at);
    this.put("jump_mean", draw, jumpMean);
    this.put("jump_sd", draw, Math.sqrt(jumpVariance));
    this.put("jump_count", draw, count);
  }

  addShares(shares: Doubles): void {
    const { at } = this.sums.shares;
    this.kernel.call.combine(this.series.size, 1, at, 1, shares.at, 0, at);
  }

  result(): SeriesResult {
    const { sums } = this;
    const { draws } = this.settings;
    const byDay = ({ values }: Doubles, mean = (t: number): number => values[t] / draws): Float32Array =>
      new Float32Array(Math.min(values.length, this.series.data.values.length)).map((_, t) => mean(t));
    return {
      traces: this.traces,
      pathMean: byDay(sums.path),
      pathVariance: byDay(sums.path, (t) =>
        Math.max(sums.squares.values[t] / draws - (sums.path.values[t] / draws) ** 2, 0),
      ),
      volatility: byDay(sums.volatility),
      jumpProbability: byDay(sums.hits),
      jumpTotal: byDay(sums.totals),
      share: byDay(sums.shares),
      paths: this.paths,
    };
  }

  private put(name: Traced, draw: number, value: number): void {
    const trace = this.traces[name];
    if (trace) trace[draw] = value;
  }
}

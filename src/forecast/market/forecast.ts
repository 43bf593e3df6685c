// Each series' forecast under `market`. A day's return comes from the law of its variance, with no draws. A sum of returns is
// normal given the paths of all volatilities, so only those are simulated.
import type { DayOutlook } from "../../filter/market/outlook.js";
import { PATHS_PER_PARTICLE } from "../../filter/run-filter.js";
import type { Kernel } from "../../kernel/kernel.js";
import { Random } from "../../kernel/random.js";
import { ProgressMeter } from "../../parallel/progress.js";
import { pause } from "../../parallel/tasks.js";
import type { Fit } from "../../posterior/fit.js";
import type { Mixture } from "../mixture.js";
import type { CheckedOptions, ForecastOptions } from "../options.js";
import type { Forecasted, ReturnForecast } from "../results.js";
import { blankForecast, recordForecast } from "../return-outlook.js";
import type { Outlook } from "../targets.js";
import { nextCovariance } from "./covariance.js";
import { DayForecast, quietVolatility } from "./day-forecast.js";
import { daysAhead, reachOrigin } from "./origin.js";
import { MarketPaths } from "./paths.js";

/** A fifth of the range of log variances that the bins of `assembly/predictive.ts` cover. */
const STRETCH = 16;

/** The probability that exactly 0, 1, 2, … of the series jump. Under one explanation they do so independently. */
function seriesJumping(outlooks: readonly DayOutlook[], trading: readonly Outlook[]): Float64Array {
  const mixed = new Float64Array(trading.length + 1);
  for (const { jumpChances } of outlooks) {
    const counts = new Float64Array(mixed.length).fill(1, 0, 1);
    let most = 0;
    for (const { index } of trading) {
      if (counts[most] > 1e-16) most++;
      for (let n = most; n >= 0; n--) counts[n] += jumpChances[index] * ((n > 0 ? counts[n - 1] : 0) - counts[n]);
    }
    for (let n = 0; n <= most; n++) mixed[n] += counts[n] / outlooks.length;
  }
  return mixed.slice(0, mixed.findLastIndex((probability) => probability > 1e-9) + 1);
}

/** Sums of a series' returns, as mixtures of normals over simulated paths of every explanation. */
class Sums {
  private readonly paths: readonly MarketPaths[];
  private readonly arrays;
  private readonly scratch;
  private readonly noJumps;

  constructor(
    private readonly kernel: Kernel,
    private readonly outlooks: readonly DayOutlook[],
    horizon: number,
    pathCount: number,
    private readonly random: Random,
  ) {
    const count = 16 * Math.ceil(pathCount / outlooks.length / 16);
    this.paths = outlooks.map((outlook) => {
      const paths = new MarketPaths(kernel, count, horizon, outlook.factorVariances.length, random);
      paths.drawShared(outlook, false);
      return paths;
    });
    const [means, variances, logs, weights] = [0, 1, 2, 3].map(() => kernel.doubles(count * outlooks.length));
    weights.values.fill(1 / weights.length);
    this.arrays = { means, variances, logs, weights };
    this.scratch = kernel.singles(count);
    this.noJumps = kernel.copyOf([1]);
  }

  start(index: number, ...stream: (string | number)[]): void {
    this.random.restart(...stream);
    for (const paths of this.paths) paths.startSeries(index);
    for (const { values } of [this.arrays.means, this.arrays.variances]) values.fill(0);
  }

  /** `chances` of a jump are by explanation. */
  addDay(step: number, span: number, chances: readonly number[]): void {
    const { call } = this.kernel;
    const { means, variances } = this.arrays;
    for (const [member, paths] of this.paths.entries()) {
      const { count, loadings } = paths;
      const day = paths.days[step];
      const [first = 0, correlation = 0] = [
        loadings.values[0],
        this.outlooks[member].explanation.factors.correlation[0],
      ];
      paths.stepSeries(step, chances[member]);
      call.applyLoadings(count, loadings.length, 0, count, loadings.at, true, day.factorVariances.at, this.scratch.at);
      // Given its volatility's path, the part of the market's move that leverage explains is a mean.
      if (correlation !== 0)
        call.addScaled(count, -((first * correlation) ** 2), day.factorVariances.at, this.scratch.at);
      call.addFloats(count, paths.ownVariances.at, this.scratch.at);
      call.addToDoubles(count, span, this.scratch.at, variances.from(member * count));
      call.addToDoubles(count, Math.sqrt(span) * first, day.foretold.at, means.from(member * count));
    }
  }

  /** Paths are merged in bins of their log variance. Means differ too, so paths go to one of five stretches of bins by theirs. */
  set(mixture: Mixture): void {
    const { call } = this.kernel;
    const { means, variances, logs, weights } = this.arrays;
    const count = logs.length;
    call.vectorLog(count, variances.at, logs.at);
    const centre = call.sum(count, logs.at) / count;
    const sd = Math.sqrt(call.dot(count, means.at, means.at) / count) || 1;
    const [places, shifts] = [logs.values, means.values];
    for (let s = 0; s < count; s++) {
      const stretch = Math.max(-2, Math.min(2, Math.round((1.1 * shifts[s]) / sd)));
      places[s] = STRETCH * stretch + Math.max(-0.49 * STRETCH, Math.min(0.49 * STRETCH, places[s] - centre));
    }
    call.addToBins(count, logs.at, variances.at, means.at, weights.at, 0, 1, mixture.bins.at);
    mixture.mixBins(1, this.noJumps, 0, 0);
  }
}

export async function marketForecast(
  kernel: Kernel,
  fit: Fit,
  options: ForecastOptions,
  checked: CheckedOptions,
): Promise<Forecasted> {
  const { settings, horizon, riskLevels } = checked;
  const origin = await reachOrigin(kernel, fit, { ...options, ...checked });
  const { timeline, outlooks: live, filter } = origin;
  const { names } = timeline.panel;
  const first = filter.outlooks();
  const meter = new ProgressMeter("forecasting", 2 * horizon * live.length, options.onProgress);
  const day = new DayForecast(kernel, first.length, fit.settings.factors);
  const series = live.map(({ index, spans }) => ({
    name: names[index],
    trades: spans.map((span) => span > 0),
    daily: blankForecast(horizon, riskLevels),
    cumulative: blankForecast(horizon, riskLevels),
  }));
  const jumping: Float64Array[] = [];
  const chances: Float64Array[][] = [];
  for (const outlooks of daysAhead(origin, horizon)) {
    const step = chances.push(outlooks.map(({ jumpChances }) => jumpChances)) - 1;
    day.setDay(outlooks);
    for (const [place, { index, spans }] of live.entries()) {
      if (spans[step] === 0) continue;
      const scale = Math.sqrt(spans[step]);
      const chance = chances[step].reduce((sum, all) => sum + all[index], 0) / outlooks.length;
      day.set({ places: [index], weights: [scale] });
      recordForecast(
        series[place].daily,
        step,
        day.mixture,
        riskLevels,
        scale * quietVolatility(outlooks, index),
        chance,
      );
    }
    jumping.push(
      seriesJumping(
        outlooks,
        live.filter(({ spans }) => spans[step] > 0),
      ),
    );
    meter.add(live.length);
    await pause(options);
  }

  const stream = [settings.seed, "forecast", timeline.rows];
  const sums = new Sums(kernel, first, horizon, PATHS_PER_PARTICLE * settings.particles, new Random(kernel, ...stream));
  for (const [place, { index, spans }] of live.entries()) {
    const { daily, cumulative } = series[place];
    let [days, quiet, variance, calm] = [0, 0, 0, 1];
    sums.start(index, ...stream, "series", names[index]);
    for (const [step, span] of spans.entries()) {
      if (horizon > 1)
        sums.addDay(
          step,
          span,
          chances[step].map((all) => all[index]),
        );
      if (span > 0) days++;
      quiet += daily.volatility[step] ** 2;
      variance += daily.sd[step] ** 2;
      calm *= 1 - daily.jumpProbability[step];
      if (span > 0 && days > 1) {
        sums.set(day.mixture);
        recordForecast(cumulative, step, day.mixture, riskLevels, Math.sqrt(quiet), 1 - calm);
        // Returns are uncorrelated, so neither of these needs the paths, whose heavy tails are noisy.
        cumulative.mean[step] = 0;
        cumulative.sd[step] = Math.sqrt(variance);
      } else if (days > 0) copyStep(span > 0 ? daily : cumulative, span > 0 ? step : step - 1, cumulative, step);
    }
    meter.add(horizon);
    await pause(options);
  }
  return {
    ...origin,
    series,
    seriesJumping: filter.predictors && jumping,
    covariance: nextCovariance(kernel, first, names, live),
  };
}

function copyStep(source: ReturnForecast, from: number, target: ReturnForecast, to: number): void {
  const figures = Object.values(source).flat();
  for (const [place, figure] of Object.values(target).flat().entries()) figure[to] = figures[place][from];
}

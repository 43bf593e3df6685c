import type { Workspace } from "../filter/workspace.js";
import type { Random } from "../kernel/random.js";
import { mean } from "../mcmc/averages.js";
import { Mixture } from "./mixture.js";
import type { ReturnForecast, SeriesFigures } from "./results.js";
import { type SeriesAhead, Walk } from "./walk.js";

export const PROBABILITIES = [0.01, 0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975, 0.99];

/** Forecasts one series after another, as the even mixture of its forecasts under some `models`. */
export class ReturnOutlook {
  private readonly walks: readonly Walk[];
  private readonly mixture: Mixture;

  constructor(
    space: Workspace,
    models: number,
    pathsEach: number,
    private readonly riskLevels: readonly number[],
    private readonly onGrid: boolean,
  ) {
    this.walks = Array.from({ length: models }, () => new Walk(space, pathsEach));
    this.mixture = new Mixture(space.kernel);
  }

  /** `spans` are as in `Outlook`. */
  forecast(aheads: readonly SeriesAhead[], spans: readonly number[], random: Random): SeriesFigures {
    const { walks } = this;
    const [daily, cumulative] = [0, 1].map(() => blankForecast(spans.length, this.riskLevels));
    const first = spans.findIndex((span) => span > 0);
    for (const [member, walk] of walks.entries()) walk.start(aheads[member]);
    for (const [step, span] of spans.entries()) {
      if (step > 0) for (const walk of walks) walk.nextDay(this.onGrid ? undefined : random);
      if (step < first) continue;
      if (span > 0) {
        for (const walk of walks) walk.setDay(step, span, step === first ? random : undefined);
        for (const forecast of step === first ? [daily, cumulative] : [daily]) this.record(forecast, step);
      }
      for (const walk of walks) walk.extendPaths(span, random);
      if (span === 0) for (const figure of Object.values(cumulative).flat()) figure[step] = figure[step - 1];
      if (span === 0 || step === first) continue;
      for (const walk of walks) walk.setSum(step);
      this.record(cumulative, step);
      // Means add up, and so do variances when there are no jumps. Neither then needs the paths, whose heavy tails are noisy.
      const centre = mean(walks.map(({ sums }) => sums.mean));
      cumulative.mean[step] = centre;
      if (aheads[0].series.jumpVariance === 0)
        cumulative.sd[step] = Math.sqrt(mean(walks.map(({ sums }) => sums.variance + (sums.mean - centre) ** 2)));
    }
    return { name: aheads[0].series.name, trades: spans.map((span) => span > 0), daily, cumulative };
  }

  private record(forecast: ReturnForecast, step: number): void {
    const { walks } = this;
    const [volatility, chance] = [
      mean(walks.map((walk) => walk.volatility)),
      mean(walks.map((walk) => walk.jumpProbability)),
    ];
    const mixed = this.mixture.blend(walks.map(({ predictive }) => predictive));
    recordForecast(forecast, step, mixed, this.riskLevels, volatility, chance);
  }
}

export function blankForecast(horizon: number, riskLevels: readonly number[]): ReturnForecast {
  const blank = (): Float64Array => new Float64Array(horizon);
  return {
    volatility: blank(),
    mean: blank(),
    sd: blank(),
    quantiles: PROBABILITIES.map(blank),
    valueAtRisk: riskLevels.map(blank),
    expectedShortfall: riskLevels.map(blank),
    jumpProbability: blank(),
  };
}

/** Enters the figures of one step from its predictive distribution. */
export function recordForecast(
  forecast: ReturnForecast,
  step: number,
  predictive: Mixture,
  riskLevels: readonly number[],
  volatility: number,
  jumpProbability: number,
): void {
  forecast.volatility[step] = volatility;
  forecast.mean[step] = predictive.mean;
  forecast.sd[step] = Math.sqrt(predictive.variance);
  forecast.jumpProbability[step] = jumpProbability;
  for (const [place, probability] of PROBABILITIES.entries())
    forecast.quantiles[place][step] = predictive.quantile(probability);
  for (const [place, level] of riskLevels.entries()) {
    const quantile = forecast.quantiles[PROBABILITIES.indexOf(level)]?.[step] ?? predictive.quantile(level);
    forecast.valueAtRisk[place][step] = -quantile;
    forecast.expectedShortfall[place][step] = -predictive.meanBelow(quantile, level);
  }
}

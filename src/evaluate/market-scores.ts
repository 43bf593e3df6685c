// Scores the one-day forecasts of `market`: of each series, of all together, and of portfolios.

import type { Timeline } from "../filter/days.js";
import { MarketFilter } from "../filter/market/filter.js";
import { type DayOutlook, mixedCovariance } from "../filter/market/outlook.js";
import type { FilterSettings } from "../filter/options.js";
import { seriesDoubts } from "../forecast/doubts.js";
import { DayForecast } from "../forecast/market/day-forecast.js";
import type { ForecastOptions } from "../forecast/options.js";
import type { Kernel } from "../kernel/kernel.js";
import { checkEvents } from "../model/market/settings.js";
import { ProgressMeter, type RunControls } from "../parallel/progress.js";
import { pause } from "../parallel/tasks.js";
import { scoreDay } from "../portfolio/day-risk.js";
import type { Portfolio } from "../portfolio/holdings.js";
import { CovarianceJudge } from "./covariance-scores.js";
import type { PortfolioScores, Scores } from "./results.js";
import { blankDays, blankPortfolioScores, blankScores, heldOn, recordReturn } from "./score-sheets.js";

export interface MarketScoring {
  readonly settings: FilterSettings;
  readonly portfolios: readonly Portfolio[];
  readonly riskLevels: readonly number[];
}

function scorePortfolio(
  forecast: DayForecast,
  outlooks: readonly DayOutlook[],
  timeline: Timeline,
  row: number,
  portfolio: Portfolio,
  sheet: PortfolioScores,
): void {
  const held = heldOn(timeline, portfolio, row);
  if (!held) return;
  const day = row - timeline.fitted;
  const scales = held.places.map((index) => Math.sqrt(timeline.span(index, row)));
  const exposure = { places: held.places, weights: held.weights.map((weight, j) => weight * scales[j]) };
  const scored = scoreDay(forecast, outlooks, exposure, scales, held.result, sheet.riskLevels);
  sheet.returns[day] = held.result;
  sheet.logScore[day] = scored.logScore;
  sheet.pit[day] = scored.pit;
  for (const name of ["valueAtRisk", "expectedShortfall"] as const) {
    for (const [place, value] of scored[name].entries()) sheet[name][place][day] = value;
  }
}

/** Each chain's explanation is one replicate. */
export async function scoreMarket(
  kernel: Kernel,
  timeline: Timeline,
  { settings, portfolios, riskLevels }: MarketScoring,
  options: RunControls & Pick<ForecastOptions, "events">,
): Promise<Scores> {
  const { fit, fitted, panel } = timeline;
  const days = timeline.rows - fitted;
  const filter = new MarketFilter(kernel, timeline, settings, {
    events: checkEvents(options.events ?? [], panel.dates),
  });
  const members = filter.explanations.length;
  const forecast = new DayForecast(kernel, members, fit.settings.factors);
  const covariances = new CovarianceJudge(kernel, panel.names.length, members * fit.settings.factors);
  const series = panel.names.map((name) => blankScores(name, days, members));
  const sheets = portfolios.map(({ name }) => blankPortfolioScores(name, days, riskLevels));
  const [jointLogScore, ...jointReplicates] = Array.from({ length: members + 1 }, () => new Float64Array(days));
  const covariance = { gaussianLogScore: blankDays(days), minVarianceReturn: blankDays(days) };
  const meter = new ProgressMeter("scoring", days, options.onProgress);
  for (let day = 0, row = fitted; day < days; day++, row++) {
    const outlooks = filter.outlooks();
    const { values, spans } = timeline.day(row);
    forecast.setDay(outlooks);
    for (const [index, scores] of series.entries()) {
      if (Number.isNaN(values[index])) continue;
      forecast.set({ places: [index], weights: [Math.sqrt(spans[index])] });
      const { mixed, members: each } = forecast.logDensities(values[index]);
      const chance = outlooks.reduce((sum, { jumpChances }) => sum + jumpChances[index], 0) / members;
      recordReturn(scores, day, forecast.mixture, panel.values[index][row], mixed, chance);
      for (const [member, logScore] of each.entries()) scores.replicates[member][day] = logScore;
    }
    for (const [p, portfolio] of portfolios.entries())
      scorePortfolio(forecast, outlooks, timeline, row, portfolio, sheets[p]);
    if (!values.every(Number.isNaN)) {
      const { logScore, minVarianceReturn } = covariances.score(
        mixedCovariance(outlooks, spans),
        values.map((_, index) => timeline.observations.values[index][row]),
      );
      covariance.gaussianLogScore[day] = logScore;
      covariance.minVarianceReturn[day] = minVarianceReturn;
    }
    const step = filter.observe(outlooks);
    // On a day without returns the draws only estimate 1.
    for (const [place, sheet] of values.every(Number.isNaN) ? [] : [jointLogScore, ...jointReplicates].entries())
      sheet[day] = place === 0 ? step.logDensity : step.logDensities[place - 1];
    for (const [index, scores] of series.entries()) if (!Number.isNaN(values[index])) scores.ess[day] = step.ess;
    meter.add(1);
    await pause(options);
  }
  return {
    method: settings.method,
    particles: filter.draws * members,
    dates: panel.dates?.slice(fitted) ?? null,
    firstRow: fitted,
    series,
    jointLogScore,
    covariance,
    portfolios: sheets,
    jointReplicates,
    warnings: [...filter.warnings, ...seriesDoubts(fit, panel)],
  };
}

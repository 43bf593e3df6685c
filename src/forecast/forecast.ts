import type { Timeline } from "../filter/days.js";
import { FILTER_OPTIONS } from "../filter/options.js";
import { Kernel } from "../kernel/kernel.js";
import { refuseIdleRegressors } from "../model/mean.js";
import { partsOf } from "../model/parts.js";
import { refuseUnknown } from "../model/settings.js";
import { RUN_CONTROLS } from "../parallel/progress.js";
import type { Fit } from "../posterior/fit.js";
import { yearOf } from "../posterior/residuals.js";
import { option } from "../remedies.js";
import { type DayRisk, doubtCodes, idleEvents, seriesDoubts } from "./doubts.js";
import { marketForecast } from "./market/forecast.js";
import { checkForecastOptions, type ForecastOptions, ORIGIN_OPTIONS } from "./options.js";
import type { Forecast, SeriesFigures } from "./results.js";
import { PROBABILITIES } from "./return-outlook.js";
import { seriesForecast } from "./series-forecast.js";

/** Each day's forecast of a series, for `seriesDoubts` to check. */
function dayRisks({ name, daily }: SeriesFigures): DayRisk[] {
  const quantiles = daily.quantiles[PROBABILITIES.indexOf(0.01)];
  return Array.from(daily.volatility, (volatility, step) => ({
    series: name,
    volatility,
    valueAtRisk: -quantiles[step],
    jumpProbability: daily.jumpProbability[step],
  }));
}

/** The first return after a halt spans several rows, and its volatility is first scaled to one. */
function annualised(timeline: Timeline, { name, daily, trades }: SeriesFigures): Float64Array {
  const { panel, observations, rows } = timeline;
  const index = panel.names.indexOf(name);
  const year = yearOf(panel.dates, observations, index);
  const first = trades.indexOf(true);
  return daily.volatility.map(
    (value, step) => value * Math.sqrt(year / (step === first ? timeline.span(index, rows) : 1)),
  );
}

function notesOn({ settings }: Fit): string[] {
  const notes: string[] = [];
  if (partsOf(settings).intensities?.ownRates)
    notes.push(
      `In ${settings.model} the forecast chance of a jump is the prior's, and the fit's number of jumps mostly so. Set "intensity" in ${option("priors")}, or use ${option("model", "market")}, which learns it from the data.`,
    );
  if (settings.regressors) notes.push("The figures take the regressors' coming values as certain.");
  return notes;
}

/**
 * Forecasts each series from the end of a fit, or from the end of an update, with the parameters at their posterior
 * means. These forecasts cannot be added up to a portfolio's risk: `risk` gives that, from a fit of `market`.
 */
export async function forecast(fit: Fit, options: ForecastOptions = {}): Promise<Forecast> {
  refuseUnknown(options, [...ORIGIN_OPTIONS, "regressors", ...FILTER_OPTIONS, ...RUN_CONTROLS]);
  const checked = checkForecastOptions(fit, options);
  refuseIdleRegressors(fit.settings, options);
  const made = await (fit.market
    ? Kernel.lend((kernel) => marketForecast(kernel, fit, options, checked))
    : seriesForecast(fit, options, checked));
  const { panel, rows, fitted } = made.timeline;
  const doubts = seriesDoubts(fit, panel, made.series.flatMap(dayRisks));
  const warnings = [...made.warnings.early, ...doubts, ...made.warnings.late, ...idleEvents(fit, options.events)];
  return {
    model: fit.settings.model,
    method: checked.settings.method,
    panel,
    updatedRows: rows - fitted,
    origin: panel.dates?.[rows - 1] ?? null,
    horizon: checked.horizon,
    targets: made.targets,
    probabilities: [...PROBABILITIES],
    riskLevels: checked.riskLevels,
    series: made.series.map((one) => ({
      ...one,
      doubts: doubtCodes(warnings, [one.name]),
      annualisedVolatility: annualised(made.timeline, one),
    })),
    seriesJumping: made.seriesJumping,
    covariance: made.covariance,
    warnings,
    notes: notesOn(fit),
    state: made.state,
  };
}

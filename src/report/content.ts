// All that a report shows, as plain data. It is made from a result in any thread, and laid out where there is a DOM.

import type { Forecast } from "../forecast/results.js";
import { partsOf } from "../model/parts.js";
import { grouped } from "../panel/limits.js";
import { observe } from "../panel/stale.js";
import type { Risk } from "../portfolio/results.js";
import type { Fit } from "../posterior/fit.js";
import { residuals } from "../posterior/residuals.js";
import type { Groups } from "../read/groups.js";
import { encode } from "../storage/container.js";
import type { BacktestView } from "./backtest-view.js";
import type { ComparisonView } from "./comparison-view.js";
import { dataNotices, fitNotices, fitTop, warningNotices } from "./fit-findings.js";
import { type FitView, type Frame, fitView, frameOf } from "./fit-view.js";
import { forecastTop } from "./forecast-findings.js";
import { type ForecastView, forecastView, seriesForecastView } from "./forecast-view.js";
import { modelTitle, plural } from "./format.js";
import { marketChoices } from "./market-view.js";
import { riskTop } from "./risk-findings.js";
import { type RiskView, riskView, seriesOf } from "./risk-view.js";
import { seriesView } from "./series-view.js";
import type { Top } from "./top.js";

export const CONTENT_KIND = "report";
export const SERIES_KIND = "series of a report";

export interface Content {
  readonly title: string;
  readonly subtitle: string;
  /** All series of the data, which groups may name. */
  readonly names: readonly string[];
  /** One, or one for each portfolio. */
  readonly tops: readonly Top[];
  readonly assumptions?: readonly string[];
  /** How the data were read and the results made. */
  readonly method: readonly string[];
  readonly risk?: RiskView;
  readonly forecast?: ForecastView;
  readonly fit?: FitView;
  readonly comparison?: ComparisonView;
  /** Beside `comparison`. */
  readonly backtest?: BacktestView;
  /** The views of those parts' series, in that order and in the container's format, so that only a chosen one is unpacked. */
  readonly series: readonly Uint8Array[];
}

export function spanOf({ names, dates, rows }: Frame): string {
  const who = names.length === 1 ? names[0] : `${grouped(names.length)} series`;
  return `${who}, ${plural(rows, "day")}${dates ? ` from ${dates[0]} to ${dates[rows - 1]}` : ""}`;
}

export function samplingOf(fit: Fit): string {
  const { model, sampler, chains, draws, warmup, thin, seed } = fit.settings;
  const thinned = thin > 1 ? `, thinned to one of every ${thin} iterations,` : "";
  const choices = fit.market ? ` ${marketChoices(fit, fit.market)}` : "";
  return `Model ${model}, ${sampler} sampler: ${plural(chains, "chain")} of ${plural(draws, "draw")}${thinned} after ${plural(warmup, "iteration")} of warm-up, seed ${seed}.${choices}`;
}

export function fitContent(fit: Fit, groups?: Groups): Content {
  const observed = observe(fit.panel);
  const standardised = residuals(fit);
  const view = fitView(fit, observed.values, groups);
  return {
    title: modelTitle(fit.settings),
    subtitle: `${spanOf(view)}${fit.market ? `; ${plural(fit.settings.factors, "factor")}` : ""}`,
    names: view.names,
    tops: [fitTop(fit, view)],
    method: [...fit.panel.assumptions, samplingOf(fit)],
    fit: view,
    series: fit.series.map((_, index) =>
      encode(SERIES_KIND, seriesView(fit, index, observed, standardised[index]), true),
    ),
  };
}

/** Leaves out what the notices of the fit itself say more fully. */
export const beyondTheFit = (warnings: Forecast["warnings"]) => warnings.filter(({ kind }) => kind !== "unconverged");

/** Given the fit, its own report follows the forecast. */
export function forecastContent(forecast: Forecast, fit?: Fit, groups?: Groups): Content {
  const view = forecastView(forecast, groups);
  const fitted = fit && fitContent(fit, groups);
  const { method, updatedRows, horizon } = forecast;
  const since = updatedRows > 0 ? `, filtered through ${plural(updatedRows, "day")} since the fit` : "";
  const top = forecastTop(forecast, view);
  const notices = [
    ...warningNotices("The forecast", fit ? beyondTheFit(forecast.warnings) : forecast.warnings),
    ...(fit ? fitNotices(fit) : []),
    ...dataNotices(forecast.panel),
    ...forecast.notes.map((headline) => ({ doubt: false, headline, details: [] })),
  ];
  return {
    title: `Forecast for ${plural(horizon, "day")} from ${view.days[view.past - 1]}`,
    subtitle: `${fitted?.title ?? partsOf(forecast).title}: ${fitted?.subtitle ?? spanOf(frameOf(forecast, undefined))}`,
    names: forecast.panel.names,
    tops: [{ ...top, notices, findings: [...top.findings, ...(fitted?.tops[0].findings ?? [])] }],
    method: [
      ...(fitted?.method ?? forecast.panel.assumptions),
      `The forecast is by ${forecast.covariance ? "the market's filter" : `the ${method} method`}${since}.`,
    ],
    forecast: view,
    fit: fitted?.fit,
    series: [
      ...forecast.series.map((one) => encode(SERIES_KIND, seriesForecastView(forecast, one), true)),
      ...(fitted?.series ?? []),
    ],
  };
}

/** The fit adds only how the figures were made: its paths would make a daily report slow and large. */
export function riskContent(risk: Risk, fit?: Fit, groups?: Groups): Content {
  const view = riskView(risk, groups);
  const { portfolios, days, past } = view;
  const held = new Set(portfolios.flatMap(({ holdings }) => holdings.map(({ name }) => name)));
  const since = risk.updatedRows > 0 ? `, then filtered through ${plural(risk.updatedRows, "later day")}` : "";
  return {
    title: `Risk of ${portfolios.length > 1 ? `${portfolios.length} portfolios` : `the portfolio “${portfolios[0].name}”`}`,
    subtitle: `For ${days[past]}, from the close of ${days[past - 1]}; ${plural(held.size, "holding")}`,
    names: seriesOf(risk),
    tops: portfolios.map((portfolio) => riskTop(risk, view, portfolio)),
    assumptions: risk.assumptions,
    method: [
      ...(fit?.panel.assumptions ?? []),
      `The market model was fitted${fit ? ` on ${spanOf(frameOf(fit, undefined))}` : ""}${since}.`,
      ...(fit ? [samplingOf(fit)] : []),
    ],
    risk: view,
    series: [],
  };
}

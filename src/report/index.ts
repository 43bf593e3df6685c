/** The entry point `voljump/report`. It is apart from the core so that those who draw no charts do not ship them. */

import { InputError } from "../errors.js";
import type { Backtest } from "../evaluate/backtest-results.js";
import type { Comparison } from "../evaluate/results.js";
import type { Forecast } from "../forecast/results.js";
import { refuseUnknown } from "../model/settings.js";
import { observe } from "../panel/stale.js";
import { listed } from "../panel/words.js";
import type { Risk } from "../portfolio/results.js";
import type { Fit } from "../posterior/fit.js";
import { residuals } from "../posterior/residuals.js";
import type { Groups } from "../read/groups.js";
import type { Charts, Figure } from "./chart.js";
import {
  bayesFactorFigures,
  essFigures,
  jumpMapFigures,
  pitFigures,
  rmseFigure,
  scoreFigures,
  seriesScoreFigures,
} from "./charts/comparison.js";
import { correlationMaps } from "./charts/correlation.js";
import { fanFigures, seriesJumpingFigures } from "./charts/forecast.js";
import { jumpFigures, jumpSummaryFigures } from "./charts/jumps.js";
import { loadingFigures, marketFigures, moveFigures, predictorFigures } from "./charts/market.js";
import { factorFigures, panelFigures } from "./charts/panel.js";
import { residualFigures } from "./charts/residuals.js";
import { contributionFigures, jumpCalendars, portfolioFan } from "./charts/risk.js";
import { pathFigures, posteriorFigures, traceFigures } from "./charts/series.js";
import { exceedanceFigures, gainFigures, tailFigures } from "./charts/standing.js";
import { comparisonView, seriesScoresView } from "./comparison-view.js";
import { fitContent, forecastContent, riskContent } from "./content.js";
import { fitView } from "./fit-view.js";
import { forecastView, seriesForecastView } from "./forecast-view.js";
import { reportHtml } from "./html.js";
import { riskView } from "./risk-view.js";
import { backtestContent, comparisonContent } from "./scoring-content.js";
import { seriesView } from "./series-view.js";

export type { Groups } from "../read/groups.js";
export type { Chart, Charts } from "./chart.js";

export interface ReportOptions {
  /** Arranges the series by group, such as sector. */
  readonly groups?: Groups;
}

export interface ForecastReportOptions extends ReportOptions {
  /** The fit that the forecast came from. Its own report then follows the forecast. */
  readonly fit?: Fit;
}

export interface ChartOptions extends ReportOptions {
  /** The series that the charts of a single series show. Default: the first. */
  readonly series?: string;
}

export interface RiskReportOptions extends ReportOptions {
  /** The fit that the figures came from, so that the report can say how they were made. */
  readonly fit?: Fit;
}

export interface PortfolioChartOptions extends ReportOptions {
  /** The portfolio to show. Default: the first. */
  readonly portfolio?: string;
}

const byName = (figures: readonly Figure[]): Charts =>
  new Map(figures.map(({ name, title, caption, draw }) => [name, { title, caption, draw }]));

function chosenPortfolio<One extends { name: string }>(all: readonly One[], { portfolio }: PortfolioChartOptions): One {
  const names = all.map(({ name }) => name);
  if (portfolio === undefined || names.includes(portfolio)) return all[names.indexOf(portfolio ?? names[0])];
  throw new InputError(`There is no portfolio "${portfolio}". There are ${listed(names) || "none"}.`, "invalid-option");
}

function chosenSeries(names: readonly string[], options: ChartOptions, more: readonly string[] = []): number {
  refuseUnknown(options, ["groups", "series", ...more]);
  const index = names.indexOf(options.series ?? names[0]);
  if (index < 0)
    throw new InputError(`There is no series "${options.series}". There are ${listed(names)}.`, "unknown-series");
  return index;
}

/** The text of a fit's `report.html`: one file that opens offline. This needs no DOM. */
export function fitReport(fit: Fit, options: ReportOptions = {}): string {
  refuseUnknown(options, ["groups"]);
  return reportHtml(fitContent(fit, options.groups));
}

/** The charts of a fit's report, such as `jump-map`, `volatility` and `trace-phi`. */
export function fitCharts(fit: Fit, options: ChartOptions = {}): Charts {
  const index = chosenSeries(fit.panel.names, options);
  const observed = observe(fit.panel);
  const view = fitView(fit, observed.values, options.groups);
  const series = seriesView(fit, index, observed, residuals(fit)[index]);
  return byName([
    ...[jumpFigures, jumpSummaryFigures, panelFigures, factorFigures].flatMap((figures) => figures(view)),
    ...[marketFigures, moveFigures, predictorFigures, loadingFigures].flatMap((figures) => figures(view)),
    ...[pathFigures, residualFigures, posteriorFigures, traceFigures].flatMap((figures) => figures(view, series)),
  ]);
}

/** The text of a forecast's `report.html`. This needs no DOM. */
export function forecastReport(forecast: Forecast, options: ForecastReportOptions = {}): string {
  refuseUnknown(options, ["groups", "fit"]);
  return reportHtml(forecastContent(forecast, options.fit, options.groups));
}

/** The charts of a forecast's report: `daily-fan`, `cumulative-fan`, `series-jumping` and `correlation-map`. */
export function forecastCharts(forecast: Forecast, options: ChartOptions = {}): Charts {
  const view = forecastView(forecast, options.groups);
  const series = seriesForecastView(forecast, forecast.series[chosenSeries(view.names, options)]);
  return byName([
    ...fanFigures(view, series),
    ...seriesJumpingFigures(view),
    ...(view.correlation ? correlationMaps(view.correlation) : []),
  ]);
}

/** The text of the `report.html` of portfolios' risk. This needs no DOM. */
export function riskReport(risk: Risk, options: RiskReportOptions = {}): string {
  refuseUnknown(options, ["groups", "fit"]);
  return reportHtml(riskContent(risk, options.fit, options.groups));
}

/** The charts of a risk report, such as `portfolio-fan`, `correlation-map` and `jump-calendar`. */
export function riskCharts(risk: Risk, options: PortfolioChartOptions = {}): Charts {
  refuseUnknown(options, ["groups", "portfolio"]);
  const view = riskView(risk, options.groups);
  const portfolio = chosenPortfolio(view.portfolios, options);
  return byName([
    portfolioFan(view, portfolio),
    ...contributionFigures(view, portfolio),
    ...correlationMaps(view.correlation, portfolio.holdings),
    ...jumpCalendars(view, portfolio),
  ]);
}

/** The text of a comparison's `report.html`. This needs no DOM. */
export function comparisonReport(comparison: Comparison<Fit | null>, options: ReportOptions = {}): string {
  refuseUnknown(options, ["groups"]);
  return reportHtml(comparisonContent(comparison, options.groups));
}

function scoringFigures(
  result: Comparison<Fit | null> | Backtest,
  options: ChartOptions & PortfolioChartOptions,
): Figure[] {
  const view = comparisonView(result, options.groups);
  const series = seriesScoresView(result, chosenSeries(view.names, options, ["portfolio"]));
  const portfolio = chosenPortfolio(view.portfolios, options);
  const isBacktest = "windows" in result;
  const standings = [gainFigures, tailFigures];
  return [
    ...[bayesFactorFigures(view), scoreFigures(view, !isBacktest), pitFigures(view)].flat(),
    ...(isBacktest ? [] : [essFigures, rmseFigure, jumpMapFigures].flatMap((figures) => figures(view))),
    ...standings.flatMap((figures) => figures(view, view.standing)),
    ...(portfolio
      ? [
          ...exceedanceFigures(view, portfolio),
          ...standings.flatMap((figures) => figures(view, portfolio, "portfolio-")),
        ]
      : []),
    ...seriesScoreFigures(view, series),
  ];
}

/** The charts of a comparison's report, such as `bayes-factor-svj-sv`, `gain-garch` and `pit-svj`. */
export function comparisonCharts(
  comparison: Comparison<Fit | null>,
  options: ChartOptions & PortfolioChartOptions = {},
): Charts {
  return byName(scoringFigures(comparison, options));
}

/** The text of a backtest's `report.html`. This needs no DOM. */
export function backtestReport(backtest: Backtest, options: ReportOptions = {}): string {
  refuseUnknown(options, ["groups"]);
  return reportHtml(backtestContent(backtest, options.groups));
}

/** The charts of a backtest's report, such as `value-at-risk-market`, `calibration` and `gain-garch`. */
export function backtestCharts(backtest: Backtest, options: ChartOptions & PortfolioChartOptions = {}): Charts {
  return byName(scoringFigures(backtest, options));
}

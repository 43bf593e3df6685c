// What the charts of a whole panel need of a fit: plain data, far smaller than the fit.

import type { Settings } from "../model/settings.js";
import { dayNumber, weekdayOf } from "../panel/calendar.js";
import { rowCount } from "../panel/panel.js";
import { quantile } from "../posterior/diagnostics.js";
import { empiricalJumps } from "../posterior/empirical-jumps.js";
import { busiestDays, JUMP_THRESHOLD } from "../posterior/findings.js";
import type { Band, Fit, Interval, ParameterName } from "../posterior/fit.js";
import { returnsPerYear } from "../posterior/residuals.js";
import { type Groups, groupsOf } from "../read/groups.js";
import { latest, type MarketView, marketView } from "./market-view.js";
import { type DrawsView, drawsView } from "./series-view.js";

/** The series and days that charts are drawn over. */
export interface Frame {
  readonly names: readonly string[];
  /** The group of each series, empty where it has none; null without groups. */
  readonly groups: readonly string[] | null;
  readonly dates: readonly string[] | null;
  readonly rows: number;
  /** The rows that precede these, which count where days have numbers and no dates. */
  readonly firstRow?: number;
}

/** Marked days as three columns: the series, the row, and the return or count. */
export interface Marks {
  readonly counts: boolean;
  readonly series: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float32Array;
}

/** One line of the table of series. */
export interface SeriesLine {
  readonly means: { readonly [Name in ParameterName]?: number };
  readonly averageVolatility: Interval | null;
  readonly returnsPerYear: number;
  readonly latestVolatility: number;
  readonly jumpCount: Interval | null;
  readonly loadings: readonly number[];
  readonly worstRhat: number;
  readonly leastEss: number;
  readonly warnings: readonly string[];
}

export interface FitView extends Frame {
  /** Less the regressors, which no chart shows. */
  readonly settings: Settings;
  readonly kind: Fit["panel"]["kind"];
  readonly lines: readonly SeriesLine[];
  /** The returns or counts that the model saw. */
  readonly observed: number;
  /** Jumps with a probability above one half, or in `cox` the counts above zero. */
  readonly jumps: Marks | null;
  readonly empirical: Marks | null;
  readonly busiest: ReturnType<typeof busiestDays>;
  /** For each row, the median of the series' volatilities (in `cox`, intensities), and their 10% and 90% quantiles. */
  readonly across: Band;
  /** How many jump probabilities fall in each of equal bins from 0 to 1. */
  readonly probabilityCounts: readonly number[] | null;
  /** The mean jump probability, or the mean count, on each weekday that occurs. Monday is 0. */
  readonly weekdays: readonly { readonly weekday: number; readonly mean: number; readonly observed: number }[];
  readonly market: MarketView | null;
  readonly factors: readonly { readonly path: Band; readonly alpha: DrawsView }[];
}

const BUSIEST_DAYS = 10;
const PROBABILITY_BINS = 20;

function marksAt(rowsBySeries: readonly (readonly number[])[], { panel }: Fit): Marks {
  return {
    counts: panel.kind === "counts",
    series: Int32Array.from(rowsBySeries.flatMap((rows, index) => rows.map(() => index))),
    rows: Int32Array.from(rowsBySeries.flat()),
    values: Float32Array.from(rowsBySeries.flatMap((rows, index) => rows.map((row) => panel.values[index][row]))),
  };
}

/** For each series, the jump probabilities, or in `cox` the counts; none in a model without jumps. */
const evidenceOf = ({ panel, series }: Fit): readonly (Float32Array | Float64Array)[] =>
  panel.kind === "counts" ? panel.values : series.flatMap(({ jumpProbability }) => jumpProbability ?? []);

export function jumpMarks(fit: Fit): Marks | null {
  const rows = evidenceOf(fit).map((days) => [...days.keys()].filter((row) => days[row] > JUMP_THRESHOLD));
  return rows.length > 0 ? marksAt(rows, fit) : null;
}

export const empiricalMarks = (fit: Fit): Marks => marksAt(empiricalJumps(fit.panel), fit);

export function frameOf({ panel }: Pick<Fit, "panel">, groups: Groups | undefined): Frame {
  const { names, dates } = panel;
  return { names, dates, rows: rowCount(panel), groups: groups === undefined ? null : groupsOf(groups, names) };
}

function acrossSeries(paths: readonly Float32Array[]): Band {
  const [lower, mean, upper] = [0, 1, 2].map(() => new Float32Array(paths[0].length).fill(NaN));
  const day = new Float32Array(paths.length);
  for (let row = 0; row < mean.length; row++) {
    let count = 0;
    for (const path of paths) if (!Number.isNaN(path[row])) day[count++] = path[row];
    const sorted = day.subarray(0, count).sort();
    if (count > 0) [lower[row], mean[row], upper[row]] = [0.1, 0.5, 0.9].map((level) => quantile(sorted, level));
  }
  return { lower, mean, upper };
}

function probabilityCounts(fit: Fit): number[] {
  const counts = new Array<number>(PROBABILITY_BINS).fill(0);
  for (const days of evidenceOf(fit)) {
    for (const probability of days) {
      if (probability >= 0) counts[Math.min(PROBABILITY_BINS - 1, Math.floor(probability * PROBABILITY_BINS))]++;
    }
  }
  return counts;
}

function byWeekday(fit: Fit): FitView["weekdays"] {
  const totals = Array.from({ length: 7 }, (_, weekday) => ({ weekday, mean: 0, observed: 0 }));
  const totalOf = fit.panel.dates?.map((date) => totals[weekdayOf(dayNumber(date))]) ?? [];
  for (const days of evidenceOf(fit)) {
    totalOf.forEach((total, row) => {
      if (days[row] >= 0) total.mean += (days[row] - total.mean) / ++total.observed;
    });
  }
  return totals.filter(({ observed }) => observed > 0);
}

function seriesLine({ series, factors, market, warnings, panel }: Fit, index: number, year: number): SeriesLine {
  const { name, parameters, averageVolatility, volatility } = series[index];
  const count = parameters.jump_count;
  const own = market?.series[index];
  const judged = own ? [own.latestVariance, ...(own.latestBeta ? [own.latestBeta] : [])] : Object.values(parameters);
  const known = (key: "rhat" | "essBulk"): number[] => {
    const values = judged.flatMap((one) => (Number.isNaN(one[key]) ? [] : one[key]));
    return values.length > 0 ? values : [NaN];
  };
  return {
    means: Object.fromEntries(Object.entries(parameters).map(([key, { mean }]) => [key, mean])),
    averageVolatility,
    returnsPerYear: year,
    latestVolatility: latest(volatility?.mean),
    jumpCount: count ? { mean: count.mean, lower: count.lower, upper: count.upper } : null,
    loadings: factors?.loadings.map((column) => column[index]) ?? [],
    worstRhat: Math.max(...known("rhat")),
    leastEss: Math.min(...known("essBulk")),
    warnings: [...warnings, ...panel.warnings].flatMap(({ series: about, message }) => (about === name ? message : [])),
  };
}

/** `values` are the returns or counts, with stale prices missing. */
export function fitView(fit: Fit, values: readonly Float64Array[], groups: Groups | undefined): FitView {
  const { settings, series, factors } = fit;
  const withJumps = series[0].jumpProbability !== null;
  return {
    ...frameOf(fit, groups),
    settings: { ...settings, regressors: undefined },
    kind: fit.panel.kind,
    lines: returnsPerYear(fit).map((year, index) => seriesLine(fit, index, year)),
    observed: values.reduce((sum, days) => days.reduce((count, day) => count + (Number.isNaN(day) ? 0 : 1), sum), 0),
    jumps: jumpMarks(fit),
    empirical: withJumps ? empiricalMarks(fit) : null,
    busiest: busiestDays(fit, BUSIEST_DAYS),
    across: acrossSeries(series.flatMap(({ volatility, intensity }) => volatility?.mean ?? intensity ?? [])),
    probabilityCounts: withJumps ? probabilityCounts(fit) : null,
    weekdays: byWeekday(fit),
    market: fit.market && marketView(fit, fit.market),
    factors: (factors?.paths ?? []).flatMap((path, k) =>
      factors ? { path, alpha: drawsView(factors.alpha[k], settings.chains) } : [],
    ),
  };
}

// What a forecast's report shows.

import { doubtsAbout } from "../forecast/doubts.js";
import { type Forecast, firstStep, type ReturnForecast, type SeriesForecast } from "../forecast/results.js";
import { partsOf } from "../model/parts.js";
import { rowCount } from "../panel/panel.js";
import { type Groups, groupsOf } from "../read/groups.js";
import { type CorrelationView, correlationView } from "./correlation.js";
import { doubtWords } from "./doubt-words.js";
import type { Frame } from "./fit-view.js";
import { levelName, plural, significant } from "./format.js";
import { type Packed, pack } from "./pack.js";

export interface ForecastView extends Pick<Frame, "names" | "groups"> {
  /** The last `past` rows of the data, then the days forecast. */
  readonly days: readonly string[];
  readonly past: number;
  readonly probabilities: readonly number[];
  /** The table of series, each on its next trading day. */
  readonly columns: readonly {
    readonly heading: string;
    readonly values: readonly (number | string)[];
    readonly leads?: boolean;
    readonly doubtful?: boolean;
  }[];
  /** Whether some series do not trade on the first day. */
  readonly staggered: boolean;
  /** The probability that 0, 1, 2, … series jump on the first day. */
  readonly seriesJumping: Float64Array | null;
  /** Why some days are riskier than their neighbours, or nothing. */
  readonly bumps: string;
  readonly correlation: CorrelationView | null;
}

export interface SeriesForecastView {
  readonly recent: Packed;
  /** The horizons drawn, from 1 up: all on which the series trades, unless there are very many. */
  readonly horizons: readonly number[];
  /** Whether those are all, so that any between them is a day without trading. */
  readonly complete: boolean;
  /** The warnings that bear on these figures. */
  readonly doubts: readonly string[];
  /** For each probability, the quantiles at those horizons. */
  readonly daily: readonly Packed[];
  readonly cumulative: readonly Packed[];
  /** A header, and a row for each of a few horizons. */
  readonly table: readonly (readonly string[])[];
}

const MOST_HORIZONS = 30;
export const TABLE_HORIZONS = [1, 2, 5, 10, 20, 60, 125, 250];

export const pastRows = ({ panel, horizon }: Pick<Forecast, "panel" | "horizon">): number =>
  Math.min(rowCount(panel), Math.max(15, Math.min(2 * horizon, 120)));

/** The figures of a forecast by heading, each with a value for each horizon. */
function figuresOf({ riskLevels, seriesJumping }: Forecast, returns: ReturnForecast): [string, Float64Array][] {
  const figures: [string, Float64Array][] = [["Volatility", returns.volatility]];
  for (const [i, level] of riskLevels.entries()) {
    figures.push([`VaR\u00a0${levelName(level)}`, returns.valueAtRisk[i]]);
    figures.push([`ES\u00a0${levelName(level)}`, returns.expectedShortfall[i]]);
  }
  if (seriesJumping) figures.push(["Jump chance", returns.jumpProbability.map((share) => 100 * share)]);
  return figures;
}

function bumpsOf(forecast: Forecast): string {
  if (!forecast.targets || !forecast.seriesJumping) return "";
  return partsOf(forecast).intensities
    ? "Risk is higher on Mondays and after holidays: this model counts jumps by the calendar day, and a Monday's return spans three."
    : "Risk is higher on days when a jump is more likely: at known events, on anniversaries of large moves, and on some weekdays.";
}

export function forecastView(forecast: Forecast, groups: Groups | undefined): ForecastView {
  const { panel, series, targets, horizon, probabilities } = forecast;
  const past = pastRows(forecast);
  const names = series.map(({ name }) => name);
  const numbered = (): string[] =>
    Array.from({ length: past + horizon }, (_, i) => `day ${rowCount(panel) - past + i + 1}`);
  const figures = series.map(({ daily }) => figuresOf(forecast, daily));
  const staggered = series.some((one) => firstStep(one) > 0);
  const doubts = series.map((one) => doubtWords(one.doubts));
  const allGroups = groups === undefined ? null : groupsOf(groups, panel.names);
  return {
    names,
    groups: allGroups && names.map((name) => allGroups[panel.names.indexOf(name)]),
    days: panel.dates && targets ? [...panel.dates.slice(-past), ...targets] : numbered(),
    past,
    probabilities,
    columns: [
      ...(staggered && targets ? [{ heading: "Day", values: series.map((one) => targets[firstStep(one)]) }] : []),
      ...figures[0].map(([heading], i) => ({
        heading,
        leads: i === 1,
        values: figures.map((own, place) => own[i][1][firstStep(series[place])]),
      })),
      { heading: "Volatility a\u00a0year", values: series.map((one) => one.annualisedVolatility[firstStep(one)]) },
      ...(doubts.some(Boolean) ? [{ heading: "Doubts", values: doubts, doubtful: true }] : []),
    ],
    staggered,
    seriesJumping: names.length > 1 ? (forecast.seriesJumping?.[0] ?? null) : null,
    bumps: bumpsOf(forecast),
    correlation: forecast.covariance && correlationView(forecast.covariance, names),
  };
}

export function seriesForecastView(
  forecast: Forecast,
  { name, trades, daily, cumulative }: SeriesForecast,
): SeriesForecastView {
  const { panel, targets } = forecast;
  const open = trades.flatMap((trading, step) => (trading ? step + 1 : []));
  const count = Math.min(open.length, MOST_HORIZONS);
  const horizons = Array.from(
    { length: count },
    (_, i) => open[Math.round((i * (open.length - 1)) / (count - 1 || 1))],
  );
  const step = daily.volatility[open[0] - 1] / 50;
  const fan = ({ quantiles }: ReturnForecast): Packed[] =>
    quantiles.map((path) =>
      pack(
        horizons.map((ahead) => path[ahead - 1]),
        step,
      ),
    );
  const figures = figuresOf(forecast, cumulative);
  const rows = [...TABLE_HORIZONS.filter((days) => days < open.length), open.length].map((days) => [
    `${plural(days, "day")}${targets ? `, to ${targets[open[days - 1] - 1]}` : ""}`,
    ...figures.map(([, values]) => significant(values[open[days - 1] - 1])),
  ]);
  return {
    recent: pack(panel.values[panel.names.indexOf(name)].slice(-pastRows(forecast)), step),
    horizons,
    complete: count === open.length,
    doubts: doubtsAbout(forecast.warnings, [name]).map(({ message }) => message),
    daily: fan(daily),
    cumulative: fan(cumulative),
    table: [["Over", ...figures.map(([heading]) => heading)], ...rows],
  };
}

/** The mean of a count, from the probabilities of 0, 1, 2, … */
export const expectedCount = (probabilities: Float64Array): number =>
  probabilities.reduce((sum, probability, count) => sum + count * probability, 0);

/** The smallest count that is not exceeded with probability `level`. */
export function countQuantile(probabilities: Float64Array, level: number): number {
  let count = 0;
  for (let total = probabilities[0]; total < level && count < probabilities.length - 1; )
    total += probabilities[++count];
  return count;
}

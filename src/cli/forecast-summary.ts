import { type Forecast, firstStep, type SeriesForecast } from "../forecast/results.js";
import { percent } from "../forecast/tables.js";
import { withFlags } from "../remedies.js";
import { doubtWords } from "../report/doubt-words.js";
import { countQuantile, expectedCount } from "../report/forecast-view.js";
import { ALL_LISTED, tableLines } from "./terminal.js";

const RISKIEST = 10;

function jumpingLine(probabilities: Float64Array, series: number): string {
  const [expected, most] = [expectedCount(probabilities), countQuantile(probabilities, 0.99)];
  return `On the next day ${expected.toFixed(2)} of the ${series} series are expected to jump, and at most ${most} with a probability of 99%.`;
}

/** Each series' next trading day and the whole horizon, the highest value at risk first. */
export function forecastSummary({
  model,
  origin,
  targets,
  horizon,
  series,
  seriesJumping,
  riskLevels,
  updatedRows,
  covariance,
  notes: remarks,
}: Forecast): string {
  const level = `${percent(riskLevels[0])}%`;
  const risk = (one: SeriesForecast): number => one.daily.valueAtRisk[0][firstStep(one)];
  const many = series.length > ALL_LISTED;
  const listed = series.toSorted((a, b) => risk(b) - risk(a)).slice(0, many ? RISKIEST : ALL_LISTED);
  // Series with different weeks trade on different numbers of the targets.
  const uneven = listed.some(({ trades }) => trades.includes(false));
  const whole = (figure: string): string => (uneven ? `${figure} to ${targets?.at(-1)}` : `${horizon}-day ${figure}`);
  const columns: (false | [string, (one: SeriesForecast) => number])[] = [
    ["volatility", (one) => one.daily.volatility[firstStep(one)]],
    [`VaR ${level}`, risk],
    [`ES ${level}`, (one) => one.daily.expectedShortfall[0][firstStep(one)]],
    seriesJumping !== null && ["jump chance", (one) => 100 * one.daily.jumpProbability[firstStep(one)]],
    horizon > 1 && [whole("VaR"), ({ cumulative }) => cumulative.valueAtRisk[0][horizon - 1]],
    horizon > 1 && [whole("ES"), ({ cumulative }) => cumulative.expectedShortfall[0][horizon - 1]],
    ["volatility a year", (one) => one.annualisedVolatility[firstStep(one)]],
  ];
  const shown = columns.filter((column) => column !== false);
  const staggered = listed.some((one) => firstStep(one) > 0);
  const notes: (false | [string, (one: SeriesForecast) => string])[] = [
    staggered && ["day", (one) => targets?.[firstStep(one)] ?? ""],
    listed.some(({ doubts }) => doubts.length > 0) && ["doubts", ({ doubts }) => doubtWords(doubts)],
  ];
  const noted = notes.filter((note) => note !== false);
  const day = staggered ? "each series' next trading day" : (targets?.[0] ?? "the next row");
  const doubted = series.filter(({ doubts }) => doubts.length > 0).length;
  const since = updatedRows > 0 ? `, ${updatedRows} ${updatedRows === 1 ? "day" : "days"} after the fit` : "";
  return [
    `Model ${model}, from ${origin ?? "the last row"}${since}. In percent, for ${day}${many ? `, the ${RISKIEST} riskiest of ${series.length} series` : ""}:`,
    "",
    ...tableLines([
      ["series", ...[...shown, ...noted].map(([heading]) => heading)],
      ...listed.map((one) => [
        one.name,
        ...shown.map(([, of]) => of(one).toFixed(2)),
        ...noted.map(([, of]) => of(one)),
      ]),
    ]).map((line) => line.trimEnd()),
    ...(doubted > 0
      ? [
          "",
          `The figures of ${series.length > 1 ? `${doubted} of the ${series.length} series` : series[0].name} are in doubt. The warnings say why, and what to do.`,
        ]
      : []),
    ...(seriesJumping && series.length > 1 ? ["", jumpingLine(seriesJumping[0], series.length)] : []),
    ...remarks.flatMap((note) => ["", withFlags(note)]),
    ...(series.length > 1
      ? [
          "",
          covariance
            ? "covariance.csv has the next day's covariances. For a portfolio's figures, give this folder to voljump risk."
            : "These figures do not add up to a portfolio's risk: this model has no correlation between ordinary returns.\nFor that, give the prices to voljump risk.",
        ]
      : []),
  ].join("\n");
}

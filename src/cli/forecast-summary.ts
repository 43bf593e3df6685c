import type { Forecast, SeriesForecast } from "../forecast/results.js";
import { percent } from "../forecast/tables.js";
import { tableLines } from "./terminal.js";

const LISTED_SERIES = 8;

function jumpingLine(probabilities: Float64Array, series: number): string {
  const expected = probabilities.reduce((sum, probability, count) => sum + probability * count, 0);
  let below = 0;
  const most = probabilities.findIndex((probability) => {
    below += probability;
    return below >= 0.99;
  });
  return `On the next day ${expected.toFixed(2)} of the ${series} series are expected to jump, and at most ${most} with a probability of 99%.`;
}

/** The next day and the whole horizon, for the series with the highest value at risk. */
export function forecastSummary({
  model,
  origin,
  targets,
  horizon,
  series,
  seriesJumping,
  riskLevels,
  updatedRows,
}: Forecast): string {
  const level = `${percent(riskLevels[0])}%`;
  const risk = ({ daily }: SeriesForecast): number => daily.valueAtRisk[0][0];
  const many = series.length > LISTED_SERIES;
  const listed = many ? [...series].sort((a, b) => risk(b) - risk(a)).slice(0, LISTED_SERIES) : series;
  const columns: (false | [string, (one: SeriesForecast) => number])[] = [
    ["volatility", ({ daily }) => daily.volatility[0]],
    [`VaR ${level}`, risk],
    [`ES ${level}`, ({ daily }) => daily.expectedShortfall[0][0]],
    seriesJumping !== null && ["jump chance", ({ daily }) => 100 * daily.jumpProbability[0]],
    horizon > 1 && [`${horizon}-day VaR`, ({ cumulative }) => cumulative.valueAtRisk[0][horizon - 1]],
    horizon > 1 && [`${horizon}-day ES`, ({ cumulative }) => cumulative.expectedShortfall[0][horizon - 1]],
  ];
  const shown = columns.filter((column) => column !== false);
  const since = updatedRows > 0 ? `, ${updatedRows} ${updatedRows === 1 ? "day" : "days"} after the fit` : "";
  return [
    `Model ${model}, from ${origin ?? "the last row"}${since}. In percent, for ${targets?.[0] ?? "the next row"}${many ? `, the ${LISTED_SERIES} riskiest of ${series.length} series` : ""}:`,
    "",
    ...tableLines([
      ["series", ...shown.map(([heading]) => heading)],
      ...listed.map((one) => [one.name, ...shown.map(([, of]) => of(one).toFixed(2))]),
    ]),
    ...(seriesJumping && series.length > 1 ? ["", jumpingLine(seriesJumping[0], series.length)] : []),
    ...(series.length > 1
      ? [
          "",
          "These figures do not add up to a portfolio's risk: the model has no correlation between ordinary returns.",
        ]
      : []),
  ].join("\n");
}

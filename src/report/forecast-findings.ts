// The top of a forecast's report.
import { type Forecast, firstStep, type SeriesForecast } from "../forecast/results.js";
import { listed } from "../panel/words.js";
import { median, spread } from "./fit-findings.js";
import { countQuantile, expectedCount, type ForecastView } from "./forecast-view.js";
import { levelName, plural, significant } from "./format.js";
import type { KeyFigure, Notice, Top } from "./top.js";

type Figure = (one: SeriesForecast) => number;

const rarestOf = ({ riskLevels }: Forecast): number => riskLevels.indexOf(Math.min(...riskLevels));
const volatility: Figure = (one) => one.daily.volatility[firstStep(one)];
const annualised: Figure = (one) => one.annualisedVolatility[firstStep(one)];
const dayRisk =
  (forecast: Forecast): Figure =>
  (one) =>
    one.daily.valueAtRisk[rarestOf(forecast)][firstStep(one)];
const spanRisk =
  (forecast: Forecast): Figure =>
  (one) =>
    one.cumulative.valueAtRisk[rarestOf(forecast)][forecast.horizon - 1];
function keyFigures(forecast: Forecast, { days, past, staggered, seriesJumping }: ForecastView): KeyFigure[] {
  const { series, riskLevels, horizon } = forecast;
  const lone = series.length === 1;
  const level = levelName(riskLevels[rarestOf(forecast)]);
  const figure = (label: string, of: Figure, when: string): KeyFigure => ({
    label,
    value: `${significant(median(series.map(of)))}%`,
    note: lone ? when : `median series, ${when}`,
  });
  const next = staggered ? "on its next trading day" : `on ${days[past]}`;
  const jumpChance: Figure = (one) => 100 * one.daily.jumpProbability[firstStep(one)];
  return [
    figure("Volatility, 1 day", volatility, `${next}; ${significant(median(series.map(annualised)))}% a year`),
    figure(`${level} value at risk, 1 day`, dayRisk(forecast), next),
    ...(horizon > 1
      ? [figure(`${level} value at risk, ${horizon} days`, spanRisk(forecast), `to ${days.at(-1)}`)]
      : []),
    ...(lone && forecast.seriesJumping ? [figure("Chance of a jump", jumpChance, next)] : []),
    ...(seriesJumping
      ? [
          {
            label: "Jumps expected",
            value: significant(expectedCount(seriesJumping)),
            note: `among ${series.length} series, on ${days[past]}`,
          },
        ]
      : []),
  ];
}

function verdictOf(forecast: Forecast): Notice {
  const { series, riskLevels } = forecast;
  const doubted = series.filter(({ doubts }) => doubts.length > 0).map(({ name }) => name);
  const risks = series.map(dayRisk(forecast));
  const most = Math.max(...risks);
  const { name } = series[risks.indexOf(most)];
  const chance = `a ${levelName(riskLevels[rarestOf(forecast)])} chance of a log-return below ${significant(-most)}% on its next day`;
  const doubt = doubted.length > 0 ? ` The figures of ${listed(doubted, 3)} are in doubt, as told below.` : "";
  const headline = `${name} ${series.length > 1 ? "is the riskiest, with" : "has"} ${chance}.${doubt}`;
  return { doubt: doubted.length > 0, headline, details: [] };
}

function findingsOf(forecast: Forecast, { names, days, past, seriesJumping, staggered }: ForecastView): string[] {
  const { series, riskLevels, horizon } = forecast;
  if (names.length === 1) return [];
  const told = (of: Figure): string => spread(series.map(of), names, "%");
  const span = series.some(({ trades }) => trades.includes(false))
    ? `Up to ${days.at(-1)}`
    : `Over ${plural(horizon, "day")}`;
  const found = [
    `For ${staggered ? "each series' next trading day" : days[past]}, the forecast volatility is ${told(volatility)}.`,
    `That day's ${levelName(riskLevels[rarestOf(forecast)])} value at risk is ${told(dayRisk(forecast))}.`,
  ];
  if (horizon > 1) found.push(`${span} it is ${told(spanRisk(forecast))}.`);
  if (seriesJumping)
    found.push(
      `The chance that no series jumps on ${days[past]} is ${significant(100 * seriesJumping[0])}%, and that more than ${countQuantile(seriesJumping, 0.99)} do is under 1%.`,
    );
  return found;
}

export const forecastTop = (forecast: Forecast, view: ForecastView): Omit<Top, "notices"> => ({
  figures: keyFigures(forecast, view),
  verdict: verdictOf(forecast),
  findings: findingsOf(forecast, view),
});

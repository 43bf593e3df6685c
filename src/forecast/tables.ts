import { type CsvCell, csvLine, csvTable } from "../data/csv.js";
import { rowCount } from "../data/panel.js";
import type { Tables } from "../posterior/tables.js";
import type { Comparison, Forecast, ReturnForecast, ScoredModel, Scores } from "./results.js";

const DIGITS = 6;

/** A probability as a percentage for a column's name. */
export const percent = (probability: number): string => String(Number((100 * probability).toPrecision(10)));

/** The tables of a forecast, under the names that `voljump forecast` gives them. Without dates, rows are counted from 1. */
export function forecastTables(forecast: Forecast): Tables {
  const { probabilities, riskLevels, series, seriesJumping, horizon } = forecast;
  const rows = rowCount(forecast.panel);
  const when = (step: number): CsvCell[] => [
    forecast.origin ?? rows,
    forecast.targets?.[step] ?? rows + step + 1,
    step + 1,
  ];
  const columns = (of: ReturnForecast): [string, Float64Array][] => [
    ["volatility", of.volatility],
    ...probabilities.map((probability, place): [string, Float64Array] => [
      `q${percent(probability)}`,
      of.quantiles[place],
    ]),
    ...riskLevels.map((level, place): [string, Float64Array] => [
      `value_at_risk_${percent(level)}`,
      of.valueAtRisk[place],
    ]),
    ...riskLevels.map((level, place): [string, Float64Array] => [
      `expected_shortfall_${percent(level)}`,
      of.expectedShortfall[place],
    ]),
    ["jump_probability", of.jumpProbability],
    ["mean", of.mean],
    ["sd", of.sd],
  ];
  function* forecastRows(): Generator<CsvCell[]> {
    const all = series.map(({ daily, cumulative }) => [...columns(daily), ...columns(cumulative)]);
    for (let step = 0; step < horizon; step++) {
      // A median or mean that is zero but for rounding is written as zero.
      const cell = ([name, values]: [string, Float64Array], scale: number): number =>
        (name === "q50" || name === "mean") && Math.abs(values[step]) < 1e-8 * scale ? 0 : values[step];
      for (const [index, { name, daily }] of series.entries())
        yield [...when(step), name, ...all[index].map((column) => cell(column, daily.sd[step]))];
    }
  }
  const names = columns(series[0].daily).map(([name]) => name);
  const header = ["origin", "target", "horizon", "series", ...names, ...names.map((name) => `cumulative_${name}`)];
  const tables: Tables = new Map([["forecast.csv", () => csvTable(header, forecastRows(), DIGITS)]]);
  if (!seriesJumping) return tables;
  const jumping = (): CsvCell[][] =>
    seriesJumping.flatMap((all, step) =>
      Array.from(all, (probability, count) => [
        ...when(step),
        count,
        probability,
        all.subarray(count).reduce((sum, more) => sum + more),
      ]),
    );
  return tables.set("series-jumping.csv", () =>
    csvTable(["origin", "target", "horizon", "series_jumping", "probability", "at_least"], jumping(), DIGITS),
  );
}

/** A day's date, or its row counted from 1. */
export const dayLabel = ({ dates, firstRow }: Scores, day: number): string =>
  dates?.[day] ?? String(firstRow + day + 1);

/** The text of scores.csv, one model's day at a time: whole, it can be longer than a string may be. */
export function* scoresText(models: readonly ScoredModel[]): Generator<string> {
  yield "model,date,series,return,log_score,crps,interval_score,lower,upper,pit,ess\n";
  for (const { name, scores } of models) {
    for (let day = 0; day < scores.series[0].returns.length; day++) {
      const lines = scores.series.map((one) => {
        const columns = [
          one.returns,
          one.logScore,
          one.crps,
          one.intervalScore,
          one.lower,
          one.upper,
          one.pit,
          one.ess,
        ];
        return Number.isNaN(one.returns[day])
          ? ""
          : csvLine([name, dayLabel(scores, day), one.name, ...columns.map((values) => values[day])]);
      });
      yield lines.join("");
    }
  }
}

/** The tables of a comparison, under the names that `voljump compare` gives them. */
export function comparisonTables({
  models,
  contrasts,
}: Pick<Comparison, "contrasts"> & { readonly models: readonly ScoredModel[] }): Tables {
  const { scores } = models[0];
  const table = (header: string, rows: () => CsvCell[][]) => (): string => csvTable(header.split(","), rows());
  const last = scores.series[0].returns.length - 1;
  return new Map([
    ["scores.csv", () => [...scoresText(models)].join("")],
    [
      "models.csv",
      table(
        "model,count,log_score,log_score_error,joint_log_score,joint_log_score_error,crps,interval_score,coverage",
        () =>
          models.map(({ name, summary: s }) => [
            name,
            s.count,
            s.logScore.value,
            s.logScore.error,
            s.jointLogScore?.value,
            s.jointLogScore?.error,
            s.crps,
            s.intervalScore,
            s.coverage,
          ]),
      ),
    ],
    [
      "bayes-factors.csv",
      table(
        "model,against,date,log_bayes_factor,error,joint_log_bayes_factor,joint_error,log_score_wins,crps_wins,interval_score_wins",
        () =>
          contrasts.flatMap(({ model, against, logBayesFactor, jointLogBayesFactor: joint, wins }) =>
            Array.from(logBayesFactor.value, (value, day) => [
              model,
              against,
              dayLabel(scores, day),
              value,
              logBayesFactor.error[day],
              joint?.value[day],
              joint?.error[day],
              ...[wins.logScore, wins.crps, wins.intervalScore].map(({ byDay }) => byDay[day]),
            ]),
          ),
      ),
    ],
    [
      "series-bayes-factors.csv",
      table("model,against,series,log_bayes_factor,error", () =>
        contrasts.flatMap(({ model, against, seriesLogBayesFactors }) =>
          seriesLogBayesFactors.map(({ value, error }, index) => [
            model,
            against,
            scores.series[index].name,
            value[last],
            error[last],
          ]),
        ),
      ),
    ],
    [
      "rmse.csv",
      table("model,series,rmse", () =>
        models.flatMap(({ name, summary }) =>
          Array.from(summary.rmse, (rmse, index) => [name, scores.series[index].name, rmse]),
        ),
      ),
    ],
  ]);
}

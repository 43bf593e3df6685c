import { InputError } from "../errors.js";
import type { ForecastWarning } from "../filter/results.js";
import type { DataWarning } from "../panel/panel.js";
import { present } from "../panel/typical.js";
import { coded } from "../panel/warnings.js";
import { type Job, jobsOf, type Outcome, type Plan } from "./backtest-plan.js";
import type { AccuracyTest, Backtest } from "./backtest-results.js";
import { calibratePortfolios, calibrateSeries } from "./calibration.js";
import { namedWarnings, rank } from "./contrasts.js";
import { dailyCounts, dailySums, portfolioArrays } from "./daily.js";
import type { ScoredModel, Scores, SeriesScores } from "./results.js";
import { blankDays, blankPortfolioScores, blankScores, DAILY_SCORES } from "./score-sheets.js";
import { dieboldMariano } from "./significance.js";

type Finished = Job & { readonly scores: Scores };

/** The days that a job forecasts, in words. */
export function spanOf({ data: { dates } }: Plan, { start, end }: Job): string {
  return dates ? `${dates[start]} to ${dates[end - 1]}` : `rows ${start + 1} to ${end}`;
}

export function failureWarning(plan: Plan, job: Job, failure: string): ForecastWarning {
  const date = plan.data.dates?.[job.start];
  return coded({
    kind: "failed-window",
    ...(date && { date }),
    message: `${plan.models[job.model].name} has no forecasts for ${spanOf(plan, job)}: ${failure}`,
  });
}

const seriesArrays = (one: SeriesScores): Float64Array[] => [...DAILY_SCORES.map((key) => one[key]), ...one.replicates];

const panelArrays = ({ jointLogScore, jointReplicates, covariance }: Scores): Float64Array[] => [
  ...(jointLogScore ? [jointLogScore, ...jointReplicates] : []),
  ...(covariance ? [covariance.gaussianLogScore, covariance.minVarianceReturn] : []),
];

/** One model's windows end to end, for every series of the data and every portfolio that it scored. Days without a window stay blank. */
function stitch(plan: Plan, windows: readonly Finished[]): Scores {
  const { data, holdout } = plan;
  const firstRow = data.rows - holdout;
  const [{ scores: first }] = windows;
  const series = new Map(
    data.names.map((name) => [name, blankScores(name, holdout, first.series[0].replicates.length)]),
  );
  const scored = new Set(windows.flatMap(({ scores }) => scores.portfolios.map(({ name }) => name)));
  const portfolios = new Map(
    (plan.portfolios?.map(({ name }) => name) ?? [...scored])
      .filter((name) => scored.has(name))
      .map((name) => [name, blankPortfolioScores(name, holdout, plan.riskLevels)]),
  );
  const blank = (): Float64Array => blankDays(holdout);
  const whole: Scores = {
    ...first,
    dates: data.dates?.slice(firstRow) ?? null,
    firstRow,
    series: [...series.values()],
    jointLogScore: first.jointLogScore && blank(),
    jointReplicates: first.jointReplicates.map(blank),
    covariance: first.covariance && { gaussianLogScore: blank(), minVarianceReturn: blank() },
    portfolios: [...portfolios.values()],
  };
  for (const { scores, start } of windows) {
    const copy = <Sheet>(arraysOf: (sheet: Sheet) => Float64Array[], from: Sheet, to: Sheet | undefined): void => {
      const parts = arraysOf(from);
      for (const [place, values] of (to ? arraysOf(to) : []).entries()) values.set(parts[place], start - firstRow);
    };
    copy(panelArrays, scores, whole);
    for (const part of scores.series) copy(seriesArrays, part, series.get(part.name));
    for (const part of scores.portfolios) copy(portfolioArrays, part, portfolios.get(part.name));
  }
  return {
    ...whole,
    warnings: windows.flatMap((window) =>
      window.scores.warnings.map((warning) => ({ ...warning, message: `${spanOf(plan, window)}: ${warning.message}` })),
    ),
  };
}

function accuracyTest(model: ScoredModel, against: ScoredModel): AccuracyTest[] {
  const counts = dailyCounts(model.scores);
  const days = counts.filter((count) => count > 0).length;
  if (days < 3) return [];
  const lags = Math.floor(Math.cbrt(days));
  const test = (key: "logScore" | "crps" | "intervalScore", sign: number) => {
    const losses = ({ scores }: ScoredModel): Float64Array =>
      present(dailySums(scores.series, (one) => one[key]).map((sum, day) => (sign * sum) / counts[day]));
    return dieboldMariano(losses(against), losses(model), lags);
  };
  return [
    {
      model: model.name,
      against: against.name,
      lags,
      logScore: test("logScore", -1),
      crps: test("crps", 1),
      intervalScore: test("intervalScore", 1),
    },
  ];
}

/** The backtest, from the outcome of each of the plan's jobs. */
export function assemble(plan: Plan, outcomes: readonly Outcome[], dataWarnings: readonly DataWarning[]): Backtest {
  const jobs = jobsOf(plan).map((job, place) => ({ ...job, ...outcomes[place] }));
  const failures = jobs.flatMap((job) => ("failure" in job ? failureWarning(plan, job, job.failure) : []));
  let entries = plan.models.map((entry, model) => ({
    name: entry.name,
    baseline: "baseline" in entry,
    windows: jobs.flatMap((job): Finished[] => (job.model === model && "scores" in job ? [job] : [])),
  }));
  const isCommon = ({ window }: Job): boolean =>
    entries.every(({ windows }) => windows.some((job) => job.window === window));
  while (!jobs.some(isCommon)) {
    const worst = entries.reduce((fewest, entry) => (entry.windows.length < fewest.windows.length ? entry : fewest));
    entries = entries.filter((entry) => entry !== worst);
  }
  if (entries.length === 0) throw new InputError(`Every window failed. ${failures[0].message}`, "invalid-data");
  const ranked = rank(
    entries.map(({ windows, ...entry }) => ({ ...entry, scores: stitch(plan, windows.filter(isCommon)) })),
  );
  const models = ranked.models.map((model, place) => {
    const { windows } = entries[place];
    const scores = windows.every(isCommon) ? model.scores : stitch(plan, windows);
    return {
      ...model,
      scores,
      calibration: plan.riskLevels.map((level) => calibrateSeries(scores, level)),
      portfolioCalibration: calibratePortfolios(scores),
    };
  });
  return {
    ...ranked,
    models,
    accuracyTests: ranked.models.flatMap((model, place) =>
      ranked.models.slice(0, place).flatMap((other) => accuracyTest(model, other)),
    ),
    windows: jobs.map((job) => ({
      model: plan.models[job.model].name,
      fitStart: job.fitStart,
      start: job.start,
      end: job.end,
      converged: "scores" in job && !job.scores.warnings.some(({ kind }) => kind === "unconverged"),
      failure: "failure" in job ? job.failure : null,
    })),
    dates: plan.data.dates,
    warnings: [...failures, ...namedWarnings(models, plan.portfolios !== null)],
    dataWarnings,
  };
}

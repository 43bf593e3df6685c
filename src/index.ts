export type { PanelInput } from "./data/arrays.js";
export type { ReadOptions } from "./data/options.js";
export type { DataWarning, Panel } from "./data/panel.js";
export { type NamedFile, type PanelSource, readPanel } from "./data/read.js";
export { InputError } from "./errors.js";
export {
  type BacktestOptions,
  type BacktestShard,
  backtest,
  backtestShard,
  mergeBacktest,
  type ShardOptions,
} from "./forecast/backtest.js";
export type {
  AccuracyTest,
  Backtest,
  BacktestWindow,
  Calibration,
  SeriesCrossings,
} from "./forecast/backtest-results.js";
export { backtestTables } from "./forecast/backtest-tables.js";
export { type CompareOptions, compare } from "./forecast/compare.js";
export type { ModelChoice } from "./forecast/contenders.js";
export { type ForecastOptions, forecast } from "./forecast/forecast.js";
export type {
  BayesFactorPath,
  Comparison,
  Contrast,
  Estimate,
  Forecast,
  ForecastWarning,
  Method,
  ReturnForecast,
  ScoredModel,
  ScoreSummary,
  Scores,
  SeriesForecast,
  SeriesScores,
  WinShare,
} from "./forecast/results.js";
export { crps, intervalScore, logScore, rmse } from "./forecast/rules.js";
export type { FilterOptions } from "./forecast/run-filter.js";
export { type ScoreOptions, score } from "./forecast/score.js";
export { christoffersen, dieboldMariano, kupiec, type TestResult } from "./forecast/significance.js";
export { comparisonTables, forecastTables } from "./forecast/tables.js";
export type { CheckpointStore } from "./mcmc/checkpoints.js";
export { type IntensityPrior, type IntensityPriorOptions, intensityPrior } from "./model/induced-prior.js";
export type { PriorOverrides, Priors } from "./model/priors.js";
export type { ModelName, ModelOptions, Settings } from "./model/settings.js";
export type { Progress, RunControls } from "./parallel/progress.js";
export { empiricalJumps } from "./posterior/empirical-jumps.js";
export type {
  Band,
  FactorFit,
  Fit,
  FitWarning,
  Interval,
  Parameter,
  ParameterName,
  SeriesFit,
} from "./posterior/fit.js";
export { type FitOptions, fit } from "./posterior/run-fit.js";
export { loadFit, saveFit } from "./posterior/save.js";
export { fitTables, type Tables } from "./posterior/tables.js";
export {
  type SeriesTruth,
  type SimulateOptions,
  type Simulation,
  simulate,
  type TrueValues,
} from "./simulate/simulate.js";

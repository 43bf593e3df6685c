import { InputError } from "./errors.js";

if (!Array.prototype.toSorted)
  throw new InputError("voljump needs Node 20 or later, or a browser of 2023 or later.", "unsupported-platform");

export { type ErrorCode, InputError } from "./errors.js";
export {
  type BacktestOptions,
  type BacktestShard,
  backtest,
  backtestShard,
  mergeBacktest,
  type ShardOptions,
} from "./evaluate/backtest.js";
export type {
  AccuracyTest,
  Backtest,
  BacktestWindow,
  Calibration,
  Exceedance,
  PortfolioCalibration,
  SeriesCrossings,
} from "./evaluate/backtest-results.js";
export { backtestTables } from "./evaluate/backtest-tables.js";
export { type CompareOptions, compare } from "./evaluate/compare.js";
export type { ModelChoice } from "./evaluate/contenders.js";
export type {
  BayesFactorPath,
  Comparison,
  Contrast,
  CovarianceScores,
  Difference,
  Estimate,
  PortfolioScores,
  ScoredModel,
  ScoreSummary,
  Scores,
  SeriesScores,
  WinShare,
} from "./evaluate/results.js";
export { crps, intervalScore, logScore, rmse } from "./evaluate/rules.js";
export { type ScoreOptions, score } from "./evaluate/score.js";
export { christoffersen, dieboldMariano, kupiec, type TestResult } from "./evaluate/significance.js";
export { comparisonTables } from "./evaluate/tables.js";
export { keptDays, takeBack } from "./filter/kept-days.js";
export type { FilterOptions } from "./filter/options.js";
export type { ForecastWarning, Method } from "./filter/results.js";
export { forecast } from "./forecast/forecast.js";
export type { ForecastOptions } from "./forecast/options.js";
export type { Covariance, Forecast, ReturnForecast, SeriesForecast } from "./forecast/results.js";
export { forecastTables } from "./forecast/tables.js";
export type { CheckpointStore } from "./mcmc/checkpoints.js";
export { type IntensityPrior, type IntensityPriorOptions, intensityPrior } from "./model/induced-prior.js";
export type { MarketPart } from "./model/market/model.js";
export type { RegressorTable } from "./model/mean.js";
export type { PriorOverrides, Priors } from "./model/priors.js";
export type { ModelName, ModelOptions, Settings } from "./model/settings.js";
export type { PanelInput } from "./panel/arrays.js";
export type { DataWarning, Panel } from "./panel/panel.js";
export type { Progress, RunControls } from "./parallel/progress.js";
export type { WeightsInput } from "./portfolio/holdings.js";
export type {
  Contribution,
  HorizonRisk,
  JumpOutlook,
  Measures,
  PortfolioRisk,
  Risk,
  ShockOutcome,
} from "./portfolio/results.js";
export { type RiskOptions, risk } from "./portfolio/risk.js";
export { riskTables } from "./portfolio/tables.js";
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
export type { JumpPredictor, MarketFit, MarketSeriesFit } from "./posterior/market/results.js";
export { residuals, returnsPerYear } from "./posterior/residuals.js";
export { type FitOptions, fit } from "./posterior/run-fit.js";
export { loadFit, saveFit } from "./posterior/save.js";
export { fitTables, type Tables } from "./posterior/tables.js";
export { type DatedEvent, type EventOptions, readEvents } from "./read/events.js";
export type { TableSource } from "./read/labels.js";
export type { ReadOptions } from "./read/options.js";
export { type NamedFile, type PanelSource, readPanel } from "./read/read.js";
export { type RegressorOptions, type Regressors, readRegressors } from "./read/regressors.js";
export { type PortfolioWeights, readWeights, type WeightOptions, type Weights } from "./read/weights.js";
export type { MarketTruth } from "./simulate/market.js";
export {
  type SeriesTruth,
  type SimulateOptions,
  type Simulation,
  simulate,
  type TrueValues,
} from "./simulate/simulate.js";

export type { PanelInput } from "./data/arrays.js";
export type { ReadOptions } from "./data/options.js";
export type { DataWarning, Panel } from "./data/panel.js";
export { type NamedFile, type PanelSource, readPanel } from "./data/read.js";
export { InputError } from "./errors.js";
export type { CheckpointStore } from "./mcmc/checkpoints.js";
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

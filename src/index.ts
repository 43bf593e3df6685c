export type { PanelInput } from "./data/arrays.js";
export type { ReadOptions } from "./data/options.js";
export type { DataWarning, Panel } from "./data/panel.js";
export { type NamedFile, type PanelSource, readPanel } from "./data/read.js";
export { InputError } from "./errors.js";
export type { PriorOverrides, Priors } from "./model/priors.js";
export type { ModelName, ModelOptions, Settings } from "./model/settings.js";
export type { Progress, RunControls } from "./parallel/progress.js";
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

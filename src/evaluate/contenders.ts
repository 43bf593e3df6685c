import { InputError } from "../errors.js";
import { FILTER_OPTIONS, type FilterOptions, filterSettings } from "../filter/options.js";
import { partsOf } from "../model/parts.js";
import {
  MODEL_OPTIONS,
  MODELS,
  type ModelOptions,
  oneOf,
  refuseUnknown,
  resolveSettings,
  type Settings,
} from "../model/settings.js";
import type { Panel } from "../panel/panel.js";
import { sliceRows } from "../panel/slice.js";
import type { RunControls } from "../parallel/progress.js";
import { type Portfolio, resolvePortfolios, type WeightsInput } from "../portfolio/holdings.js";
import type { Fit } from "../posterior/fit.js";
import { fit } from "../posterior/run-fit.js";
import { BASELINES, type BaselineName } from "./baselines/garch.js";

/** `garch`, GJR-GARCH(1,1) with Student's t, or `ewma`, RiskMetrics. They have no options. */
export type BaselineChoice = BaselineName | { readonly model: BaselineName; readonly name?: string };

/** A model to fit: a name such as `market`, `svj-leverage` or `garch`, or options that are laid over the shared ones. */
export type ModelChoice = string | (ModelOptions & { readonly name?: string }) | BaselineChoice;

/** The options that apply to every model of a comparison or backtest. */
export interface SharedOptions extends Omit<ModelOptions, "model">, FilterOptions, RunControls {
  /** The portfolios that `market`, `garch` and `ewma` score. Default: one, `equal`, with the same share in every series. */
  readonly weights?: WeightsInput;
  /** The tail probabilities of value at risk and expected shortfall. Default 0.01, 0.025 and 0.05. */
  readonly riskLevels?: readonly number[];
}

export const SHARED_OPTIONS = [
  ...new Set(["weights", "riskLevels", ...MODEL_OPTIONS.filter((name) => name !== "model"), ...FILTER_OPTIONS]),
];

const LEVERAGE = "-leverage";

export interface Sampled {
  readonly name: string;
  readonly settings: Settings;
  /** Whether the number of factors is left to the data. */
  readonly picksFactors?: boolean;
}

export type Contender = Sampled | { readonly name: string; readonly baseline: BaselineName };

export const nameOf = ({ model, leverage }: Settings): string => (leverage ? model + LEVERAGE : model);

/** Checks a model's options, and the filter's, before any model is fitted. Defaults look at the `sample`: the fitted rows alone. */
export function contender(choice: ModelChoice, shared: SharedOptions, sample: Panel): Contender {
  const spelt = (text: string): object =>
    text.endsWith(LEVERAGE)
      ? { name: text, model: text.slice(0, -LEVERAGE.length), leverage: true }
      : { name: text, model: text };
  const own = (typeof choice === "string" ? spelt(choice) : (choice ?? { model: choice })) as ModelOptions & {
    name?: string;
  };
  const baselines = Object.keys(BASELINES) as BaselineName[];
  if (own.model !== undefined) oneOf<string>("model", own.model, [...MODELS, ...baselines]);
  const baseline = baselines.find((name) => name === (own.model as string));
  refuseUnknown(own, ["name", ...(baseline ? ["model"] : MODEL_OPTIONS)]);
  if (baseline && sample.kind === "counts")
    throw new InputError(
      `The data are counts, which ${baseline} cannot fit. Give prices or returns.`,
      "conflicting-options",
    );
  if (baseline) return { name: own.name ?? baseline, baseline };
  const options = { ...shared, ...own };
  const settings = resolveSettings(options, sample);
  filterSettings(shared, settings);
  const picksFactors = Boolean(partsOf(settings).returnFactors) && options.factors === undefined;
  return { name: own.name ?? nameOf(settings), settings, picksFactors };
}

/** The portfolios that were asked for, or null for the default. */
export const givenPortfolios = ({ weights }: SharedOptions, names: readonly string[]): Portfolio[] | null =>
  weights === undefined ? null : resolvePortfolios(weights, names);

export function checkNames(names: readonly string[]): void {
  if (names.length === 0)
    throw new InputError("models must list at least one model, such as market and garch.", "invalid-option");
  const twice = names.find((name, place, all) => all.indexOf(name) < place);
  if (twice !== undefined)
    throw new InputError(
      `Two models are called ${twice}. List each once, or give each its own name.`,
      "invalid-option",
    );
}

/** The run controls, with `label` put before each stage of progress. */
export function labelled({ threads, signal, onProgress }: RunControls, label: string): RunControls {
  return {
    threads,
    signal,
    onProgress: onProgress && ((progress) => onProgress({ ...progress, stage: `${label}: ${progress.stage}` })),
  };
}

/** Fits a model to the rows before `end`. Nothing of the later rows reaches it. */
export function fitUpTo(
  panel: Panel,
  end: number,
  { settings, picksFactors }: Sampled,
  controls: RunControls,
): Promise<Fit> {
  const factors = picksFactors ? undefined : settings.factors || (partsOf(settings).returnFactors && 0);
  return fit(sliceRows(panel, 0, end), { ...settings, factors, ...controls });
}

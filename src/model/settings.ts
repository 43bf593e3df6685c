import { InputError } from "../errors.js";
import { heldValue } from "../parts/part.js";
import { option } from "../remedies.js";
import { defaultFactors, defaultLength, type MarketOptions, marketOptions, type Outline } from "./market/settings.js";
import { checkRegressors, type MeanOptions } from "./mean.js";
import { MODELS, type ModelName, modelsWith, type Parts, partsOf } from "./parts.js";
import { type PriorOverrides, type Priors, resolvePriors } from "./priors.js";

export { MODELS, type ModelName };

export const SAMPLERS = ["fast", "paper"] as const;

/** What decides the draws of a fit. */
export interface ModelOptions extends MarketOptions, MeanOptions {
  /** Default: `cox` for counts, `svj` for fewer than 30 series, otherwise `factor`. */
  readonly model?: ModelName;
  /** K, the number of factors in `factor` and `cox` (default 2), and in `market` (default: by the size of the panel). */
  readonly factors?: number;
  /** Correlate return and volatility shocks: `sv`, `svt`, `svj` and `factor` under the fast sampler. Default false. */
  readonly leverage?: boolean;
  /** Both have the same posterior. Default `fast`. */
  readonly sampler?: (typeof SAMPLERS)[number];
  /** False leaves the interweaving steps out of the paper's sampler, to study what they add. Default true. */
  readonly interweave?: boolean;
  /** Default 4. */
  readonly chains?: number;
  /** Sweeps that tune the sampler and are thrown away. Default 1000; `market` picks fewer. */
  readonly warmup?: number;
  /** Draws kept per chain. Default 1000; `market` picks fewer for a large panel. */
  readonly draws?: number;
  /** Sweeps per kept draw. Default 1. */
  readonly thin?: number;
  /** Draws of each series' whole volatility path to keep per chain, evenly spaced among `draws`. Default none. */
  readonly pathDraws?: number;
  /** Any text or number. Default 1. */
  readonly seed?: string | number;
  readonly priors?: PriorOverrides;
}

/** The options that a fit's settings have only where they are in use. */
type Occasional = keyof MarketOptions | keyof MeanOptions | "pathDraws";

/** The options of a fit with every default filled in. `factors` is 0 in a model that has none. */
export interface Settings extends Required<Omit<ModelOptions, Occasional>>, Pick<ModelOptions, Occasional> {
  readonly seed: string;
  readonly priors: Priors;
}

export const MODEL_OPTIONS: readonly (keyof ModelOptions)[] = [
  "model",
  "factors",
  "leverage",
  "sampler",
  "interweave",
  "chains",
  "warmup",
  "draws",
  "thin",
  "seed",
  "priors",
  "without",
  "events",
  "mean",
  "regressors",
  "pathDraws",
];

const MANY_SERIES = 30;
const MOST_FACTORS = 50;

/** The models whose parts pass a test, for a remedy: "sv, svj or factor". */
export const anyModelWith = (test: (parts: Parts) => boolean): string =>
  modelsWith(test)
    .join(", ")
    .replace(/, (\w+)$/, " or $1");

/** Checks an option that must be a whole number. */
export function wholeNumber(name: string, value: unknown, least: number, most = 1e9): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = typeof value === "number" && value > most ? `at most ${most}` : `at least ${least}`;
  throw new InputError(`${name} must be a whole number of ${range}, not ${String(value)}.`, "invalid-option");
}

/** Checks an option that must be one of a few values. */
export function oneOf<Value>(name: string, value: unknown, choices: readonly Value[]): Value {
  if (choices.includes(value as Value)) return value as Value;
  throw new InputError(`${name} must be one of ${choices.join(", ")}, not "${String(value)}".`, "invalid-option");
}

/** Refuses an option that is not among `known`: a misspelt name would otherwise be ignored in silence. */
export function refuseUnknown(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`There is no option "${unknown}". Use any of: ${known.join(", ")}.`, "unknown-option");
}

/** The options that only the models of single series' returns take. */
function seriesOptions(options: ModelOptions, model: ModelName, { dates }: Outline, draws: number): Partial<Settings> {
  const mean = oneOf("mean", options.mean ?? false, [true, false]);
  const pathDraws = wholeNumber("pathDraws", options.pathDraws ?? 0, 0, draws);
  const given = {
    ...(mean && { mean }),
    ...(options.regressors !== undefined && { regressors: checkRegressors(options.regressors) }),
    ...(pathDraws > 0 && { pathDraws }),
  };
  const [name] = Object.keys(given);
  if (name && !ofSeries(partsOf({ model })))
    throw new InputError(
      `${model} does not take ${option(name)}. Drop it, or use ${anyModelWith(ofSeries)}.`,
      "conflicting-options",
    );
  if (given.regressors && dates === null)
    throw new InputError(
      `${option("regressors")} needs data with dates. Give the dates, or drop it.`,
      "conflicting-options",
    );
  return given;
}

const ofSeries = ({ errors, returnFactors }: Parts): boolean => errors !== undefined && !returnFactors;

/** Checks the options against each other and against the data, and fills in the defaults. */
export function resolveSettings(options: ModelOptions, panel: Outline): Settings {
  const counts = panel.kind === "counts";
  const byDefault = counts ? "cox" : panel.names.length < MANY_SERIES ? "svj" : "factor";
  const model = oneOf("model", options.model ?? byDefault, MODELS);
  const parts = partsOf({ model });
  if (counts && parts.kind !== "counts") {
    throw new InputError(
      `The data are counts, which ${model} cannot fit. Use ${option("model", "cox")}, or say ${option("input", "prices")}.`,
      "conflicting-options",
    );
  }
  if (!counts && parts.kind === "counts") {
    throw new InputError(
      `${model} fits counts, and the data were read as returns. Use ${option("input", "counts")} or another model.`,
      "conflicting-options",
    );
  }
  const sampler = oneOf("sampler", options.sampler ?? "fast", SAMPLERS);
  const own = parts.returnFactors && marketOptions(options, panel);
  if (own && sampler === "paper")
    throw new InputError(`The paper has no sampler for ${model}. Drop ${option("sampler")}.`, "conflicting-options");
  // Leverage is one of the parts of a model with return factors, and is on unless it is switched off.
  const leverage = oneOf("leverage", options.leverage ?? false, [true, false]) && !own;
  if (options.leverage && own?.without.includes("leverage"))
    throw new InputError(
      `${option("leverage")} and ${option("without", "leverage")} rule each other out. Drop one.`,
      "conflicting-options",
    );
  if (leverage && !parts.allowsLeverage) {
    throw new InputError(
      `${model} has no leverage. Drop ${option("leverage")}, or use ${anyModelWith(({ allowsLeverage }) => allowsLeverage)}.`,
      "conflicting-options",
    );
  }
  if (leverage && sampler === "paper") {
    throw new InputError(
      `The paper's sampler has no leverage. Drop ${option("leverage")}, or use ${option("sampler", "fast")}.`,
      "conflicting-options",
    );
  }
  const interweave = oneOf("interweave", options.interweave ?? true, [true, false]);
  if (!interweave && sampler !== "paper") {
    throw new InputError(
      "Only the paper's sampler interweaves. Drop the option interweave, or use that sampler.",
      "conflicting-options",
    );
  }
  const length = own ? defaultLength(panel) : { warmup: 1000, draws: 1000 };
  let factors = parts.hasFactors ? wholeNumber("factors", options.factors ?? 2, 1, MOST_FACTORS) : 0;
  if (own)
    factors = wholeNumber(
      "factors",
      options.factors ?? Math.min(defaultFactors(panel), MOST_FACTORS),
      0,
      Math.min(panel.names.length, MOST_FACTORS),
    );
  const priors = resolvePriors(options.priors);
  const held = own && partsOf({ model, leverage: true }).parameters.find((one) => heldValue(one, priors) !== undefined);
  if (held) {
    throw new InputError(
      `${model} cannot hold ${held.name} fixed. Drop that from ${option("priors")}, or use ${anyModelWith(ofSeries)}.`,
      "conflicting-options",
    );
  }
  const draws = wholeNumber("draws", options.draws ?? length.draws, 1);
  return {
    model,
    factors,
    leverage,
    sampler,
    interweave,
    chains: wholeNumber("chains", options.chains ?? 4, 1, 1000),
    warmup: wholeNumber("warmup", options.warmup ?? length.warmup, 0),
    draws,
    thin: wholeNumber("thin", options.thin ?? 1, 1),
    seed: String(options.seed ?? 1),
    priors,
    ...own,
    ...seriesOptions(options, model, panel, draws),
  };
}

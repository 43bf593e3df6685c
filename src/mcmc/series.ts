import type { Kernel } from "../kernel/kernel.js";
import type { Doubles } from "../kernel/memory.js";
import { Random } from "../kernel/random.js";
import type { Parts } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import type { JumpSizePriors } from "../parts/jumps/priors.js";
import type { VolatilityParameters } from "../parts/likelihood.js";
import type { Halt, Returns } from "../parts/returns.js";
import type { FittedProposal } from "./fitted-proposal.js";
import { pathSize } from "./gaussian-path.js";
import type { MeanStep, Regressed } from "./mean.js";
import { statedPrior } from "./volatility/prior.js";
import { roughPath } from "./volatility/rough-path.js";
import type { Volatility } from "./volatility/target.js";

/** One series as the sampler gets it, from its first observation to its last. */
export interface SeriesData {
  readonly name: string;
  /** The panel's row of the first observation. */
  readonly firstRow: number;
  /** Returns or counts; 0 where missing. */
  readonly values: Float64Array;
  /** Δ; 0 where missing. */
  readonly increments: Uint16Array;
  readonly halts: readonly Halt[];
  readonly sizePriors: JumpSizePriors;
  /** The value of each term of the mean on each day, if there is a mean. */
  readonly design?: readonly Float64Array[];
  /** What a search found of the series. */
  readonly start?: {
    /** A draw of its parameters, by name. */
    readonly parameters: Readonly<Record<string, number>>;
    /** How slowly it mixes, in sweeps. */
    readonly time: number;
    /** If the scouts found it in different modes, where it may leap to. */
    readonly regions?: readonly FittedProposal[];
  };
}

/** All that a series carries from one sweep to the next, but for the samplers' tuning. */
export interface SeriesState {
  readonly random: Random;
  /** h, less its likelihood's `offset`. */
  readonly path: Doubles;
  /** e^−path. It is null in a model with factors, whose many series take turns with one array to save memory. */
  readonly precision: Doubles | null;
  readonly volatility: VolatilityParameters;
  /** μ_ξ and σ²_ξ. */
  jumpMean: number;
  jumpVariance: number;
  /** With intensities of its own, the `rate` of each day's count, as `assembly/jump-counts.ts` defines it. */
  readonly rates: Doubles;
  /** Those of the mean, and the returns less the mean; null without one. */
  readonly coefficients: Float64Array;
  readonly centred: Doubles | null;
}

/** A series in WebAssembly memory. Its `path`, `parameters`, `coefficients` and `random` are the state's. */
export interface Series extends Volatility, Returns, Regressed {
  readonly data: SeriesData;
  readonly state: SeriesState;
}

/** The median of a squared standard normal. */
const MEDIAN_SQUARE = 0.455;

/** Gives a series its first path, and returns the level of that. */
function startPath(values: Float64Array, increments: Uint16Array, path: Float64Array): number {
  const squares = values.filter((_, t) => increments[t] > 0).map((value) => value * value);
  const typical = squares.sort()[squares.length >> 1] / MEDIAN_SQUARE;
  roughPath(values, increments, typical, path);
  return Math.log(typical);
}

/** From smooth paths a panel can take a thousand sweeps to give up jumps that quick volatility explains better. From rough ones it is quick. */
const SCOUT_ROUGHNESS = { mean: 0.5, sd: 0.3 };

/** Multiplies σ by e^`change`, and lowers φ to match. */
function roughen(parameters: VolatilityParameters, change: number): void {
  parameters.sigma *= Math.exp(change);
  parameters.persistence = Math.tanh(Math.atanh(parameters.persistence) - change);
}

/** Loads a series and gives it a starting state, scattered so that chains start apart. */
export function createSeries(
  kernel: Kernel,
  data: SeriesData,
  { settings, chain, scouting }: { readonly settings: Settings; readonly chain: number; readonly scouting?: boolean },
  { errors, extras, jumps, intensities }: Parts,
  sharedPrecision: Doubles | null,
  meanStep: MeanStep | undefined,
): Series {
  const size = pathSize(data.values.length);
  const random = new Random(kernel, settings.seed, "chain", chain, "series", data.name);
  const path = kernel.doubles(errors ? size : 0);
  const precision = sharedPrecision ?? kernel.doubles(size);
  const values = kernel.copyOf(data.values, size);
  const design = (data.design ?? []).map((column) =>
    kernel.copyOf(
      column.map((value, t) => (data.increments[t] > 0 ? value : 0)),
      size,
    ),
  );
  const coefficients = new Float64Array(design.length);
  meanStep?.start({ size, values, design, coefficients, random });
  const volatility: VolatilityParameters = {
    level: (errors ? startPath(values.values, data.increments, path.values) : 0) + 0.3 * random.normal(),
    persistence: Math.tanh(2 + 0.3 * random.normal()),
    sigma: 0.2 * Math.exp(0.3 * random.normal()),
  };
  if (scouting) roughen(volatility, SCOUT_ROUGHNESS.mean + SCOUT_ROUGHNESS.sd * random.normal());
  const found = data.start?.parameters;
  if (found) Object.assign(volatility, { persistence: Math.min(found.phi, 1 - 1e-7), sigma: found.sigma });
  for (const { key, name, start } of extras) volatility[key] = found?.[name] ?? start(random);
  if (errors) statedPrior(settings.priors, extras).confine(volatility, random);
  // These also serve the paper's sampler as a first Δλ.
  const ownRates = intensities?.ownRates?.(settings.priors);
  const rates = ownRates ? Array.from(data.increments, ownRates.rate) : [];
  return {
    data,
    size,
    path,
    precision,
    parameters: volatility,
    random,
    observedDays: data.increments.filter((span) => span > 0).length,
    values,
    design,
    coefficients,
    increments: kernel.copyOf(data.increments, size),
    halts: data.halts,
    state: {
      random,
      path,
      precision: sharedPrecision ? null : precision,
      volatility,
      jumpMean: data.sizePriors.mean.fixed ?? found?.jump_mean ?? data.sizePriors.mean.mean,
      jumpVariance: found ? found.jump_sd ** 2 : (jumps?.startVariance(data.sizePriors, random) ?? 0),
      rates: kernel.copyOf(rates, rates.length > 0 ? size : 0),
      coefficients,
      centred: meanStep ? values : null,
    },
  };
}

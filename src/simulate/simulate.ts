import { InputError } from "../errors.js";
import { Kernel } from "../kernel/kernel.js";
import { Random } from "../kernel/random.js";
import { marketModel } from "../model/market/settings.js";
import { designOf, meanOn } from "../model/mean.js";
import { type ByParameter, kindFor, type ParameterName, type Parts, type Priors, partsOf } from "../model/parts.js";
import { type ModelOptions, refuseUnknown, resolveSettings, wholeNumber } from "../model/settings.js";
import { dayNumber, isoDate } from "../panel/calendar.js";
import { checkShape } from "../panel/limits.js";
import type { Panel } from "../panel/panel.js";
import { heldValue, type Values } from "../parts/part.js";
import { type MarketTruth, simulateMarket, typicalLoading } from "./market.js";

type SeriesParameter = Exclude<ParameterName, "jump_count">;

/** True values to simulate from. A list gives one value for each series. */
export type TrueValues = { readonly [Name in SeriesParameter]?: number | readonly number[] } & {
  /** One value for each factor. Default: from 0.8 down to 0.4. */
  readonly alpha?: readonly number[];
  /** For each series, its loading on each factor. Default: draws from the prior. */
  readonly loadings?: readonly (readonly number[])[];
};

export interface SimulateOptions
  extends Pick<
    ModelOptions,
    "model" | "factors" | "leverage" | "seed" | "priors" | "without" | "events" | "mean" | "regressors"
  > {
  /** Default 1. */
  readonly series?: number;
  /** The number of returns, on weekdays from 2010-01-05. Default 1500. */
  readonly days?: number;
  /**
   * Defaults, as in the paper's studies: mu −0.85, phi 0.98, sigma 0.15, nu 8, rho −0.5, jump_mean 0, jump_sd 3.5; mean 0.05
   * and each coefficient 0.5.
   * A parameter that `priors` hold has that value. Intensities, intercepts and loadings are drawn from `priors`. In `market`: jump_rate 0.008, jump_scale 4, and loadings around
   * 0.9 on the first factor and around 0 on the others.
   */
  readonly parameters?: TrueValues;
}

/** What really happened in one simulated series. What its model lacks is null. */
export interface SeriesTruth {
  readonly name: string;
  readonly parameters: Readonly<ByParameter<number>>;
  readonly loadings: readonly number[];
  /** On each row: exp(h/2), and in `market` the total with the factors. */
  readonly volatility: Float64Array | null;
  /** The number of jumps on each row, and their total in percent. */
  readonly jumpCount: Float64Array | null;
  readonly jumpSize: Float64Array | null;
  /** λ per calendar day; in `market`, per row. */
  readonly intensity: Float64Array | null;
}

export interface Simulation {
  readonly panel: Panel;
  readonly series: readonly SeriesTruth[];
  readonly factors: { readonly alpha: readonly number[]; readonly paths: readonly Float64Array[] } | null;
  readonly market: MarketTruth | null;
}

/** The day of the first price, a Monday. */
export const FIRST_DATE = "2010-01-04";

function inside(name: string, value: unknown, lower: number, upper: number): number {
  if (typeof value === "number" && value > lower && value < upper) return value;
  throw new InputError(
    `parameters.${name} must be a number between ${lower} and ${upper}, not ${String(value)}.`,
    "invalid-option",
  );
}

function listOf<Item>(name: string, list: readonly Item[], length: number, what: string): readonly Item[] {
  if (Array.isArray(list) && list.length === length) return list;
  throw new InputError(`parameters.${name} must be a list of ${length}, one for each ${what}.`, "invalid-option");
}

/** A stationary AR(1) path at level 0 with unit shocks. */
function autoregression(random: Random, length: number, persistence: number): Float64Array {
  const path = new Float64Array(length);
  path[0] = random.normal() / Math.sqrt(1 - persistence ** 2);
  for (let t = 1; t < length; t++) path[t] = persistence * path[t - 1] + random.normal();
  return path;
}

/** Equations (3.1) to (3.6) for one series, given the factors. */
function simulateSeries(
  random: Random,
  { errors, leverage, jumps, intensities, terms }: Parts,
  priors: Priors,
  increments: Uint16Array,
  factors: readonly Float64Array[],
  design: readonly Float64Array[],
  truth: Pick<SeriesTruth, "name" | "parameters" | "loadings">,
): { values: Float64Array; truth: SeriesTruth } {
  const given: Values = truth.parameters;
  const { mu, phi, sigma, intercept = 0 } = given;
  const byDay = (value: (t: number) => number): Float64Array =>
    new Float64Array(increments.length).map((_, t) => value(t));
  const intensity = byDay((t) => {
    const logit = truth.loadings.reduce((sum, loading, k) => sum + loading * factors[k][t], intercept);
    return intensities?.draw(priors, random, logit) ?? 0;
  });
  const counts = byDay((t) => random.poisson(increments[t] * intensity[t]));
  if (!errors)
    return { values: counts, truth: { ...truth, volatility: null, jumpCount: null, jumpSize: null, intensity } };

  const path = autoregression(random, increments.length + 1, phi);
  const volatility = byDay((t) => Math.exp((mu + sigma * path[t]) / 2));
  const sizes = byDay((t) => jumps?.drawTotal(given, random, counts[t]) ?? 0);
  const tails = errors.tails(given);
  const coefficients = terms.map((name) => given[name]);
  const values = byDay((t) => {
    const own = random.normal();
    const shock = leverage?.shock(given, path[t + 1] - phi * path[t], own) ?? own;
    return volatility[t] * shock * (tails?.drawScale(random) ?? 1) + sizes[t] + meanOn(design, coefficients, t);
  });
  if (!jumps) return { values, truth: { ...truth, volatility, jumpCount: null, jumpSize: null, intensity: null } };
  const parameters = { ...truth.parameters, jump_count: counts.reduce((sum, count) => sum + count) };
  return { values, truth: { ...truth, parameters, volatility, jumpCount: counts, jumpSize: sizes, intensity } };
}

/** Draws a panel from a model, with the true parameters, paths and jumps. The default model is as for `fit`. */
export function simulate(options: SimulateOptions = {}): Simulation {
  refuseUnknown(options, [
    "model",
    "factors",
    "leverage",
    "seed",
    "priors",
    "without",
    "events",
    "mean",
    "regressors",
    "series",
    "days",
    "parameters",
  ]);
  const seriesCount = wholeNumber("series", options.series ?? 1, 1);
  const days = wholeNumber("days", options.days ?? 1500, 1);
  checkShape(seriesCount, days);
  const names = Array.from({ length: seriesCount }, (_, index) => `S${index + 1}`);
  const kind = kindFor(options.model);
  const settings = resolveSettings(options, { kind, names });
  const given = options.parameters ?? {};
  const { priors } = settings;
  const parts = partsOf(settings);
  const used = parts.parameters.flatMap((one) => {
    const { name, range, typical } = one;
    return typical ? [{ parameter: name as SeriesParameter, range, typical, held: heldValue(one, priors) }] : [];
  });
  refuseUnknown(given, [
    ...used.map(({ parameter }) => parameter),
    ...(parts.hasFactors ? ["alpha"] : []),
    ...(settings.factors > 0 ? ["loadings"] : []),
  ]);

  // Row t is weekday t + 1 after the first Monday. A file of counts has no earlier date, but its first Δ is 1 as well.
  const dayOf = (row: number): number => row + 1 + 2 * Math.floor((row + 1) / 5);
  const increments = new Uint16Array(days).map((_, row) => dayOf(row) - dayOf(row - 1));
  const dates = Array.from(increments, (_, row) => isoDate(dayNumber(FIRST_DATE) + dayOf(row)));

  const design = designOf(settings, {
    dates,
    count: days,
    needed: () => true,
    remedy: () => `A simulation needs one on every weekday from ${dates[0]} to ${dates[days - 1]}.`,
  });

  const kernel = Kernel.acquire();
  const common = new Random(kernel, settings.seed, "simulate", "factors");
  const spread = Array.from(
    { length: settings.factors },
    (_, k) => (8 - (4 * k) / Math.max(settings.factors - 1, 1)) / 10,
  );
  const alpha = listOf("alpha", given.alpha ?? spread, settings.factors, "factor").map((value) =>
    inside("alpha", value, -1, 1),
  );
  const paths = alpha.map((persistence) => autoregression(common, days, persistence));
  const usualLoading = parts.returnFactors
    ? typicalLoading
    : (random: Random): number => Math.sqrt(priors.loading.variance) * random.normal();
  const truths = names.map((name, index) => {
    const random = new Random(kernel, settings.seed, "simulate", "series", name);
    const parameters = Object.fromEntries(
      used.map(({ parameter, range: [lower, upper], typical, held }) => {
        const value = given[parameter] ?? held ?? typical(priors, random);
        const own = typeof value === "number" ? value : listOf(parameter, value, seriesCount, "series")[index];
        return [parameter, inside(parameter, own, lower, upper)];
      }),
    );
    const chosen =
      given.loadings &&
      listOf("loadings", listOf("loadings", given.loadings, seriesCount, "series")[index], alpha.length, "factor");
    const loadings = alpha.map((_, k) =>
      inside("loadings", chosen ? chosen[k] : usualLoading(random, k), -Infinity, Infinity),
    );
    return { random, truth: { name, parameters, loadings } };
  });
  const together =
    parts.returnFactors &&
    simulateMarket(
      kernel,
      marketModel(settings, seriesCount),
      settings,
      dates,
      truths.map(({ truth }) => truth),
    );
  const simulated = truths.map(({ random, truth }, index) => {
    if (!together) return simulateSeries(random, parts, priors, increments, paths, design, truth);
    const { values, truth: found } = together.series[index];
    return {
      values,
      truth: { ...truth, ...found, ...(!parts.wideDays && { jumpCount: null, jumpSize: null, intensity: null }) },
    };
  });
  kernel.release();
  return {
    panel: {
      kind,
      names,
      dates,
      values: simulated.map(({ values }) => values),
      increments: names.map(() => increments.slice()),
      assumptions: [],
      warnings: [],
    },
    series: simulated.map(({ truth }) => truth),
    factors: parts.hasFactors ? { alpha, paths } : null,
    market: together?.market ?? null,
  };
}

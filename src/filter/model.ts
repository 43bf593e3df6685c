import { mean } from "../mcmc/averages.js";
import { partsOf } from "../model/parts.js";
import { type CountLaw, poissonLaw, type Tails } from "../parts/part.js";
import { chainsDiffer } from "../posterior/doubts.js";
import type { Fit } from "../posterior/fit.js";
import { alignFactors, type FactorDraws, type FactorModel } from "./factor-model.js";

/** One series' parameters at their posterior means. Those that its model lacks are 0. */
export interface SeriesModel {
  readonly name: string;
  /** μ(1 − φ), so that h moves to level + φh + ση. */
  readonly level: number;
  readonly phi: number;
  readonly sigma: number;
  readonly rho: number;
  /** Null for normal errors. */
  readonly tails: Tails | null;
  readonly jumpMean: number;
  readonly jumpVariance: number;
  /** Those of the terms of the mean. */
  readonly coefficients: readonly number[];
  /** Draws of h on the row of the last return in the sample. */
  readonly lastDraws: Float64Array;
}

/** What a filter needs of a fit. */
export interface ForecastModel {
  readonly series: readonly SeriesModel[];
  /** The number of jumps over `days` calendar days; with intensity factors, the Poisson at their cap. */
  readonly countLaw: (days: number) => CountLaw;
  readonly factors: FactorModel | null;
}

/** The model from a fit's draws, or from one of several equal `parts` of them. */
export function forecastModel(fit: Fit, part = 0, parts = 1): ForecastModel {
  const { settings, endStates } = fit;
  const { errors, intensities, terms } = partsOf(settings);
  const countLaw = (days: number): CountLaw => intensities?.countLaw(settings.priors, days) ?? poissonLaw(0);
  const share = <List extends Float32Array | Int32Array>(list: List): List =>
    list.subarray(Math.floor((part * list.length) / parts), Math.floor(((part + 1) * list.length) / parts)) as List;
  const series = fit.series.map(({ name, parameters }, index): SeriesModel => {
    const means = Object.fromEntries(Object.entries(parameters).map(([key, { draws }]) => [key, mean(share(draws))]));
    const { mu, phi, sigma, rho = 0, jump_mean = 0, jump_sd = 0 } = means;
    return {
      name,
      level: mu * (1 - phi),
      phi,
      sigma,
      rho,
      tails: errors?.tails(means) ?? null,
      jumpMean: jump_mean,
      jumpVariance: jump_sd ** 2,
      coefficients: terms.map((term) => means[term]),
      lastDraws: Float64Array.from(share(endStates.logVolatility[index])),
    };
  });
  if (!fit.factors) return { series, countLaw, factors: null };
  const places = share(endStates.draws);
  const atEndStates = (draws: Float32Array | undefined): Float32Array =>
    new Float32Array(places.length).map((_, state) => draws?.[places[state]] ?? NaN);
  const draws: FactorDraws = {
    alpha: fit.factors.alpha.map((alpha) => atEndStates(alpha.draws)),
    last: endStates.factors.map(share),
    coefficients: fit.series.map(({ parameters }, index) => [
      atEndStates(parameters.intercept?.draws),
      ...endStates.loadings[index].map(share),
    ]),
  };
  return { series, countLaw, factors: alignFactors(draws, fit.factors.loadings) };
}

/**
 * The models whose forecasts are mixed in equal shares: the whole fit's, or each chain's where they differ. The average of two
 * explanations of the data is neither, and can forecast far worse than both.
 */
export function modelsToMix(fit: Fit): ForecastModel[] {
  const count = chainsDiffer(fit) ? Math.min(fit.settings.chains, fit.endStates.draws.length) : 1;
  return Array.from({ length: count }, (_, chain) => forecastModel(fit, chain, count));
}

/** Of `draws` draws, the one from which a particle starts. They are spread evenly. */
export function drawOf(particle: number, particles: number, draws: number): number {
  return Math.floor(((particle + 0.5) * draws) / particles);
}

// How the forecasts of one portfolio, or of the single series together, fared: their tails, and their gains over the baselines.

import type { Difference, PortfolioScores } from "../evaluate/results.js";
import { logScoreGains, type Scoring } from "../evaluate/verdict.js";

/** One model's value at risk at one level, and the days on which the loss exceeded it. */
export interface RiskPath {
  readonly model: string;
  readonly level: number;
  readonly valueAtRisk: ArrayLike<number>;
  readonly exceeded: readonly number[];
}

export interface Standing {
  /** For each model, how many returns it forecast, and how many fell below its quantile at each of `TAILS`. */
  readonly tails: readonly { readonly model: string; readonly count: number; readonly below: readonly number[] }[];
  /** Each difference in log score, with its sum up to each day. */
  readonly gains: readonly (Pick<Difference, "model" | "against" | "value" | "error"> & {
    readonly path: Float32Array;
  })[];
}

export interface PortfolioStanding extends Standing {
  readonly name: string;
  readonly returns: Float32Array;
  /** At the rarest level. The first is of the model that the report is mainly about. */
  readonly risks: readonly RiskPath[];
}

export const TAILS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5];

export const exceededDays = (pit: Float64Array, level: number): number[] =>
  [...pit.keys()].filter((day) => pit[day] < level);

type Scored = Pick<PortfolioScores, "pit" | "logScore">;

function standing(differences: readonly Difference[], scored: ReadonlyMap<string, readonly Scored[]>): Standing {
  const tails = [...scored].map(([model, all]) => {
    const under = (limit: number): number =>
      all.reduce((count, { pit }) => pit.reduce((sum, value) => sum + Number(value < limit), count), 0);
    return { model, count: under(Infinity), below: TAILS.map(under) };
  });
  const gains = differences.map(({ model, against, value, error }) => {
    const [own, other] = [model, against].map((name) => scored.get(name) ?? []);
    let sum = 0;
    const path = Float32Array.from(own[0].logScore, (_, day) => {
      for (const [place, { logScore }] of own.entries()) sum += logScore[day] - other[place].logScore[day] || 0;
      return sum;
    });
    return { model, against, value, error, path };
  });
  return { tails, gains };
}

export const seriesStanding = (scoring: Scoring): Standing =>
  standing(logScoreGains(scoring, null), new Map(scoring.models.map(({ name, scores }) => [name, scores.series])));

/** Models come before baselines. A portfolio that had no return is left out. */
export function portfolioStandings(scoring: Scoring): PortfolioStanding[] {
  const all = scoring.models
    .toSorted((a, b) => Number(a.baseline) - Number(b.baseline))
    .flatMap(({ name: model, scores }) => scores.portfolios.map((one) => ({ ...one, model })))
    .filter(({ pit }) => !pit.every(Number.isNaN));
  return [...new Set(all.map(({ name }) => name))].map((name) => {
    const scored = all.filter((one) => one.name === name);
    const returns = Float32Array.from(
      scored[0].returns,
      (_, day) => scored.find((one) => !Number.isNaN(one.returns[day]))?.returns[day] ?? NaN,
    );
    const risks = scored.map(({ model, riskLevels, valueAtRisk, pit }) => {
      const level = Math.min(...riskLevels);
      const path = Float32Array.from(valueAtRisk[riskLevels.indexOf(level)]);
      return { model, level, valueAtRisk: path, exceeded: exceededDays(pit, level) };
    });
    const own = logScoreGains(scoring, name);
    return { name, returns, risks, ...standing(own, new Map(scored.map((one) => [one.model, [one]]))) };
  });
}

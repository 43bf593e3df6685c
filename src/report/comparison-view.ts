// What the reports of a comparison and of a backtest both show.

import type { BayesFactorPath, Contrast, Estimate, ScoredModel, Scores, SeriesScores } from "../evaluate/results.js";
import type { Scoring } from "../evaluate/verdict.js";
import { mean } from "../mcmc/averages.js";
import { MODELS, partsOf } from "../model/parts.js";
import { quantile } from "../posterior/diagnostics.js";
import type { Band, Fit } from "../posterior/fit.js";
import { type Groups, groupsOf } from "../read/groups.js";
import { empiricalMarks, type Frame, frameOf, jumpMarks, type Marks } from "./fit-view.js";
import { fixed, percent } from "./format.js";
import { type Packed, pack } from "./pack.js";
import {
  exceededDays,
  type PortfolioStanding,
  portfolioStandings,
  type Standing,
  seriesStanding,
} from "./standing-view.js";

type Model = ScoredModel & { readonly fit?: Fit | null };

export interface ModelView {
  readonly name: string;
  readonly baseline: boolean;
  /** Whether its risk is higher after a weekend. */
  readonly countsWeekends: boolean;
  /** For each day, over the series. */
  readonly medianIntervalScore: readonly number[];
  readonly meanCrps: readonly number[];
  /** For each day the least, median and greatest over the series; `particles` is null under a grid. */
  readonly ess: Record<keyof Band, readonly number[]>;
  readonly particles: number | null;
  readonly pitCounts: readonly number[];
  readonly rmse: Float64Array;
  readonly jumps: { readonly frame: Frame; readonly marks: Marks } | null;
}

/** The best model against one other. */
export interface Duel {
  readonly against: string;
  /** For each day, the share of series on which the best model scores better. */
  readonly crps: Float64Array;
  readonly intervalScore: Float64Array;
  /** For each series, on the last day. */
  readonly logBayesFactors: readonly number[];
}

/** Its frame is that of the scored days. */
export interface ComparisonView extends Frame {
  readonly best: string;
  readonly models: readonly ModelView[];
  readonly standing: Standing;
  readonly portfolios: readonly PortfolioStanding[];
  /** Those without a baseline. */
  readonly contrasts: readonly Pick<Contrast, "model" | "against" | "logBayesFactor" | "jointLogBayesFactor">[];
  readonly duels: readonly Duel[];
  readonly empirical: ModelView["jumps"];
  /** A header, and a row for each model. */
  readonly table: readonly (readonly string[])[];
}

export interface SeriesScoresView {
  readonly returns: Packed;
  /** For each model. */
  readonly intervals: readonly { readonly lower: Packed; readonly upper: Packed }[];
  /** The days below the best model's interval. */
  readonly exceeded: readonly number[];
  /** For each duel. */
  readonly logBayesFactors: readonly Packed[];
}

/** The tail below the 95% interval. */
export const INTERVAL_TAIL = 0.025;
const PIT_BINS = 20;
const FEW_PIT_BINS = 5;

export const lastOf = ({ value, error }: BayesFactorPath): Estimate => ({
  value: value[value.length - 1],
  error: error[error.length - 1],
});
const withError = ({ value, error }: Estimate): string =>
  `${fixed(value, 1)}${error === 0 ? "" : ` ± ${fixed(error, 1)}`}`;

/** Each contrast with the best model, and the sign that turns it in that model's favour. */
export const duelsOf = ({ contrasts, best }: Scoring) =>
  contrasts
    .filter(({ model, against }) => model === best || against === best)
    .map((contrast) => ({
      contrast,
      sign: contrast.model === best ? 1 : -1,
      against: contrast.model === best ? contrast.against : contrast.model,
    }));

/** For each day, a figure of the sorted scores of the series that had a return. */
function byDay(
  { series }: Scores,
  score: "crps" | "intervalScore" | "ess",
  figure: (sorted: Float64Array) => number,
): number[] {
  return Array.from(series[0].returns, (_, day) => {
    const sorted = Float64Array.from(series, (one) => one[score][day])
      .filter((value) => !Number.isNaN(value))
      .sort();
    return sorted.length > 0 ? figure(sorted) : NaN;
  });
}

function pitCounts({ series }: Scores, total: number): number[] {
  const counts = new Array<number>(total >= 20 * PIT_BINS ? PIT_BINS : FEW_PIT_BINS).fill(0);
  for (const { pit } of series) {
    for (const value of pit) if (value >= 0) counts[Math.min(counts.length - 1, Math.floor(value * counts.length))]++;
  }
  return counts;
}

function modelView({ name, baseline, scores, summary, fit }: Model, groups: Groups | undefined): ModelView {
  // A backtest keeps no fits, and its models go by their names, as in "svj-leverage".
  const model = fit?.settings.model ?? MODELS.find((one) => one === name.split("-")[0]);
  const level = (probability: number) => (sorted: Float64Array) => quantile(sorted, probability);
  const [lower, median, upper] = [0, 0.5, 1].map((probability) => byDay(scores, "ess", level(probability)));
  const marks = fit && jumpMarks(fit);
  return {
    name,
    baseline,
    countsWeekends: Boolean(scores.dates && model && partsOf({ model }).intensities),
    medianIntervalScore: byDay(scores, "intervalScore", level(0.5)),
    meanCrps: byDay(scores, "crps", mean),
    ess: { lower, mean: median, upper },
    particles: scores.particles,
    pitCounts: pitCounts(scores, summary.count),
    rmse: summary.rmse,
    jumps: fit && marks ? { frame: frameOf(fit, groups), marks } : null,
  };
}

export function comparisonView(
  comparison: Omit<Scoring, "models"> & { readonly models: readonly Model[] },
  groups: Groups | undefined,
): ComparisonView {
  const { models, contrasts, best } = comparison;
  const [{ scores }] = models;
  const jumpy = models.find(({ fit }) => fit?.series[0].jumpProbability)?.fit;
  const isBaseline = (name: string): boolean => models.some((model) => model.name === name && model.baseline);
  const names = scores.series.map(({ name }) => name);
  const joint = names.length > 1 && models.some(({ summary }) => summary.jointLogScore);
  const rows = models
    .toSorted((a, b) => b.summary.logScore.value - a.summary.logScore.value)
    .map(({ name, summary }) => [
      name,
      withError(summary.logScore),
      ...(joint ? [summary.jointLogScore ? withError(summary.jointLogScore) : "–"] : []),
      fixed(summary.crps, 4),
      fixed(summary.intervalScore, 3),
      percent(summary.coverage, 1),
    ]);
  return {
    names,
    groups: groups === undefined ? null : groupsOf(groups, names),
    dates: scores.dates,
    rows: scores.series[0].returns.length,
    firstRow: scores.firstRow,
    best,
    models: models.map((model) => modelView(model, groups)),
    standing: seriesStanding(comparison),
    portfolios: portfolioStandings(comparison),
    contrasts: contrasts
      .filter(({ model, against }) => !isBaseline(model) && !isBaseline(against))
      .map(({ model, against, logBayesFactor, jointLogBayesFactor }) => ({
        model,
        against,
        logBayesFactor,
        // Between models whose series are independent, the two are the same.
        jointLogBayesFactor: jointLogBayesFactor?.value.some(
          (value, day) => Math.abs(value - logBayesFactor.value[day]) > 1e-3,
        )
          ? jointLogBayesFactor
          : null,
      })),
    duels: duelsOf(comparison).map(({ contrast: { wins, seriesLogBayesFactors }, sign, against }) => ({
      against,
      crps: wins.crps.byDay.map((share) => 0.5 + sign * (share - 0.5)),
      intervalScore: wins.intervalScore.byDay.map((share) => 0.5 + sign * (share - 0.5)),
      logBayesFactors: seriesLogBayesFactors.map((path) => sign * lastOf(path).value),
    })),
    empirical: jumpy ? { frame: frameOf(jumpy, groups), marks: empiricalMarks(jumpy) } : null,
    table: [
      [
        "Model",
        "Log score",
        ...(joint ? ["Joint log score"] : []),
        "CRPS",
        "Interval score",
        "Inside the 95% interval",
      ],
      ...rows,
    ],
  };
}

export function seriesScoresView(comparison: Scoring, index: number): SeriesScoresView {
  const all: SeriesScores[] = comparison.models.map(({ scores }) => scores.series[index]);
  const best = all[comparison.models.findIndex(({ name }) => name === comparison.best)];
  const step = (all[0].upper.find((value) => value > 0) ?? 1) / 100;
  return {
    returns: pack(best.returns, step),
    exceeded: exceededDays(best.pit, INTERVAL_TAIL),
    intervals: all.map(({ lower, upper }) => ({ lower: pack(lower, step), upper: pack(upper, step) })),
    logBayesFactors: duelsOf(comparison).map(({ contrast, sign }) =>
      pack(
        contrast.seriesLogBayesFactors[index].value.map((value) => sign * value),
        0.005,
      ),
    ),
  };
}

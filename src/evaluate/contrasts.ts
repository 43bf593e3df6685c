import { InputError } from "../errors.js";
import type { ForecastWarning } from "../filter/results.js";
import { mean, variance } from "../mcmc/averages.js";
import { present } from "../panel/typical.js";
import { coded } from "../panel/warnings.js";
import { option } from "../remedies.js";
import { dailySums, total } from "./daily.js";
import { differences } from "./differences.js";
import type {
  BayesFactorPath,
  Comparison,
  Contrast,
  Estimate,
  ScoredModel,
  ScoreSummary,
  Scores,
  SeriesScores,
  WinShare,
} from "./results.js";
import { verdictOn } from "./verdict.js";

/** A score for each day from the main run, and then from each replicate. */
type Runs = readonly Float64Array[];

const seriesRuns = ({ logScore, replicates }: SeriesScores): Runs => [logScore, ...replicates];
const jointRuns = ({ jointLogScore, jointReplicates }: Scores): Runs | null =>
  jointLogScore && [jointLogScore, ...jointReplicates];

function summedRuns({ series }: Scores): Runs {
  return seriesRuns(series[0]).map((_, run) => dailySums(series, (one) => seriesRuns(one)[run]));
}

/** Each replicate has an equal share of the draws and particles, so the main run varies as their mean does. A baseline is exact. */
function estimate([value, ...replicates]: readonly number[]): Estimate {
  return { value, error: replicates.length && Math.sqrt(variance(replicates) / replicates.length) };
}

/** The running sums of a score. */
function cumulated(runs: Runs): Estimate[] {
  const sums = runs.map(() => 0);
  return Array.from(runs[0], (_, day) => {
    for (let run = 0; run < sums.length; run++) sums[run] += runs[run][day] || 0;
    return estimate(sums);
  });
}

/** Replicates are paired where both models have as many. Otherwise the two errors count as independent. */
function bayesFactorPath(model: Runs, against: Runs): BayesFactorPath {
  const gaps = (run: number): Float64Array => model[run].map((value, day) => value - against[run][day]);
  const paired = model.length === against.length;
  const path = cumulated(paired ? model.map((_, run) => gaps(run)) : [gaps(0)]);
  const sources = paired ? [path] : [model, against].map(cumulated);
  return {
    value: Float64Array.from(path, ({ value }) => value),
    error: Float64Array.from(path, (_, day) => Math.hypot(...sources.map((source) => source[day].error))),
  };
}

function summarise(scores: Scores): ScoreSummary {
  const { series } = scores;
  const sum = (of: (one: SeriesScores) => Float64Array): number => total(dailySums(series, of));
  const count = series.reduce((days, { returns }) => days + present(returns).length, 0);
  if (count === 0)
    throw new InputError(
      "No series has a return on the days held out, so there is nothing to score. Hold out more days.",
      "too-little-data",
    );
  const joint = jointRuns(scores);
  return {
    count,
    logScore: estimate(summedRuns(scores).map(total)),
    jointLogScore: joint && estimate(joint.map(total)),
    crps: sum((one) => one.crps) / count,
    intervalScore: sum((one) => one.intervalScore) / count,
    coverage:
      sum(({ returns, lower, upper }) =>
        returns.map((value, day) => Number(value >= lower[day] && value <= upper[day])),
      ) / count,
    rmse: Float64Array.from(series, ({ squaredError }) => Math.sqrt(mean(present(squaredError)))),
  };
}

/** `sign` is 1 when a higher score is better, and −1 when a lower one is. */
function winShare(model: Scores, against: Scores, key: "logScore" | "crps" | "intervalScore", sign: number): WinShare {
  const gains = model.series.map((one, index) =>
    one[key].map((value, day) => sign * (value - against.series[index][key][day])),
  );
  const share = (of: (gain: Float64Array) => number): number =>
    mean(present(Float64Array.from(gains, (gain) => (Math.sign(of(gain)) + 1) / 2)));
  return {
    overall: share((gain) => (present(gain).length > 0 ? total(gain) : NaN)),
    byDay: gains[0].map((_, day) => share((gain) => gain[day])),
  };
}

function contrast({ name, scores }: ScoredModel, { name: otherName, scores: other }: ScoredModel): Contrast {
  const logBayesFactor = bayesFactorPath(summedRuns(scores), summedRuns(other));
  const [joint, otherJoint] = [scores, other].map(jointRuns);
  const verdict = verdictOn(logBayesFactor, scores, other);
  return {
    model: name,
    against: otherName,
    logBayesFactor,
    seriesLogBayesFactors: scores.series.map((one, index) =>
      bayesFactorPath(seriesRuns(one), seriesRuns(other.series[index])),
    ),
    jointLogBayesFactor: joint && otherJoint && bayesFactorPath(joint, otherJoint),
    verdict,
    beyondError: verdict === "beyond-error",
    wins: {
      logScore: winShare(scores, other, "logScore", 1),
      crps: winShare(scores, other, "crps", -1),
      intervalScore: winShare(scores, other, "intervalScore", -1),
    },
  };
}

/** Each model's warnings under its name. `weighted` says whether portfolios were asked for. */
export function namedWarnings(models: readonly ScoredModel[], weighted: boolean): ForecastWarning[] {
  return models.flatMap(({ name, baseline, scores }) => {
    const warnings = [...scores.warnings];
    if (weighted && !baseline && !scores.covariance) {
      const message = `It does not tell how series move together, so it scores no portfolio. ${option("weights")} applies to market, garch and ewma.`;
      warnings.push(coded({ kind: "left-out", message }));
    }
    if (models.length > 1 && scores.series[0].replicates.length === 1) {
      const message = `One chain cannot tell the Monte Carlo error of its scores, so every gap counts as within it. Use more ${option("chains")}.`;
      warnings.push(coded({ kind: "noisy", message }));
    }
    return warnings.map((warning) => ({ ...warning, message: `${name}: ${warning.message}` }));
  });
}

/** Sets the scores of several models, on the same series and days, side by side. */
export function rank<Model extends Omit<ScoredModel, "summary">>(
  scored: readonly Model[],
): Pick<Comparison, "contrasts" | "differences" | "best"> & { models: (Model & ScoredModel)[] } {
  const models = scored.map((model) => ({ ...model, summary: summarise(model.scores) }));
  return {
    models,
    contrasts: models.flatMap((model, place) => models.slice(0, place).map((other) => contrast(model, other))),
    best: models.reduce((best, model) => (model.summary.logScore.value > best.summary.logScore.value ? model : best))
      .name,
    differences: differences(models),
  };
}

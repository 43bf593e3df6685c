// Whether a gap between models can be trusted, and the words for it. The terminal and the report both take theirs from here.
import type { BayesFactorPath, Comparison, Contrast, Difference, ScoredModel, Scores, Verdict } from "./results.js";
import { studentPValue } from "./significance.js";

/** What a comparison and a backtest have in common. */
export type Scoring = Pick<Comparison, "contrasts" | "best" | "differences"> & {
  readonly models: readonly ScoredModel[];
};

/** Each verdict for a model's row in a table, and to end a sentence about a gap. */
export const VERDICT_WORDS: Record<Verdict, { readonly brief: string; readonly full: string }> = {
  "beyond-error": { brief: "worse, beyond error", full: "beyond Monte Carlo error" },
  "within-error": { brief: "within error", full: "within Monte Carlo error, so the run cannot tell them apart" },
  "chains-disagree": { brief: "chains disagree", full: "the chains disagree, so the true error may be far larger" },
};

/** Chains that disagree are mixed in equal shares. The spread of the replicates cannot tell how far those are from the right ones. */
const hasDisagreeingChains = ({ warnings }: Scores): boolean => warnings.some(({ kind }) => kind === "chains-disagree");

/** A t test at 5% of the last day's log Bayes factor between two models. */
export function verdictOn({ value, error }: BayesFactorPath, one: Scores, other: Scores): Verdict {
  if (hasDisagreeingChains(one) || hasDisagreeingChains(other)) return "chains-disagree";
  const last = value.length - 1;
  const counts = [one, other].map(({ series }) => series[0].replicates.length).filter((count) => count > 0);
  // Two baselines have no Monte Carlo error.
  if (counts.length === 0) return value[last] === 0 ? "within-error" : "beyond-error";
  const freedom = Math.min(...counts) - 1;
  return studentPValue(value[last] / error[last], freedom) < 0.05 ? "beyond-error" : "within-error";
}

/** The contrast of two models, whichever way round it is listed. */
export function between<Pair extends Pick<Contrast, "model" | "against">>(
  pairs: readonly Pair[],
  one: string,
  other: string,
): Pair | undefined {
  return pairs.find(
    ({ model, against }) => (model === one && against === other) || (model === other && against === one),
  );
}

/** Whether the lead of the best model is beyond Monte Carlo error. */
function leadVerdict({ models, contrasts, best }: Scoring): string {
  const named = (some: readonly ScoredModel[]): string => some.map(({ name }) => name).join(" and ");
  const unsafe = named(models.filter(({ scores }) => hasDisagreeingChains(scores)));
  if (unsafe) return `${best} scored best, but the chains of ${unsafe} disagree, so that ranking is not safe.`;
  const level = named(models.filter(({ name }) => between(contrasts, name, best)?.verdict === "within-error"));
  if (!level && models.every(({ baseline }) => baseline)) return `${best} forecast best on these days.`;
  return level
    ? `${best} forecast best, but its lead over ${level} is within Monte Carlo error. More draws and particles narrow that error.`
    : `${best} forecast best on these days, by more than Monte Carlo error.`;
}

/** Whether a gain is beyond the luck of the days: two standard errors. */
export const gainVerdict = ({ value, error }: { value: number; error: number }): string =>
  Math.abs(value) > 2 * error ? (value > 0 ? "better" : "worse") : "too close to tell";

/** The gains in log score of a portfolio's forecasts, or with null of the single series'. */
export const logScoreGains = ({ differences }: Scoring, of: string | null): Difference[] =>
  differences.filter(({ portfolio, score }) => portfolio === of && score === "logScore");

/** The verdict on a ranking of two or more models. It also says if the best one's gain over a baseline may not last on other days. */
export function rankingVerdict(scoring: Scoring): string {
  const level = logScoreGains(scoring, null).filter(
    (one) => one.model === scoring.best && gainVerdict(one) !== "better",
  );
  const names = level.map(({ against }) => against).join(" and ");
  return leadVerdict(scoring) + (level.length > 0 ? ` Its lead over ${names} may be the luck of these days.` : "");
}

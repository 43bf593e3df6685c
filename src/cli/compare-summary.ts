import { dayLabel } from "../evaluate/daily.js";
import {
  between,
  gainVerdict,
  logScoreGains,
  rankingVerdict,
  type Scoring,
  VERDICT_WORDS,
} from "../evaluate/verdict.js";
import { printable, tableLines } from "./terminal.js";

const share = (value: number): string => `${(100 * value).toFixed(1)}%`;

const withError = (value: number, error: number, digits: number): string =>
  `${value.toFixed(digits)}${error === 0 ? "" : ` ± ${Number.isNaN(error) ? "?" : error.toFixed(digits)}`}`;

/** Tables show this many portfolios, and the files all. */
const MOST_PORTFOLIOS = 4;

/** The portfolios to show, and a line on where the others are. */
export function shownPortfolios({ models }: Scoring, file: string): { shown: string[]; rest: string[] } {
  const all = [...new Set(models.flatMap(({ scores }) => scores.portfolios.map(({ name }) => name)))];
  const rest = all.length > MOST_PORTFOLIOS ? [`  All ${all.length} portfolios are in ${file}.`] : [];
  return { shown: all.slice(0, MOST_PORTFOLIOS), rest };
}

export function scopeLine({ models: [{ scores, summary }] }: Scoring): string {
  const days = scores.series[0].returns.length;
  const span = `${scores.dates ? "" : "rows "}${dayLabel(scores, 0)} to ${dayLabel(scores, days - 1)}`;
  return `One-day forecasts of ${scores.series.length} series on ${days} days, ${span}: ${summary.count} returns.`;
}

/** The models from best to worst, and whether each is further behind than Monte Carlo error explains. */
export function rankingLines(ranking: Scoring): string[] {
  const { models, contrasts, best } = ranking;
  const ranked = [...models].sort((a, b) => b.summary.logScore.value - a.summary.logScore.value);
  const rows = ranked.map(({ name, summary }) => {
    const own = [
      name,
      summary.logScore.value.toFixed(2),
      summary.crps.toFixed(4),
      summary.intervalScore.toFixed(3),
      share(summary.coverage),
    ];
    const contrast = between(contrasts, name, best);
    if (!contrast) return [...own, "", "", "best"];
    const { logBayesFactor, wins, model, verdict } = contrast;
    const [value, error] = [logBayesFactor.value, logBayesFactor.error].map((path) => path.at(-1) as number);
    const gap = withError(Math.abs(value), error, 2);
    return [
      ...own,
      share(model === name ? wins.logScore.overall : 1 - wins.logScore.overall),
      gap,
      error === 0 && value !== 0 ? "worse" : VERDICT_WORDS[verdict].brief,
    ];
  });
  return [
    ...(models.length > 1 ? [printable(rankingVerdict(ranking)), ""] : []),
    "Single series. A higher log score is better, and a lower CRPS and interval score.",
    "CRPS, the continuous ranked probability score, extends the absolute error to a whole forecast distribution.",
    ...(models.length > 1
      ? [
          "Series won: the share on which a model beats the best. ± is Monte Carlo error, which another seed would show.",
        ]
      : []),
    "",
    ...tableLines([
      ["model", "log score", "CRPS", "interval score", "in 95% interval", "series won", "behind best", "verdict"],
      ...rows,
    ]),
  ];
}

/** Each model's gain in log score over each baseline. */
export function baselineLines(comparison: Scoring): string[] {
  const { shown, rest } = shownPortfolios(comparison, "differences.csv");
  const rows = [null, ...shown].flatMap((wanted) =>
    logScoreGains(comparison, wanted).map(({ model, against, value, error }) => [
      wanted === null ? "single series" : `portfolio ${wanted}`,
      model,
      against,
      `${value > 0 ? "+" : ""}${withError(value, error, 4)}`,
      gainVerdict({ value, error }),
    ]),
  );
  if (rows.length === 0) return [];
  return [
    "",
    "Against the baselines: the gain in log score for one return, ± its standard error over the days.",
    "Within two standard errors, a gain may be the luck of these days.",
    "",
    ...tableLines([["forecasts of", "model", "against", "gain", "verdict"], ...rows]),
    ...rest,
  ];
}

export const comparisonSummary = (comparison: Scoring): string =>
  [scopeLine(comparison), ...rankingLines(comparison), ...baselineLines(comparison)].join("\n");

// The tops of the reports of a comparison and of a backtest, for one portfolio or for none.
import type { Backtest } from "../evaluate/backtest-results.js";
import { faultsOf } from "../evaluate/faults.js";
import { gainVerdict, rankingVerdict, type Scoring, VERDICT_WORDS } from "../evaluate/verdict.js";
import { grouped } from "../panel/limits.js";
import { type ComparisonView, duelsOf, lastOf } from "./comparison-view.js";
import { fixed, levelName, percent, plural, signed, significant } from "./format.js";
import type { PortfolioStanding, Standing } from "./standing-view.js";
import type { KeyFigure, Top } from "./top.js";

const FAULT_WORDS: Record<string, string> = {
  "too many": "too many exceedances",
  "too few": "too few exceedances",
  clustered: "clustered exceedances",
  "shortfall too low": "losses beyond the expected shortfall",
};

function findingsOf(comparison: Scoring, { names, rows }: ComparisonView): string[] {
  const { models, best } = comparison;
  const duels = duelsOf(comparison).map(({ contrast, sign, against }) => {
    const { value, error } = lastOf(contrast.logBayesFactor);
    const share = 0.5 + sign * (contrast.wins.logScore.overall - 0.5);
    const breadth = names.length > 1 ? ` It wins on ${percent(share)} of the series.` : "";
    const sureness = error === 0 ? "" : ` ± ${fixed(error, 1)}: ${VERDICT_WORDS[contrast.verdict].full}`;
    return `Against ${against} its log Bayes factor is ${signed(sign * value)}${sureness}.${breadth}`;
  });
  const lowest = (score: "crps" | "intervalScore"): string => {
    const [{ name, summary }] = models.toSorted((a, b) => a.summary[score] - b.summary[score]);
    return `${name} (${significant(summary[score])})`;
  };
  const coverage = models.map(({ name, summary }) => `${percent(summary.coverage, 1)} under ${name}`);
  return [
    `The model ${best} has the highest log score over the ${plural(rows, "held-out day")} (${grouped(models[0].summary.count)} returns).`,
    ...duels,
    `The lowest mean CRPS is that of ${lowest("crps")}, and the lowest mean interval score that of ${lowest("intervalScore")}.`,
    `The share of returns inside the 95% interval was ${coverage.join(", ")}.`,
  ];
}

/** A model's gain over the baseline that is hardest to beat. Without `model`, that of the model which gains most. */
function gainFigure({ gains }: Standing, what: string, model?: string): KeyFigure[] {
  const leastOf = (name: string) =>
    gains.filter((one) => one.model === name).sort((a, b) => a.value - b.value)[0] ?? [];
  const [gain] = (model ? [model] : gains.map((one) => one.model)).flatMap(leastOf).sort((a, b) => b.value - a.value);
  if (!gain) return [];
  const note = `in log score for one return, ±\u00a0${fixed(gain.error, 3)}: ${gainVerdict(gain)}`;
  return [{ label: `${gain.model} over ${gain.against}, ${what}`, value: signed(gain.value, 3), note }];
}

/** The best of the models that are put to the test, which a baseline is only if all are. */
function leaderOf({ models, best }: Scoring): string {
  const tested = models.filter(({ baseline }) => !baseline);
  return tested.sort((a, b) => b.summary.logScore.value - a.summary.logScore.value)[0]?.name ?? best;
}

export function comparisonTop(
  scoring: Scoring,
  view: ComparisonView,
  portfolio?: PortfolioStanding,
): Omit<Top, "notices"> {
  const { models, best } = scoring;
  const { summary } = models.find(({ name }) => name === best) ?? models[0];
  const leads = duelsOf(scoring).map(({ contrast, sign, against }) => ({
    against,
    lead: sign * lastOf(contrast.logBayesFactor).value,
  }));
  const [closest] = leads.sort((a, b) => a.lead - b.lead);
  const gain = gainFigure(view.standing, view.names.length > 1 ? "single series" : view.names[0], leaderOf(scoring));
  const lead =
    closest && gain.length === 0
      ? [{ label: `Its lead over ${closest.against}`, value: signed(closest.lead), note: "log Bayes factor" }]
      : gain;
  const [headline, ...findings] = findingsOf(scoring, view);
  return {
    name: portfolio?.name,
    figures: [
      { label: "Best log score", value: best, note: `on ${plural(summary.count, "return")}` },
      ...lead,
      ...(portfolio ? gainFigure(portfolio, portfolio.name, portfolio.risks[0].model) : []),
      { label: "Inside the 95% interval", value: percent(summary.coverage, 1), note: `of returns, under ${best}` },
    ],
    verdict: {
      doubt: scoring.contrasts.some(({ verdict }) => verdict === "chains-disagree"),
      headline: models.length > 1 ? rankingVerdict(scoring) : headline,
      details: [],
    },
    findings,
  };
}

/** It is about the portfolio, or without one about the single series under the leading model. */
export function backtestTop(
  backtest: Backtest,
  view: ComparisonView,
  portfolio?: PortfolioStanding,
): Omit<Top, "notices"> {
  const ranking = comparisonTop(backtest, view, portfolio);
  const lone = view.names.length === 1;
  // A lone series is its own portfolio, and a model that is no baseline may have scored only the series.
  const ofPortfolio = portfolio && !(lone && backtest.models.some(({ baseline }) => !baseline)) ? portfolio : undefined;
  const model = ofPortfolio?.risks[0].model ?? leaderOf(backtest);
  const { calibration, portfolioCalibration } =
    backtest.models.find(({ name }) => name === model) ?? backtest.models[0];
  const [{ level, rate, series }] = calibration.toSorted((a, b) => a.level - b.level);
  const own = portfolioCalibration.find((one) => one.portfolio === ofPortfolio?.name && one.level === level);
  const tests = own ?? (lone ? series[0] : undefined);
  const risk = `${levelName(level)} value at risk`;
  const findings = [ranking.verdict.headline, ...ranking.findings];
  if (!tests) {
    const green = series.filter(({ trafficLight }) => trafficLight === "green").length;
    const faulted = series.filter((one) => faultsOf(one, level).length > 0).length;
    return {
      figures: [
        { label: `Exceedances of the ${risk}`, value: percent(rate, 2), note: `of returns, under ${model}` },
        { label: "Basel light green", value: `${green} of ${series.length}`, note: `series; tests fault ${faulted}` },
        ...ranking.figures.slice(0, 2),
      ],
      verdict: ranking.verdict,
      findings: ranking.findings,
    };
  }
  const { crossings, days, lastYear, trafficLight } = tests;
  const faults = faultsOf(tests, level).map((fault) => FAULT_WORDS[fault] ?? fault);
  const subject = `The ${risk} of ${own?.portfolio ?? view.names[0]} under ${model}`;
  const shortfall = { label: "Loss over expected shortfall", note: "on those days; about 1 under a right model" };
  return {
    name: ranking.name,
    figures: [
      {
        label: `Exceedances of the ${risk}`,
        value: grouped(crossings),
        note: `in ${plural(days, "day")}; ${fixed(level * days, 1)} expected`,
      },
      {
        label: "Basel traffic light",
        value: trafficLight,
        note:
          lastYear.days < days
            ? `${lastYear.trafficLight} in the last ${lastYear.days} days`
            : `over ${plural(days, "day")}`,
      },
      ...(own?.shortfallRatio ? [{ ...shortfall, value: fixed(own.shortfallRatio) }] : []),
      ...(ofPortfolio ? gainFigure(ofPortfolio, ofPortfolio.name, model) : ranking.figures.slice(0, 2)),
    ],
    verdict: {
      doubt: faults.length > 0 || trafficLight !== "green",
      headline:
        faults.length > 0
          ? `${subject} had ${faults.join(", and ")}.`
          : `${subject} passes all three tests${trafficLight === "green" ? "" : `, but its light is ${trafficLight}`}.`,
      details: [],
    },
    findings,
  };
}

// The content of a comparison's report and of a backtest's.
import type { Backtest } from "../evaluate/backtest-results.js";
import type { Comparison } from "../evaluate/results.js";
import type { Scoring } from "../evaluate/verdict.js";
import type { Fit } from "../posterior/fit.js";
import type { Groups } from "../read/groups.js";
import { encode } from "../storage/container.js";
import { backtestView } from "./backtest-view.js";
import { type ComparisonView, comparisonView, seriesScoresView } from "./comparison-view.js";
import { beyondTheFit, type Content, SERIES_KIND, samplingOf, spanOf } from "./content.js";
import { dataNotices, fitNotices, warningNotices } from "./fit-findings.js";
import { frameOf } from "./fit-view.js";
import { modelTitle, plural } from "./format.js";
import { backtestTop, comparisonTop } from "./scoring-findings.js";
import type { Notice } from "./top.js";

const BASELINES =
  "A baseline is run on each series' own returns, and on each portfolio's: garch is GJR-GARCH(1,1) with Student's t, and ewma is RiskMetrics, with a decay of 0.94.";

const packedSeries = (scoring: Scoring, { names }: ComparisonView): Uint8Array[] =>
  names.map((_, index) => encode(SERIES_KIND, seriesScoresView(scoring, index), true));

const portfoliosOrNone = ({ portfolios }: ComparisonView) => (portfolios.length > 0 ? portfolios : [undefined]);
const namesOf = ({ models }: Scoring): string => models.map(({ name }) => name).join(", ");

const conventions = ({ models }: Scoring, { portfolios }: ComparisonView): string[] => [
  ...(models.some(({ baseline }) => baseline) ? [BASELINES] : []),
  ...(portfolios.length > 0 ? ["A portfolio's returns are simple returns, with the same weights each morning."] : []),
];

export function comparisonContent(comparison: Comparison<Fit | null>, groups?: Groups): Content {
  const { models, warnings, sample } = comparison;
  const view = comparisonView(comparison, groups);
  const fitted = models.flatMap(({ fit, ...model }) => (fit ? { ...model, fit } : []));
  const doubts = fitted
    .flatMap(({ name, fit }) => fitNotices(fit).map((one) => ({ ...one, headline: `Model ${name}. ${one.headline}` })))
    .filter(({ doubt }) => doubt);
  const converged = { doubt: false, headline: "The chains of every model converged.", details: [] };
  const notices = [
    ...(doubts.length > 0 || fitted.length === 0 ? doubts : [converged]),
    ...warningNotices("The scoring", beyondTheFit(warnings)),
    ...dataNotices(sample),
  ];
  return {
    title: `Which model forecasts better: ${namesOf(comparison)}`,
    subtitle: `One-day forecasts of ${spanOf(view)}`,
    names: sample.names,
    tops: portfoliosOrNone(view).map((portfolio) => ({ ...comparisonTop(comparison, view, portfolio), notices })),
    method: [
      ...sample.assumptions,
      `The models were fitted on ${spanOf(frameOf({ panel: sample }, undefined))}${view.empirical ? ", which the jump maps show" : ""}.`,
      ...fitted.map(
        ({ name, fit, scores }) =>
          `${name}: ${modelTitle(fit.settings)}. ${samplingOf(fit)}${fit.market ? "" : ` Scored by the ${scores.method} method.`}`,
      ),
      ...conventions(comparison, view),
    ],
    comparison: view,
    series: packedSeries(comparison, view),
  };
}

function windowNotices({ windows }: Backtest): Notice[] {
  const failed = windows.filter(({ failure }) => failure !== null);
  const unconverged = windows.filter(({ converged, failure }) => !converged && failure === null).length;
  const of = `of ${plural(windows.length, "window")}`;
  return [
    ...(failed.length > 0
      ? [
          {
            doubt: true,
            headline: `${failed.length} ${of} failed, and their days are left out of the ranking. The warnings say why.`,
            details: [],
          },
        ]
      : []),
    ...(unconverged > 0
      ? [
          {
            doubt: true,
            headline: `Not fully converged: ${unconverged} of ${plural(windows.length, "fit")}.`,
            details: [],
          },
        ]
      : []),
  ];
}

export function backtestContent(backtest: Backtest, groups?: Groups): Content {
  const view = comparisonView(backtest, groups);
  const notices = [
    ...windowNotices(backtest),
    ...warningNotices("The backtest", backtest.warnings),
    ...warningNotices("The data", backtest.dataWarnings),
  ];
  return {
    title: `Backtest of ${namesOf(backtest)}`,
    subtitle: `One-day forecasts of ${spanOf(view)}`,
    names: view.names,
    tops: portfoliosOrNone(view).map((portfolio) => ({ ...backtestTop(backtest, view, portfolio), notices })),
    method: [
      "Each forecast uses only earlier rows. Within a window the model is not fitted again, but takes in each day.",
      ...conventions(backtest, view),
    ],
    comparison: view,
    backtest: backtestView(backtest, view.names),
    series: packedSeries(backtest, view),
  };
}

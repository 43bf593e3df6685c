// The parts of a fit's report.

import { COLUMNS, parameterOf } from "../../model/parts.js";
import { dayNumber, weekdayOf } from "../../panel/calendar.js";
import { jumps as jumpPart } from "../../parts/jumps/part.js";
import { RHAT_LIMIT } from "../../posterior/doubts.js";
import { jumpFigures, jumpSummaryFigures, WEEKDAYS } from "../charts/jumps.js";
import { factorFigures, panelFigures } from "../charts/panel.js";
import { residualFigures } from "../charts/residuals.js";
import { drawsOf, hasStatedPriors, pathFigures, posteriorFigures, traceFigures } from "../charts/series.js";
import type { FitView, SeriesLine } from "../fit-view.js";
import { dayName, fixed, signed } from "../format.js";
import type { SeriesView } from "../series-view.js";
import { type Child, element, grid, notice, paragraph, plainTable, section } from "./dom.js";
import { type Column, seriesExplorer } from "./long-table.js";
import { loadingSection, marketSection, moveSection, sharedSection } from "./market.js";
import { parameterTable } from "./parameter-table.js";

/** The jumps come first. */
const MEAN_COLUMNS = [...new Set([...jumpPart.columns, ...COLUMNS])];

function columnsOf({ lines, market }: FitView): Column[] {
  const column = (heading: string, digits: number, of: (line: SeriesLine) => number | undefined, limit?: number) =>
    of(lines[0]) === undefined ? [] : [{ heading, digits, limit, values: lines.map((line) => of(line) ?? NaN) }];
  return [
    ...column("Latest vol,\u00a0%", 2, (line) => (line.averageVolatility ? line.latestVolatility : undefined)),
    ...column("Average vol,\u00a0%", 2, (line) => line.averageVolatility?.mean),
    ...column("Annualised,\u00a0%", 1, ({ averageVolatility, returnsPerYear }) =>
      averageVolatility ? averageVolatility.mean * Math.sqrt(returnsPerYear) : undefined,
    ),
    ...(market?.loadings.length
      ? [
          { heading: "Latest beta", values: market.betas },
          { heading: "Market's share,\u00a0%", digits: 0, values: market.shares.map((share) => 100 * share) },
        ]
      : []),
    ...MEAN_COLUMNS.flatMap(({ name, heading, digits }) => column(heading, digits, (line) => line.means[name])),
    ...lines[0].loadings.flatMap((_, k) => column(`Loading ${k + 1}`, 2, (line) => line.loadings[k])),
    ...column("R-hat", 2, (line) => line.worstRhat, RHAT_LIMIT),
    ...column("ESS", 0, (line) => line.leastEss),
  ].map((one, place) => ({ ...one, leads: place === 0 }));
}

/** What the table's bare symbols stand for. */
function symbolsOf({ lines: [{ means }] }: FitView): string {
  const shown = MEAN_COLUMNS.filter(({ name, heading }) => heading.length === 1 && means[name] !== undefined);
  const labels = shown.map(({ name }) => parameterOf(name).label);
  return labels.length > 0 ? `Symbols: ${labels.join("; ")}.` : "";
}

function seriesDetail(view: FitView, series: SeriesView, { warnings }: SeriesLine): Child[] {
  const priors = hasStatedPriors(view)
    ? "Bars are the posterior, and the dashed line is the prior. The prior looks flat where the data say far more than it does."
    : "Bars are the posterior. No prior is drawn, since each series' prior is learned from the whole panel.";
  return [
    view.names.length > 1 && warnings.length > 0 && notice(true, "Doubts about this series", warnings),
    grid([...pathFigures(view, series), ...residualFigures(view, series)]),
    element("h3", { className: "part" }, "Parameters"),
    paragraph(
      "hint",
      view.market ? `${priors} μ, φ and σ are those of its own moves, apart from the factors.` : priors,
    ),
    grid(posteriorFigures(view, series)),
    parameterTable(drawsOf(series).map(([, label, draws]) => [label, draws])),
    element("h3", { className: "part" }, "Traces"),
    paragraph(
      "hint",
      "Each chain has a colour. Chains that have converged lie on top of one another and show no trend.",
    ),
    grid(traceFigures(view, series)),
  ];
}

function busiestTable({ busiest, dates, empirical, names }: FitView): Child {
  if (busiest.length === 0 || names.length === 1) return null;
  const rows = busiest.map(({ row, jumped, observed, meanValue }) => [
    dates ? `${WEEKDAYS[weekdayOf(dayNumber(dates[row]))]} ${dates[row]}` : dayName(dates, row),
    `${jumped} of ${observed}`,
    empirical ? `${signed(meanValue)}%` : fixed(meanValue, 1),
    ...(empirical ? [String(empirical.rows.filter((flagged) => flagged === row).length)] : []),
  ]);
  const figures = empirical ? ["Mean return", "Series by the detector"] : ["Mean count"];
  return plainTable(["Busiest days", "Series", ...figures], rows);
}

export function fitSections(view: FitView, seriesAt: (index: number) => SeriesView): HTMLElement[] {
  const detailOf = (index: number): Child[] => seriesDetail(view, seriesAt(index), view.lines[index]);
  const lone = view.names.length === 1;
  const judged = view.market
    ? ", of its latest variance and beta. Volatility (vol) is the total, and the market's share is of the variance."
    : `.${view.empirical ? " The number of jumps includes small ones that no single day is sure of." : ""}`;
  const explorer = section(
    "Series",
    !lone &&
      paragraph(
        "hint",
        `The table holds posterior means, and each series' worst R-hat and effective sample size (ESS)${judged} R-hat is 1 when the chains agree, and the ESS is the number of independent draws that they are worth. ${symbolsOf(view)}`,
      ),
    seriesExplorer(view, columnsOf(view), detailOf),
  );
  const jumps = section(
    view.empirical ? "Jumps" : "Counts",
    grid(jumpFigures(view)),
    busiestTable(view),
    grid(jumpSummaryFigures(view)),
  );
  const panel = section("Panel", grid(panelFigures(view)));
  if (view.market) {
    const shared = sharedSection(view.market);
    return [marketSection(view), explorer, moveSection(view), jumps, loadingSection(view), panel, shared].flat();
  }
  const sorted = "The factors are sorted by α in each draw. The dashed line is the prior of α after that sorting.";
  return [
    ...(lone ? [...explorer, ...jumps] : [...jumps, ...panel, ...explorer]),
    ...section("Factors", grid(factorFigures(view)), view.factors.length > 0 && paragraph("hint", sorted)),
  ];
}

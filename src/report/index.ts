/** The entry point `voljump/report`. It is apart from the core so that those who draw no charts do not ship them. */
import { observe } from "../data/stale.js";
import { listed } from "../data/words.js";
import { InputError } from "../errors.js";
import { refuseUnknown } from "../model/settings.js";
import type { Fit } from "../posterior/fit.js";
import type { Charts, Figure } from "./chart.js";
import { jumpFigures, jumpSummaryFigures } from "./charts/jumps.js";
import { factorFigures, panelFigures } from "./charts/panel.js";
import { pathFigures, posteriorFigures, traceFigures } from "./charts/series.js";
import { fitContent } from "./content.js";
import { fitView } from "./fit-view.js";
import type { Groups } from "./groups.js";
import { reportHtml } from "./html.js";
import { seriesView } from "./series-view.js";

export type { Chart, Charts } from "./chart.js";
export type { Groups } from "./groups.js";

export interface ReportOptions {
  /** Arranges the series by group, such as sector. */
  readonly groups?: Groups;
}

export interface ChartOptions extends ReportOptions {
  /** The series that the charts of a single series show. Default: the first. */
  readonly series?: string;
}

const byName = (figures: readonly Figure[]): Charts =>
  new Map(figures.map(({ name, title, caption, draw }) => [name, { title, caption, draw }]));

function chosenSeries(names: readonly string[], options: ChartOptions): number {
  refuseUnknown(options, ["groups", "series"]);
  const index = names.indexOf(options.series ?? names[0]);
  if (index < 0) throw new InputError(`There is no series "${options.series}". There are ${listed(names)}.`);
  return index;
}

/** The text of a fit's `report.html`: one file that opens offline. This needs no DOM. */
export function fitReport(fit: Fit, options: ReportOptions = {}): string {
  refuseUnknown(options, ["groups"]);
  return reportHtml(fitContent(fit, options.groups));
}

/** The charts of a fit's report, such as `jump-map`, `volatility` and `trace-phi`. */
export function fitCharts(fit: Fit, options: ChartOptions = {}): Charts {
  const index = chosenSeries(fit.panel.names, options);
  const { values } = observe(fit.panel);
  const view = fitView(fit, values, options.groups);
  const series = seriesView(fit, index, values[index]);
  return byName([
    ...[jumpFigures, jumpSummaryFigures, panelFigures, factorFigures].flatMap((figures) => figures(view)),
    ...[pathFigures, posteriorFigures, traceFigures].flatMap((figures) => figures(view, series)),
  ]);
}

// All that a report shows, as plain data. It is made from a result in any thread, and laid out where there is a DOM.
import { grouped } from "../data/limits.js";
import { observe } from "../data/stale.js";
import type { Settings } from "../model/settings.js";
import type { Fit } from "../posterior/fit.js";
import { encode } from "../storage/container.js";
import { dataNotices, fitFindings, fitNotices, type Notice } from "./fit-findings.js";
import { type FitView, type Frame, fitView } from "./fit-view.js";
import { modelTitle, plural } from "./format.js";
import type { Groups } from "./groups.js";
import { seriesView } from "./series-view.js";

export const CONTENT_KIND = "report";
export const SERIES_KIND = "series of a report";

export interface Content {
  readonly title: string;
  readonly subtitle: string;
  readonly findings: readonly string[];
  readonly notices: readonly Notice[];
  /** How the data were read and the results made. */
  readonly method: readonly string[];
  readonly fit?: FitView;
  /** Each series' view in the container's format, so that only the chosen one is ever unpacked. */
  readonly series: readonly Uint8Array[];
}

export function spanOf({ names, dates, rows }: Frame): string {
  const who = names.length === 1 ? names[0] : `${grouped(names.length)} series`;
  return `${who}, ${plural(rows, "day")}${dates ? ` from ${dates[0]} to ${dates[rows - 1]}` : ""}`;
}

function samplingOf({ model, sampler, chains, draws, warmup, thin, seed }: Settings): string {
  const thinned = thin > 1 ? `, one kept of every ${thin} sweeps,` : "";
  return `Model ${model}, ${sampler} sampler: ${plural(chains, "chain")} of ${plural(draws, "draw")}${thinned} after ${plural(warmup, "sweep")} of warm-up, seed ${seed}.`;
}

export function fitContent(fit: Fit, groups?: Groups): Content {
  const { values } = observe(fit.panel);
  const view = fitView(fit, values, groups);
  return {
    title: modelTitle(fit.settings),
    subtitle: spanOf(view),
    findings: fitFindings(fit, view),
    notices: [...fitNotices(fit), ...dataNotices(fit.panel)],
    method: [...fit.panel.assumptions, samplingOf(fit.settings)],
    fit: view,
    series: values.map((days, index) => encode(SERIES_KIND, seriesView(fit, index, days), true)),
  };
}

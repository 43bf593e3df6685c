// What forecasts and risk figures of `market` both start from: the filter, taken through any newer rows to the origin.
import { Timeline } from "../../filter/days.js";
import { advance } from "../../filter/market/advance.js";
import { MarketFilter, type MarketState, type MarketStep, marketKey } from "../../filter/market/filter.js";
import { type DayOutlook, dayOutlooks } from "../../filter/market/outlook.js";
import type { FilterSettings } from "../../filter/options.js";
import type { ForecastWarning } from "../../filter/results.js";
import { applyUpdate, saveUpdate, type UpdateRequest } from "../../filter/update.js";
import type { Kernel } from "../../kernel/kernel.js";
import { checkEvents } from "../../model/market/settings.js";
import { ProgressMeter, type RunControls } from "../../parallel/progress.js";
import { pause } from "../../parallel/tasks.js";
import type { Fit } from "../../posterior/fit.js";
import type { DatedEvent } from "../../read/events.js";
import { type TargetCalendar, targetCalendar } from "../targets.js";

export interface OriginRequest extends UpdateRequest, RunControls {
  readonly settings: FilterSettings;
  readonly horizon: number;
  readonly holidays: readonly string[];
  readonly events?: readonly DatedEvent[];
}

export interface Origin extends Omit<TargetCalendar, "warnings"> {
  readonly timeline: Timeline;
  readonly filter: MarketFilter;
  /** What was expected of the last row, and how it turned out. Null when no row follows the fit. */
  readonly lastRow: { readonly outlooks: readonly DayOutlook[]; readonly step: MarketStep } | null;
  /** Of the update and the filter, and of the calendar. */
  readonly warnings: Readonly<Record<"early" | "late", readonly ForecastWarning[]>>;
  readonly state: Uint8Array | null;
}

/** The state that is saved is the one before the last row, so that a later call can tell again how that row went. */
export async function reachOrigin(kernel: Kernel, fit: Fit, request: OriginRequest): Promise<Origin> {
  const { settings, horizon, holidays } = request;
  const events = checkEvents(request.events ?? [], fit.panel.dates);
  const updated = applyUpdate<MarketState>(fit, marketKey(settings, events), request);
  const timeline = new Timeline(fit, updated.panel);
  const { targets, outlooks, stopped, warnings } = targetCalendar(timeline, horizon, holidays);
  const filter = new MarketFilter(kernel, timeline, settings, { events, targets, resume: updated.resume?.state });
  let [before, lastRow]: [MarketState, Origin["lastRow"]] = [filter, null];
  const meter =
    filter.row < timeline.rows ? new ProgressMeter("filtering", timeline.rows - filter.row, request.onProgress) : null;
  while (filter.row < timeline.rows) {
    if (filter.row < timeline.rows - 1) filter.observe();
    else {
      before = filter.state;
      lastRow = { outlooks: dayOutlooks(before.explanations, filter.predictors, before.row), step: filter.observe() };
    }
    meter?.add(1);
    await pause(request);
  }
  return {
    timeline,
    targets,
    outlooks,
    stopped,
    filter,
    lastRow,
    warnings: { early: [...updated.warnings, ...filter.warnings], late: warnings },
    state: saveUpdate(fit, updated, { row: before.row, explanations: before.explanations }),
  };
}

/** Each explanation's outlook for one day to come after another. Each holds until the next is taken. */
export function* daysAhead({ filter }: Origin, horizon: number): Generator<DayOutlook[]> {
  const { explanations, row } = filter.state;
  for (let step = 0; step < horizon; step++) {
    yield dayOutlooks(explanations, filter.predictors, row + step);
    for (const explanation of explanations) advance(explanation, null);
  }
}

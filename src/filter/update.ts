// What an update does to the days kept since a fit. It knows of no filter: a filter gives a key, and any state that can be saved.
import { appendPanel, joinPanels, longBreaks, unusedPrices } from "../panel/append.js";
import { isPanel, type PanelInput, toPanel } from "../panel/arrays.js";
import { overlay, updateDates } from "../panel/overlay.js";
import { type DataWarning, type Panel, rowCount } from "../panel/panel.js";
import { datesOf } from "../panel/revise.js";
import { skippedDates } from "../panel/skipped.js";
import { sliceRows } from "../panel/slice.js";
import { coded } from "../panel/warnings.js";
import { listed } from "../panel/words.js";
import type { Fit } from "../posterior/fit.js";
import { option } from "../remedies.js";
import { firstChange, type Kept, openState, rechecked, saveState } from "./kept-days.js";
import type { FilterSettings } from "./options.js";
import type { ForecastWarning } from "./results.js";

/** Raised whenever the filter changes, so that a state saved by another version is made again from the rows. */
const FILTER_REVISION = 2;
/** A skipped day is told of for this many rows. Most are holidays, and by then the filter has all but forgotten it. */
const SKIP_ROWS = 10;

/** The key of the factored filter over this many `models`. Only the state of a grid is kept: particles are large, and the seed makes them again. */
export const filterKey = ({ method, particles, seed }: FilterSettings, models: number): string | null =>
  method === "grid" ? JSON.stringify([FILTER_REVISION, method, particles, seed, models]) : null;

/** A single row of prices has no return of its own, which `toPanel` would refuse. */
const laterPanel = (later: PanelInput): Panel => (isPanel(later) && rowCount(later) === 0 ? later : toPanel(later));

/** A panel with the rows of `later` that follow it. Plain arrays are returns, one row a day. */
export const extendPanel = (panel: Panel, later: PanelInput): Panel => appendPanel(panel, laterPanel(later));

export interface UpdateRequest {
  /** What `saveUpdate` gave last. */
  readonly state?: Uint8Array | null;
  readonly update?: PanelInput;
  /** Dates on which no row is expected. */
  readonly holidays?: readonly string[];
}

export interface Updated<State> {
  /** The rows up to the forecast's origin, with every warning about them. */
  readonly panel: Panel;
  /** Where an earlier pass of the same filter stopped, if the rows up to there are unchanged. */
  readonly resume?: { readonly rows: number; readonly state: State };
  readonly warnings: ForecastWarning[];
  /** All rows to keep, which may run past the origin. */
  readonly kept: Kept<State>;
  readonly key: string | null;
}

const doubt = (message: string, date?: string): ForecastWarning =>
  coded({ kind: "update", ...(date && { date }), message });

/**
 * The number of rows up to the origin. An update that only repeats days asks for the forecast from its own end. One that
 * changes them gets that from the latest day, short of a long break: what lies beyond one may have a mistyped date.
 */
function originRows(all: Panel, fitted: number, update: Panel, changed: boolean): number {
  const end = updateDates(update).at(-1);
  if (!all.dates || !end) return rowCount(all);
  const own = Math.max(fitted, all.dates.findLastIndex((date) => date <= end) + 1);
  return changed ? (longBreaks(all, fitted).find(({ row }) => row >= own)?.row ?? rowCount(all)) : own;
}

function skipWarnings(panel: Panel, start: number, holidays: readonly string[]): ForecastWarning[] {
  const skipped = skippedDates(panel, start).filter((date) => !holidays.includes(date));
  if (skipped.length === 0) return [];
  const message = `There is no row for ${listed(skipped)}, so the next return counts as one day's move. Give a skipped day as an ${option("update")}, or name it in ${option("holidays")} if the market was closed.`;
  return [doubt(message, skipped[0])];
}

/**
 * The fit's rows, the kept ones, and the update's. The update replaces what is kept for its own dates and series, so that
 * giving it twice changes nothing, and a corrected price or a skipped day takes effect. Without dates it replaces all.
 *
 * `key` names the filter and all that its state depends on. With null, no state is kept.
 */
export function applyUpdate<State>(fit: Fit, key: string | null, request: UpdateRequest): Updated<State> {
  const fitted = rowCount(fit.panel);
  const { panel: known, filter } = openState<State>(fit, request.state);
  const update = request.update === undefined ? undefined : laterPanel(request.update);
  const warnings: ForecastWarning[] = [];
  let all = known;
  let passing: DataWarning[] = [];
  if (update) {
    const laid = known.dates && request.state ? overlay(fit.panel, known, update) : joinPanels(fit.panel, update);
    all = rechecked(fit, laid);
    const told = new Set([...known.warnings, ...all.warnings].map(({ message }) => message));
    passing = [...laid.warnings.filter(({ message }) => !told.has(message)), ...unusedPrices(known, update)];
  }
  const change = firstChange(fit, all, known);
  const intact = change === rowCount(known);
  const rows = update ? originRows(all, fitted, update, change < rowCount(all)) : rowCount(all);
  const shown = rows < rowCount(all) ? sliceRows(all, 0, rows) : all;
  const [end, keptEnd] = [shown, all].map((panel) => datesOf(panel).at(-1) ?? `row ${rowCount(panel)}`);
  if (rows < rowCount(all)) {
    const message = `The update ends before ${keptEnd}, which an earlier one reached. This forecast is from ${end}, and the later days stay kept. If one has a wrong date, take it back with ${option("takeBack")}.`;
    warnings.push(doubt(message));
  } else if (update && rows === fitted) warnings.push(doubt(`The update has no day after ${end}, where the fit ends.`));
  if (!all.dates && !intact) {
    const message = `The data have no dates, so the update's ${rows - fitted} rows replace the ${rowCount(known) - fitted} that were kept. Each update must hold all the rows since the fit.`;
    warnings.push(doubt(message));
  }
  const recent = Math.max(fitted, Math.min(change, rows - SKIP_ROWS));
  const usable = intact && rows >= rowCount(known) && filter?.key === key;
  return {
    panel: { ...shown, warnings: [...fit.panel.warnings, ...shown.warnings, ...passing] },
    resume: usable ? { rows: rowCount(known), state: filter.state } : undefined,
    warnings: [...warnings, ...skipWarnings(shown, recent, request.holidays ?? [])],
    kept: { panel: all, filter: intact && change === rowCount(all) ? filter : null },
    key,
  };
}

/** The next call's `state`, given the filter's state at the origin. Null when there is no row after the fit. */
export function saveUpdate<State>(fit: Fit, { panel, kept, key }: Updated<State>, state: State): Uint8Array | null {
  if (rowCount(panel) < rowCount(kept.panel)) return saveState(fit, kept);
  return saveState(fit, { panel: kept.panel, filter: key === null ? null : { key, state } });
}

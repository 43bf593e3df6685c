// The dates that a forecast is for, and which series trade on each.

import { InputError } from "../errors.js";
import type { ForecastWarning } from "../filter/results.js";
import { dayNumber, increment, isIsoDate, isoDate } from "../panel/calendar.js";
import { missedRows, spanAt } from "../panel/halts.js";
import { type Observations, type Panel, rowCount } from "../panel/panel.js";
import { tradesOn, tradingWeek, type Week } from "../panel/trading-week.js";
import { coded } from "../panel/warnings.js";
import { option } from "../remedies.js";

/** The latest rows, which show how far apart rows are. */
const RECENT_ROWS = 60;
/** A series without a return in this many of its trading rows is taken to have stopped. */
const STOPPED_ROWS = 20;
const EVERY_DAY: Week = 0b1111111;

/** A series to forecast. Both lists have a value for each target, which is 0 where the series does not trade. */
export interface Outlook {
  /** Its place in the panel. */
  readonly index: number;
  /** Δ. The first return runs from the last real price. */
  readonly increments: readonly number[];
  /** The trading rows that each return spans: 1, or more for the first of a series that is halted. */
  readonly spans: readonly number[];
}

export interface TargetCalendar {
  /** The days on which any of the series trades; null when the data have no dates. */
  readonly targets: readonly string[] | null;
  readonly outlooks: readonly Outlook[];
  /** The places of the series whose prices have stopped. */
  readonly stopped: readonly number[];
  /** About the series that are halted, and those that are left out. */
  readonly warnings: readonly ForecastWarning[];
}

function usualStep(dates: readonly string[]): number {
  const recent = dates.slice(-RECENT_ROWS).map(dayNumber);
  const steps = recent.slice(1).map((day, row) => day - recent[row]);
  return steps.sort((a, b) => a - b)[steps.length >> 1] ?? 1;
}

/** The next `count` days, `step` apart, that are in `week` and are no holidays. */
function nextDays(origin: number, step: number, week: Week, count: number, holidays: readonly string[]): number[] {
  const days: number[] = [];
  for (let day = origin + step; days.length < count; day += step)
    if (tradesOn(week, day) && !holidays.includes(isoDate(day))) days.push(day);
  return days;
}

/**
 * The next `horizon` rows after a panel, with each series on its own trading week. Data that are more than a week apart
 * go on at their usual step. A `Timeline` will do as the first argument.
 */
export function targetCalendar(
  { panel, observations }: { readonly panel: Panel; readonly observations: Observations },
  horizon: number,
  holidays: readonly string[],
): TargetCalendar {
  const { dates, names } = panel;
  const rows = rowCount(panel);
  const step = dates ? usualStep(dates) : 1;
  const warnings: ForecastWarning[] = [];
  const warn = (kind: "left-out" | "halted", series: string, problem: string): number =>
    warnings.push(coded({ kind, series, message: `${series} ${problem}.` }));
  const stopped: number[] = [];
  const live = names.flatMap((series, index) => {
    const values = observations.values[index];
    const last = values.findLastIndex((value) => !Number.isNaN(value));
    const lastSeen = `its last return was on ${dates?.[last] ?? `row ${last + 1}`}`;
    if ((missedRows(dates, observations, index, rows) || rows - 1 - last) < STOPPED_ROWS) {
      const week = dates && step <= 7 ? tradingWeek(dates, values, rows) : EVERY_DAY;
      return [{ series, index, last, lastSeen, week }];
    }
    stopped.push(index);
    warn("left-out", series, `has no forecast: ${lastSeen}`);
    return [];
  });
  if (live.length === 0)
    throw new InputError(
      `No series has a return in the last ${STOPPED_ROWS} rows. Give newer prices, or end the data sooner.`,
      "too-little-data",
    );
  const anyWeek = live.reduce((all, { week }) => all | week, 0);
  const days = dates && nextDays(dayNumber(dates[rows - 1]), step > 7 ? step : 1, anyWeek, horizon, holidays);
  const outlooks = live.flatMap(({ series, index, last, lastSeen, week }) => {
    let since = dates ? dayNumber(dates[last]) : NaN;
    const increments =
      days?.map((day) => {
        if (!tradesOn(week, day)) return 0;
        const elapsed = increment(since, day);
        since = day;
        return elapsed;
      }) ?? new Array<number>(horizon).fill(1);
    const first = increments.findIndex((elapsed) => elapsed > 0);
    if (first < 0) {
      warn("left-out", series, `has no forecast: it does not trade on the days forecast. Raise ${option("horizon")}`);
      return [];
    }
    const span = spanAt(dates, observations, index, rows);
    if (span > 1) {
      const remedy = `If it has traded since, give those prices as an ${option("update")}`;
      warn(
        "halted",
        series,
        `is halted: ${lastSeen}, so its first forecast is of the move over ${span} rows. ${remedy}`,
      );
    }
    return [
      { index, increments, spans: increments.map((elapsed, at) => (at === first ? span : Math.min(elapsed, 1))) },
    ];
  });
  return { targets: days?.map(isoDate) ?? null, outlooks, stopped, warnings };
}

export function checkHolidays(holidays: readonly string[]): readonly string[] {
  if (Array.isArray(holidays) && holidays.every(isIsoDate)) return holidays;
  throw new InputError(
    `holidays must be a list of dates written as YYYY-MM-DD, not ${JSON.stringify(holidays)}.`,
    "invalid-option",
  );
}

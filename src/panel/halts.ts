// A return after a halt has the variance of all the trading rows that it spans. Its span is their number.
import { dayNumber } from "./calendar.js";
import type { Observations } from "./panel.js";
import { tradesOn, tradingWeek } from "./trading-week.js";

type Dates = readonly string[] | null;
type Observed = Pick<Observations, "values" | "increments">;

/** A gap of up to this many of a series' own trading rows is a holiday, after which a return is no larger than others. */
const HOLIDAY_ROWS = 4;
/** Trading days on which the whole panel has no row count only beyond this many: exchanges close for a week and more. */
const CLOSURE_DAYS = 9;
/** A series is daily if half of this many latest returns had a Δ of at most `DAILY_STEP`. */
const RECENT_RETURNS = 20;
const DAILY_STEP = 4;
const MOST_SPAN = 0xffff;

function isDaily(increments: Uint16Array, end: number): boolean {
  let [returns, daily] = [0, 0];
  for (let row = end - 1; row >= 0 && returns < RECENT_RETURNS; row--) {
    if (increments[row] === 0) continue;
    returns++;
    if (increments[row] <= DAILY_STEP) daily++;
  }
  return 2 * daily >= returns;
}

/**
 * How many of its own trading rows a series has missed between its last real price and `row`, which may be the one after
 * the last. It is 0 before the series' first return, and for a series that is not daily.
 */
export function missedRows(dates: Dates, observed: Observed, series: number, row: number): number {
  const [values, increments] = [observed.values[series], observed.increments[series]];
  let last = row - 1;
  while (last >= 0 && Number.isNaN(values[last])) last--;
  if (last < 0) return 0;
  if (!dates) return row - 1 - last;
  if (!isDaily(increments, row)) return 0;
  const week = tradingWeek(dates, values, row);
  // A return that was dropped as a wrong price leaves a gap which the next one does not span.
  const since = increments[row] > 0 ? dayNumber(dates[row]) - increments[row] : dayNumber(dates[last]);
  let missed = 0;
  for (let next = last + 1; next <= row && next < dates.length; next++) {
    const day = dayNumber(dates[next]);
    let absent = 0;
    for (let between = Math.max(since, dayNumber(dates[next - 1])) + 1; between < day; between++)
      if (tradesOn(week, between)) absent++;
    if (absent > CLOSURE_DAYS) missed += absent;
    if (next < row && day > since && tradesOn(week, day)) missed++;
  }
  return missed;
}

/** The span of a series' return on `row`, or of one that it would have there. It is 1 unless the return ends a halt. */
export function spanAt(dates: Dates, observed: Observed, series: number, row: number): number {
  const days = observed.increments[series][row];
  if (dates && days > 0 && days <= HOLIDAY_ROWS + 1) return 1;
  const missed = missedRows(dates, observed, series, row);
  return missed > HOLIDAY_ROWS ? Math.min(missed + 1, MOST_SPAN) : 1;
}

/** One series' span on each row: 1 for an ordinary return, and where there is none. No row's depends on later rows. */
export function seriesSpans(dates: Dates, observed: Observed, series: number): Uint16Array {
  const values = observed.values[series];
  const spans = new Uint16Array(values.length).fill(1);
  for (let row = 0; row < values.length; row++)
    if (!Number.isNaN(values[row])) spans[row] = spanAt(dates, observed, series, row);
  return spans;
}

/** Returns at the size that they would have over one row. */
export const perRow = (values: Float64Array, spans: Uint16Array): Float64Array =>
  values.map((value, row) => value / Math.sqrt(spans[row]));

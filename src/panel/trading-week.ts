// On which days of the week a series trades, as its own earlier returns show.
import { dayNumber, weekdayOf } from "./calendar.js";

/** A bit for each day of the week, Monday's the lowest. */
export type Week = number;

const MONDAY_TO_FRIDAY: Week = 0b11111;
const RECENT_WEEKS = 12;
/** This many weeks alike settle the matter, whatever came before. Holidays fall on one weekday twice running at most. */
const SETTLING_WEEKS = 3;

const weekOf = (day: number): number => Math.floor((day + 3) / 7);
const bitOf = (day: number): Week => 1 << weekdayOf(day);

export const tradesOn = (week: Week, day: number): boolean => (week & bitOf(day)) !== 0;

/**
 * A series' week, from its `values` before the row `end`: the days on which it had a return more than a third as often as
 * on its busiest. It looks at the latest weeks with any return, and no further back than three in a row that were alike.
 */
export function tradingWeek(dates: readonly string[], values: Float64Array, end: number): Week {
  const unfinished = weekOf(dayNumber(dates[end - 1]) + 1);
  const weeks: Week[] = [];
  const settled = (): boolean =>
    weeks.length >= SETTLING_WEEKS && weeks.slice(-SETTLING_WEEKS).every((week) => week === weeks.at(-1));
  let seen: Week = 0;
  for (let row = end - 1, current = unfinished; row >= 0; row--) {
    if (Number.isNaN(values[row])) continue;
    const day = dayNumber(dates[row]);
    if (weekOf(day) !== current) {
      if (weeks.length === RECENT_WEEKS || settled()) break;
      current = weekOf(day);
      weeks.push(0);
    }
    seen |= bitOf(day);
    if (current !== unfinished) weeks[weeks.length - 1] |= bitOf(day);
  }
  if (weeks.length < SETTLING_WEEKS) return seen | MONDAY_TO_FRIDAY;
  const times = Array.from({ length: 7 }, (_, weekday) => weeks.filter((week) => (week >> weekday) & 1).length);
  return times.reduce((week, count, weekday) => (3 * count > Math.max(...times) ? week | (1 << weekday) : week), 0);
}

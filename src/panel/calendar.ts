const MILLISECONDS_A_DAY = 86_400_000;

/** The largest Δ that a panel stores. */
export const MAX_INCREMENT = 0xffff;

/** Days since 1970-01-01 of an ISO date. */
export function dayNumber(date: string): number {
  return Date.parse(`${date}T00:00:00Z`) / MILLISECONDS_A_DAY;
}

/** The ISO date of a day number. */
export function isoDate(day: number): string {
  return new Date(day * MILLISECONDS_A_DAY).toISOString().slice(0, 10);
}

/** Whether the text is YYYY-MM-DD, and the calendar has that date. */
export const isIsoDate = (date: string): boolean => !Number.isNaN(dayNumber(date)) && isoDate(dayNumber(date)) === date;

/** The day number of a date, or NaN when the calendar has no such date. Months count from 1. */
export function civilDay(year: number, month: number, day: number): number {
  if (!(year >= 1000 && year <= 9999 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const time = Date.UTC(year, month - 1, day);
  return time < Date.UTC(year, month, 1) ? time / MILLISECONDS_A_DAY : NaN;
}

/** The day of the week of a day number. Monday is 0. */
export const weekdayOf = (day: number): number => (((day + 3) % 7) + 7) % 7;

export const isWeekend = (day: number): boolean => weekdayOf(day) >= 5;

/** Δ between two day numbers: 1 when the earlier is unknown (NaN). */
export function increment(earlier: number, later: number): number {
  return Math.min(MAX_INCREMENT, Math.max(1, later - earlier || 1));
}

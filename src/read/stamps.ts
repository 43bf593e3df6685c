// Daily bars are often stamped at the local midnight, or at the session's start, which in UTC is the evening before.

import { dayNumber, isWeekend, weekdayOf } from "../panel/calendar.js";
import { type DateCell, type Serials, unixDays } from "./dates.js";
import type { Notes } from "./notes.js";

const MINUTES_A_DAY = 1440;
const CLOCK = /[T ](\d\d):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(.*)$/;
const UTC = /^(?:Z|UTC|GMT|(?:UTC|GMT)?\+00:?(?:00)?)$/;
/** Midnight in Sydney's summer is 13:00 UTC. Exchanges that trade from Sunday to Thursday close by 18:00 local time. */
const EVENING = { utc: 13 * 60, zoneless: 18 * 60 + 30 };
/** The earliest midnight, that of Auckland, in UTC. */
const LATE = 11 * 60;

/** Unix time, or an ISO date and time as written, in days since 1970. NaN for anything else. */
export function instantOf(text: string, serials?: Serials): number {
  const [, hours, minutes, seconds = 0] = CLOCK.exec(text) ?? [];
  if (!hours) return serials ? unixDays(text, serials) : NaN;
  return dayNumber(text.slice(0, 10)) + (Number(hours) * 60 + Number(minutes) + Number(seconds) / 60) / MINUTES_A_DAY;
}

/** A stamp's minute of the day, and whether it can be a midnight, or an evening's opening, further east. */
function timeOf(text: string, serials: Serials): { minute: number; isEve: boolean } {
  const [, hours, minutes, , zone] = CLOCK.exec(text) ?? [];
  const days = unixDays(text, serials);
  const minute = hours ? Number(hours) * 60 + Number(minutes) : Math.round((days - Math.floor(days)) * MINUTES_A_DAY);
  const from = !hours || UTC.test(zone) ? EVENING.utc : zone === "" ? EVENING.zoneless : Infinity;
  return { minute, isEve: minute >= from && minute < MINUTES_A_DAY && minute % 30 === 0 };
}

/** Whether days make a short trading week, and one that has fewer weekend days if it starts a day later. */
function isDayEarly(days: readonly number[]): boolean {
  const gain = days.filter(isWeekend).length - days.filter((day) => isWeekend(day + 1)).length;
  const counts = Array.from({ length: 7 }, (_, weekday) => days.filter((day) => weekdayOf(day) === weekday).length);
  return days.length >= 4 && gain >= days.length / 10 && Math.min(...counts) <= days.length / 50;
}

/**
 * Moves bars that are stamped on the evening before to their trading day, where the weekdays show it. `earlier` is
 * whether the data that these update were moved, which settles it for a few rows.
 */
export function tradingDays(
  cells: readonly DateCell[],
  days: number[],
  serials: Serials,
  earlier: boolean | undefined,
  notes: Notes,
): { days: number[]; moved: boolean } {
  const times = cells.map(({ text }) => timeOf(text, serials));
  const eves = days.filter((_, place) => times[place].isEve);
  if (earlier !== undefined && days.length < 10 ? earlier && eves.length > 0 : isDayEarly(eves)) {
    notes.assume("The rows are stamped on the evening before their trading day, and are moved to that day.");
    return { days: days.map((day, place) => (times[place].isEve ? day + 1 : day)), moved: true };
  }
  const late = days.filter((_, place) => times[place].minute >= LATE);
  if (late.length > days.length / 2 && isDayEarly(late)) {
    notes.warn({
      kind: "evening",
      message:
        "The rows run from Sunday to Thursday, and are stamped late in the day. If they belong to the day after, write their local dates.",
    });
  }
  return { days, moved: false };
}

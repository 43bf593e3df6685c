// Changes to the dated rows that follow a sample: putting others over them, and taking some out. A return runs from the
// price before it, so each change also mends the return that follows.
import { ROUNDING } from "./append.js";
import { dayNumber, increment } from "./calendar.js";
import type { Panel, PriceMark } from "./panel.js";
import { logReturn, priceBefore } from "./returns.js";

/** What is known of one series on one date. */
export interface Quote {
  readonly date: string;
  /** NaN on a date with a price but no return: a first price, or a return that was dropped. */
  readonly value: number;
  readonly span: number;
  /** Absent when the source held returns. */
  readonly price?: number;
  /** Whether the price is to be kept among the panel's marks. */
  readonly marked: boolean;
  /** Where the return runs from. */
  readonly from?: Pick<Quote, "date" | "price">;
}

export const datesOf = (panel: Panel): readonly string[] => panel.dates ?? [];

export const samePrice = (one?: number, other?: number): boolean =>
  one === undefined || other === undefined || Math.abs(logReturn(one, other)) < ROUNDING;

/** The last that is known of a series before the row `start`. */
function quoteBefore(panel: Panel, series: number, start: number): Quote["from"] {
  const mark = priceBefore(panel, series, start);
  if (mark?.date) return { date: mark.date, price: mark.price };
  const row = panel.values[series].subarray(0, start).findLastIndex((value) => !Number.isNaN(value));
  return row < 0 ? undefined : { date: datesOf(panel)[row] };
}

/** A series' quotes from the row `start` on. */
export function quotesOf(panel: Panel, series: number, start: number): Quote[] {
  const marks = new Map(panel.priceMarks?.[series].map(({ row, price }) => [row, price]));
  // A source of prices always marks its last one, so the rows after the last mark came as returns.
  const lastPriced = panel.priceMarks?.[series].at(-1)?.row ?? -1;
  const quotes: Quote[] = [];
  let from = quoteBefore(panel, series, start);
  for (let row = start; row < datesOf(panel).length; row++) {
    const [date, value, marked] = [datesOf(panel)[row], panel.values[series][row], marks.has(row)];
    if (Number.isNaN(value) && !marked) continue;
    const price =
      row > lastPriced ? undefined : (marks.get(row) ?? (from?.price && from.price * Math.exp(value / 100)));
    quotes.push({ date, value, span: panel.increments[series][row], price, marked, from });
    from = { date, price };
  }
  return quotes;
}

/** A quote whose return runs from `before`. A return that came as such, or that was dropped, stays as it is. */
function following(before: Quote["from"], quote: Quote): Quote {
  const { from, price, date } = quote;
  if (from?.date === before?.date && samePrice(from?.price, before?.price)) return quote;
  const dropped = Number.isNaN(quote.value) && from?.price !== undefined;
  let { value } = quote;
  if (price && !dropped) value = before?.price ? logReturn(before.price, price) : NaN;
  const span = Number.isNaN(value) ? 0 : before ? increment(dayNumber(before.date), dayNumber(date)) : quote.span;
  return { ...quote, value: Math.abs(value) < ROUNDING ? 0 : value, span, marked: price !== undefined };
}

/** The first `start` rows of a panel, and then `dates` with each series' quotes. Both may come in any order. */
export function withQuotes(
  panel: Panel,
  start: number,
  dates: Iterable<string>,
  quotesFor: (series: number) => readonly Quote[],
): Panel {
  const later = [...new Set(dates)].sort();
  const rowOf = new Map(later.map((date, place) => [date, start + place]));
  const made = panel.names.map((_, series) => {
    const values = new Float64Array(start + later.length).fill(NaN);
    const increments = new Uint16Array(values.length);
    values.set(panel.values[series].subarray(0, start));
    increments.set(panel.increments[series].subarray(0, start));
    const marks: PriceMark[] = panel.priceMarks?.[series].filter(({ row }) => row < start) ?? [];
    const quotes = quotesFor(series).toSorted((a, b) => (a.date < b.date ? -1 : 1));
    for (const [place, given] of quotes.entries()) {
      const { date, value, span, price, marked } = following(
        quotes[place - 1] ?? quoteBefore(panel, series, start),
        given,
      );
      const row = rowOf.get(date) as number;
      values[row] = value;
      increments[row] = span;
      if (price && (marked || !quotes[place + 1]?.price)) marks.push({ row, date, price });
    }
    return { values, increments, marks };
  });
  const priced = made.some(({ marks }) => marks.length > 0);
  return {
    ...panel,
    dates: [...datesOf(panel).slice(0, start), ...later],
    values: made.map(({ values }) => values),
    increments: made.map(({ increments }) => increments),
    priceMarks: priced ? made.map(({ marks }) => marks) : undefined,
  };
}

/** `over`, and those of `under` that fall on other dates. */
export function laidOver(under: readonly Quote[], over: readonly Quote[]): Quote[] {
  const taken = new Set(over.map(({ date }) => date));
  return [...under.filter(({ date }) => !taken.has(date)), ...over];
}

/** A panel without some of its rows from `start` on. */
export function withoutDates(panel: Panel, start: number, gone: ReadonlySet<string>): Panel {
  const dates = datesOf(panel).filter((date, row) => row >= start && !gone.has(date));
  return withQuotes(panel, start, dates, (series) => {
    const quotes: Quote[] = [];
    let removed: Quote | undefined;
    for (let quote of quotesOf(panel, series, start)) {
      // Where a vendor adjusted all prices in between, only the sum of the returns bridges the gap.
      if (removed?.from?.price && quote.price) {
        const { from } = removed;
        const value = removed.value + quote.value;
        const span = increment(dayNumber(from.date), dayNumber(quote.date));
        const adjusted = Math.abs(value - logReturn(removed.from.price, quote.price)) > ROUNDING;
        if (adjusted || gone.has(quote.date)) quote = { ...quote, value, span, from, marked: true };
      }
      removed = gone.has(quote.date) ? quote : undefined;
      if (!removed) quotes.push(quote);
    }
    return quotes;
  });
}

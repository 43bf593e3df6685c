// What is known before a day about the chance of a jump on it. Every predictor is a small whole number, and depends only on
// the calendar, the given events and the returns of earlier rows, so the likelihood stays exact.

import { dayNumber, weekdayOf } from "../../panel/calendar.js";
import type { DatedEvent } from "../../read/events.js";
import { MoveSizes, WINDOW } from "./large-moves.js";
import type { Normal } from "./model.js";

export interface Predictor {
  readonly name: string;
  /** In plain words, what a value of 1 or more means. */
  readonly meaning: string;
  /** The prior of its effect on the log of the jump rate. */
  readonly prior: Normal;
}

const around = (lags: number[], by: number[]): number[] =>
  lags.flatMap((lag) => by.flatMap((step) => [lag - step, lag + step]));
const QUARTERS = [91, 182, 273];

/** Companies report on the same weekday each quarter. Each of these is the largest grade of a move that many days before. */
const ANNIVERSARIES = [
  { name: "year", meaning: "a large move 52 weeks before", lags: [364] },
  { name: "years", meaning: "a large move two or three years before", lags: [728, 735, 1092, 1099] },
  {
    name: "year_near",
    meaning: "a large move a day or two off one or two years before",
    lags: around([364, 728], [1, 2]),
  },
  { name: "year_week", meaning: "a large move 51 or 53 weeks before", lags: around([364], [7]) },
  { name: "quarter", meaning: "a large move one to three quarters before", lags: QUARTERS },
  { name: "quarter_near", meaning: "a large move a day off one to three quarters before", lags: around(QUARTERS, [1]) },
  {
    name: "quarter_week",
    meaning: "a large move a week off one to three quarters before",
    lags: around(QUARTERS, [7]),
  },
  { name: "quarters", meaning: "a large move five to seven quarters before", lags: [455, 546, 637] },
];
const LONGEST_LAG = 1099;

/** The predictors that differ between series. */
export const OWN_PREDICTORS: readonly Predictor[] = [
  ...ANNIVERSARIES.map(({ name, meaning }) => ({ name, meaning, prior: { mean: 0.25, sd: 0.25 } })),
  { name: "day_before", meaning: "a large move on the row before", prior: { mean: 0.4, sd: 0.4 } },
  { name: "event", meaning: "an event of the series", prior: { mean: 2.5, sd: 1.5 } },
  { name: "after_event", meaning: "an event of the series on the row before", prior: { mean: 1, sd: 1.5 } },
];

/** The predictors that all series share. Weekdays are set against Monday. */
export const DAY_PREDICTORS: readonly Predictor[] = [
  ...["Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"].map((day) => ({
    name: day.toLowerCase(),
    meaning: `a ${day}, against a Monday`,
    prior: { mean: 0, sd: 0.5 },
  })),
  { name: "season", meaning: "twice as many large moves in the panel a year before", prior: { mean: 0.15, sd: 0.2 } },
  { name: "market_event", meaning: "an event of all series", prior: { mean: 0.5, sd: 1 } },
];

/** The days a year before that tell a reporting season, with their weights. */
const SEASON = [
  [364, 2],
  [357, 1],
  [363, 1],
  [365, 1],
  [371, 1],
];
/** The share of top-grade moves on an ordinary day, and the number of returns that this guess is worth. */
const USUAL_SHARE = 0.008;
const USUAL_WEIGHT = 400;

/** A move's grade is the number of these sizes that it exceeds. */
const GRADES = [2.5, 3.5, 5];

/** The predictors of a panel's rows, and of rows to come. Those of a row are complete once all earlier rows were added. */
export class Predictors {
  /** For each row so far, the grade of each series' move, how many moves were graded, and how many got the top grade. */
  private readonly rows: { grades: Uint8Array; graded: number; top: number }[] = [];
  private readonly sizes: MoveSizes;
  private readonly days: readonly number[] | null;
  /** The row of each calendar day from `LONGEST_LAG` days before the first, or -1. */
  private readonly rowOfDay: Int32Array;
  /** The rows with an event, of each series and of all. */
  private readonly eventRows = new Map<string | undefined, Set<number>>();
  /** For the row last asked about, the grades of the rows that each anniversary looks back to. */
  private lookBack = { row: -1, grades: [] as Uint8Array[][] };

  /** `dates` are those of all rows that will be asked about. */
  constructor(
    private readonly names: readonly string[],
    dates: readonly string[] | null,
    events: readonly DatedEvent[],
  ) {
    const days = dates?.map(dayNumber) ?? null;
    this.days = days;
    this.sizes = new MoveSizes(names.length);
    this.rowOfDay = new Int32Array(days ? days[days.length - 1] - days[0] + LONGEST_LAG + 1 : 0).fill(-1);
    if (!days) return;
    for (const [row, day] of days.entries()) this.rowOfDay[day - days[0] + LONGEST_LAG] = row;
    for (const { date, series } of events) {
      let at = dayNumber(date) - days[0] + LONGEST_LAG;
      if (at < LONGEST_LAG || at >= this.rowOfDay.length) continue;
      // An event on a day without a row shows on the next row.
      while (this.rowOfDay[at] < 0) at++;
      this.eventRows.set(series, (this.eventRows.get(series) ?? new Set<number>()).add(this.rowOfDay[at]));
    }
  }

  /** Takes in the next row's returns, NaN where missing. */
  addRow(returns: Float64Array): void {
    const sizes = this.sizes.next(returns);
    const row = { grades: new Uint8Array(sizes.length), graded: 0, top: 0 };
    for (let i = 0; i < sizes.length; i++) {
      while (row.grades[i] < GRADES.length && sizes[i] > GRADES[row.grades[i]]) row.grades[i]++;
      if (sizes[i] >= 0) row.graded++;
      if (row.grades[i] === GRADES.length) row.top++;
    }
    this.rows.push(row);
    this.lookBack.row = -1;
  }

  /** Takes in the first `count` rows, for the sake of later ones alone. It skips those that no later row looks back to. */
  catchUp(count: number, returnsOf: (row: number) => Float64Array): void {
    const { days } = this;
    const oldest = days ? days.findIndex((day) => day >= days[count - 1] - LONGEST_LAG) : count - 1;
    this.rows.length = Math.max(oldest - WINDOW, 0);
    while (this.rows.length < count) this.addRow(returnsOf(this.rows.length));
  }

  /** Takes in whole series. */
  addRows(columns: readonly ArrayLike<number>[]): this {
    const returns = new Float64Array(columns.length);
    for (let row = 0; row < columns[0].length; row++) {
      for (let i = 0; i < returns.length; i++) returns[i] = columns[i][row];
      this.addRow(returns);
    }
    return this;
  }

  /** Writes the values of `OWN_PREDICTORS`. */
  own(series: number, row: number, values: Int8Array): void {
    if (this.lookBack.row !== row)
      this.lookBack = {
        row,
        grades: ANNIVERSARIES.map(({ lags }) => lags.flatMap((lag) => this.before(row, lag)?.grades ?? [])),
      };
    let place = 0;
    for (const all of this.lookBack.grades) {
      let largest = 0;
      for (const grades of all) largest = Math.max(largest, grades[series]);
      values[place++] = largest;
    }
    const events = this.eventRows.get(this.names[series]);
    values[place++] = this.rows[row - 1]?.grades[series] ?? 0;
    values[place++] = events?.has(row) ? 1 : 0;
    values[place] = events?.has(row - 1) ? 1 : 0;
  }

  /** Writes the values of `DAY_PREDICTORS`. */
  day(row: number, values: Int8Array): void {
    const { days } = this;
    values.fill(0);
    if (!days) return;
    const sinceMonday = weekdayOf(days[row]);
    if (sinceMonday > 0) values[sinceMonday - 1] = 1;
    let [large, all] = [USUAL_SHARE * USUAL_WEIGHT, USUAL_WEIGHT];
    for (const [lag, weight] of SEASON) {
      const { top = 0, graded = 0 } = this.before(row, lag) ?? {};
      large += weight * top;
      all += weight * graded;
    }
    values[6] = Math.max(-2, Math.min(2, Math.round(Math.log2(large / all / USUAL_SHARE))));
    values[7] = this.eventRows.get(undefined)?.has(row) ? 1 : 0;
  }

  /** The row that lies `lag` calendar days before, if there is one and it was added. */
  private before(row: number, lag: number): Predictors["rows"][number] | undefined {
    const then = this.days ? this.rowOfDay[this.days[row] - this.days[0] + LONGEST_LAG - lag] : -1;
    return then < 0 ? undefined : this.rows[then];
  }
}

/** exp(effects · values): how many times the series' usual jump rate these values of the predictors give. */
export function relativeRate(effects: ArrayLike<number>, values: Int8Array, start = 0): number {
  let sum = 0;
  for (let j = 0; j < effects.length; j++) sum += effects[j] * values[start + j];
  return Math.exp(sum);
}

import { describe, expect, test } from "vitest";
import { score } from "../../src/evaluate/score.js";
import { Timeline } from "../../src/filter/days.js";
import { seriesSpans } from "../../src/panel/halts.js";
import { makePanel } from "../../src/panel/returns.js";
import { sliceRows } from "../../src/panel/slice.js";
import { observe } from "../../src/panel/stale.js";
import {
  average,
  bruteForceScores,
  gaps,
  integratedScores,
  knownFit,
  normalBelow,
  panelOf,
  present,
  range,
  SINGLE_CASES,
  spread,
  tinyPanelCase,
} from "./reference.js";

const MONDAY = Date.UTC(2024, 0, 1) / 864e5;
const isWeekday = (day) => day % 7 < 5;
const halt = (rows) => new Array(rows).fill(NaN);
const largest = (values) => Math.max(...values.map(Math.abs));

/** Prices on `days`, counted from a Monday. Each series has one where its function says so. */
function pricesOn(days, ...trades) {
  const columns = trades.map((on) => Float64Array.from(days, (day) => (on(day) ? 100 + Math.sin(day * day) : NaN)));
  const levels = { names: trades.map((_, i) => `S${i}`), days: days.map((day) => MONDAY + day), columns };
  return makePanel(levels, { input: "prices" });
}
function spansOf(panel) {
  const observed = observe(panel);
  return panel.names.map((_, series) => seriesSpans(panel.dates, observed, series));
}
const haltsOf = (panel) => spansOf(panel).map((spans) => [...spans].filter((span) => span !== 1));
const but = (from, to) => (day) => day < from || day > to;

describe("spans", () => {
  const weekdays = range(140).filter(isWeekday);

  test("four missing rows are a holiday, and five a halt, with dates or without", () => {
    const panel = pricesOn(weekdays, but(35, 38), but(35, 39), but(35, 53));
    expect(haltsOf(panel)).toEqual([[], [6], [16]]);
    expect(haltsOf({ ...panel, dates: null })).toEqual([[], [6], [16]]);
  });

  test("beside a coin a stock's weekends do not count, and the coin's do", () => {
    const stock = (open) => (day) => isWeekday(day) && open(day);
    expect(haltsOf(pricesOn(range(140), but(33, 37), stock(but(35, 38)), stock(but(35, 53))))).toEqual([[6], [], [16]]);
  });

  test("a stale price is a halt too", () => {
    const panel = panelOf([range(40).map((row) => (row >= 20 && row < 30 ? 0 : Math.sin(row + 1)))]);
    expect(haltsOf(panel)).toEqual([[11]]);
  });

  test("a halt that has no rows counts, but not an exchange's week off", () => {
    expect(haltsOf(pricesOn(weekdays.filter(but(35, 53)), () => true))).toEqual([[16]]);
    expect(haltsOf(pricesOn(weekdays.filter(but(35, 43)), () => true))).toEqual([[]]);
  });

  test("a late start, weekly or monthly prices, and dropped returns are no halts", () => {
    const [late, weekly, monthly] = [(day) => day > 50, (day) => day % 7 === 4, (day) => day % 30 === 0];
    expect(haltsOf(pricesOn(range(400), late, weekly, monthly))).toEqual([[], [], []]);
    expect(haltsOf(pricesOn(range(400).filter(monthly), () => true))).toEqual([[]]);
    const dropped = pricesOn(weekdays, () => true);
    dropped.values[0].fill(NaN, 30, 36);
    dropped.increments[0].fill(0, 30, 36);
    expect(haltsOf(dropped)).toEqual([[]]);
  });

  test("each is known before its row", () => {
    const panel = pricesOn(range(90), but(33, 41), (day) => isWeekday(day) && but(45, 60)(day));
    const truth = { model: "sv", series: [0, 1].map(() => SINGLE_CASES.sv.series[0]) };
    const spans = spansOf(panel);
    expect(haltsOf(panel)).toEqual([[10], [13]]);
    for (const row of range(89).slice(1)) {
      const timeline = new Timeline(knownFit(truth, panel, 1), sliceRows(panel, 0, row));
      for (const series of [0, 1])
        if (panel.increments[series][row] > 0) expect(timeline.span(series, row)).toBe(spans[series][row]);
    }
  });
});

describe.each(Object.entries(SINGLE_CASES))("%s through a halt, against numerical integration", (_, truth) => {
  const panel = panelOf([[0.4, -2.2, 0.9, ...halt(8), -7.5, 2.1, -1.2]]);

  test.each([2, 12])("the grid, from a sample of %d rows", async (rows) => {
    const { series } = await score(knownFit(truth, panel, rows), panel);
    expect(largest(gaps(series[0].logScore, integratedScores(truth, panel, rows)))).toBeLessThan(1e-3);
  });

  test("particles", async () => {
    const exact = integratedScores(truth, panel, 2);
    const errors = [];
    for (const seed of range(16))
      errors.push(
        gaps((await score(knownFit(truth, panel, 2), panel, { method: "particle", seed })).series[0].logScore, exact),
      );
    for (const day of errors[0].keys()) {
      const ofDay = errors.map((run) => run[day]);
      expect(Math.abs(average(ofDay))).toBeLessThan((4.5 * spread(ofDay)) / 4 + 1e-3);
    }
  });
});

test.each(["grid", "ais"])("factor with leverage through a halt, against brute force, with %s", async (method) => {
  const truth = { ...tinyPanelCase(-0.7), series: tinyPanelCase(-0.7).series.slice(0, 1) };
  const panel = panelOf([[1e-6, 0.5, ...halt(8), -6.5, 2.8, 0.7]]);
  const exact = range(8).map((seed) => present(bruteForceScores(truth, panel, 1, 10_000, seed).marginal[0]));
  const runs = [];
  for (const seed of range(8))
    runs.push(
      present((await score(knownFit(truth, panel, 1), panel, { method, seed, threads: 1 })).series[0].logScore),
    );
  for (const day of range(4)) {
    const [found, expected] = [runs, exact].map((all) => all.map((run) => run[day]));
    expect(Math.abs(average(found) - average(expected))).toBeLessThan(
      (4 * Math.hypot(spread(found), spread(expected))) / Math.sqrt(8),
    );
  }
});

test("at constant volatility, a return over 16 rows is scored against a normal four times as wide", async () => {
  const truth = { model: "sv", series: [{ mu: 0, phi: 0.5, sigma: 1e-4, start: 0, startSd: 1e-4 }] };
  const panel = panelOf([[1, ...halt(15), -6]]);
  const [{ pit, upper }] = (await score(knownFit(truth, panel, 1), panel)).series;
  expect(pit[15]).toBeCloseTo(normalBelow(-1.5), 5);
  expect(upper[15]).toBeCloseTo(4 * 1.95996, 3);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { appendPanel } from "../../src/panel/append.js";
import { selectSeries, sliceRows } from "../../src/panel/slice.js";
import { readPanel } from "../../src/read/read.js";
import { expectClose, returnsOf, weekdays, wide } from "../read/helpers.js";

const ROWS = 12;
const dates = weekdays(ROWS);
const tables = (...cells) => {
  const series = fc.array(fc.constantFrom(NaN, ...cells), { minLength: ROWS, maxLength: ROWS });
  // An update's first row of prices is known by its prices, so one series has no gaps.
  return fc.record({ A: series, B: series, C: fc.constant(Array(ROWS).fill(cells[0])) });
};
const prices = tables(10, 10.1, 10.25, 9.9);
const cuts = fc.integer({ min: 2, max: ROWS - 1 });

/** The text of some rows of a table. */
const part = (table, start, end) =>
  wide(
    Object.fromEntries(Object.entries(table).map(([name, all]) => [name, all.slice(start, end)])),
    dates.slice(start, end),
  );

function expectSame(actual, expected) {
  expect(actual.dates).toEqual(expected.dates);
  expect(actual.increments).toEqual(expected.increments);
  for (const [series, values] of actual.values.entries()) {
    expectClose(values, expected.values[series]);
    expect(values.map((value) => value === 0)).toEqual(expected.values[series].map((value) => value === 0));
  }
}

test.each([
  [{ input: "prices" }, prices],
  [{ input: "log-returns", units: "percent" }, tables(0, 1.5, -2)],
  [{ input: "counts" }, tables(0, 1, 3)],
])("updates of %j, with or without overlap, give the panel of the whole file", (options, table) => {
  const property = fc.property(table, cuts, cuts, fc.nat(2), fc.boolean(), (all, one, other, overlap, sliced) => {
    const [first, second] = [Math.min(one, other), Math.max(one, other)];
    const read = (start, end) => readPanel(part(all, start, end), options);
    const whole = read(0);
    let panel = sliced ? sliceRows(whole, 0, first - (options.input === "prices")) : read(0, first);
    if (second > first) panel = appendPanel(panel, read(first - overlap, second));
    expectSame(appendPanel(panel, read(second - overlap)), whole);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test("slices of one panel join up again", () => {
  const property = fc.property(prices, cuts, (all, cut) => {
    const whole = readPanel(part(all, 0), { input: "prices" });
    expectSame(appendPanel(sliceRows(whole, 0, cut - 1), sliceRows(whole, cut - 1)), whole);
  });
  fc.assert(property, { seed: 5, numRuns: 100 });
});

test("a slice keeps nothing of later rows", () => {
  const slice = (...rest) => sliceRows(readPanel(wide({ A: [100, 101, 100.5, 101.5, ...rest] })), 0, 3);
  expect(slice(50.5, 51)).toEqual(slice(102, 103));
});

const earlier = readPanel(wide({ A: [100, 101, 102], B: [20, 21, 22] }));
const update = (text, after = earlier) => appendPanel(after, readPanel(text, { after }));

test("a single row is read as the earlier data were, and series are matched by name", () => {
  const panel = update("date,C,A\n2021-03-18,7,103");
  expectClose(panel.values[0], returnsOf([100, 101, 102, 103]));
  expect(panel.values[1][2]).toBeNaN();
  expect(panel.warnings).toMatchObject([{ kind: "absent", series: "B" }]);
  const fractions = readPanel(wide({ A: [0.012345, -0.023456, 0.011111] }));
  expect(update("date,A\n2021-03-18,0.2", fractions).values[0][3]).toBe(20);
  expect(() => update("date,A\n2021-03-18,103", fractions)).toThrow(/`input:/);
  expect(() => update("date,X\n2021-03-18,103")).toThrow(/none of the earlier series/);
});

test("an overlap keeps returns right when all prices have been adjusted; without one, the join is flagged", () => {
  expectClose(update("date,A,B\n2021-03-17,51,22\n2021-03-18,51.5,23").values[0], returnsOf([100, 101, 102, 103]));
  expect(update("date,A,B\n2021-03-18,51.5,23").warnings).toMatchObject([{ kind: "split", date: "2021-03-18" }]);
});

test("a dropped split leaves the last price right", () => {
  const dropped = readPanel(wide({ A: [100, 101, 100.5, 50.5, 51, 50.8] }), { dropFlagged: true });
  expectClose(update("date,A\n2021-03-22,52", sliceRows(dropped, 0, 4)).values[0].slice(4), returnsOf([51, 52]));
});

test("a lone series without a name or dates is continued", () => {
  const panel = update({ name: "new.txt", content: "10.7\n10.6" }, readPanel("10.5\n10.4"));
  expectClose(panel.values[0], returnsOf([10.5, 10.4, 10.7, 10.6]));
  expect([...panel.increments[0]]).toEqual([1, 1, 1]);
});

test("selected series keep their prices", () => {
  expectClose(
    update("date,A,B\n2021-03-18,103,23", selectSeries(earlier, ["B"])).values[0],
    returnsOf([20, 21, 22, 23]),
  );
});

import { expect, it } from "vitest";
import { simulate } from "../../dist/index.js";
import { MoveSizes } from "../../src/model/market/large-moves.js";
import { DAY_PREDICTORS, OWN_PREDICTORS, Predictors } from "../../src/model/market/predictors.js";
import { findTwins } from "../../src/model/market/twins.js";
import { resolveSettings } from "../../src/model/settings.js";
import { times } from "./helpers.js";

const { names, dates, values } = simulate({ model: "market", series: 10, days: 900 }).panel;

/** By name, the predictors of a series on a row that are not 0. */
function activeOn(predictors, series, row) {
  const [own, day] = [OWN_PREDICTORS, DAY_PREDICTORS].map(({ length }) => new Int8Array(length));
  predictors.own(series, row, own);
  predictors.day(row, day);
  const all = [...OWN_PREDICTORS, ...DAY_PREDICTORS].map(({ name }, place) => [name, [...own, ...day][place]]);
  return Object.fromEntries(all.filter(([, value]) => value !== 0));
}

it("a row's predictors depend on earlier rows only", () => {
  const whole = new Predictors(names, dates, []).addRows(values);
  const growing = new Predictors(names, dates, []);
  const seen = new Set();
  for (let row = 0; row < dates.length; row++) {
    for (const series of [0, 7]) {
      const active = activeOn(growing, series, row);
      expect(active).toEqual(activeOn(whole, series, row));
      for (const name of Object.keys(active)) seen.add(name);
    }
    growing.addRow(Float64Array.from(values, (column) => column[row]));
  }
  expect([...seen]).toEqual(expect.arrayContaining(["year", "years", "quarter", "day_before", "season", "friday"]));
});

it("a large move shows on its anniversaries, and an event on its row or the next", () => {
  const changed = values.map((column) => column.slice());
  changed[2][100] = 40;
  const events = [{ date: "2011-01-08", series: "S3" }, { date: "2011-01-12" }, { date: "2031-01-12" }];
  const predictors = new Predictors(names, dates, events).addRows(changed);
  for (const [rows, name] of [
    [1, "day_before"],
    [65, "quarter"],
    [66, "quarter_near"],
    [260, "year"],
    [265, "year_week"],
    [520, "years"],
  ])
    expect(activeOn(predictors, 2, 100 + rows)[name], name).toBe(3);
  const monday = dates.indexOf("2011-01-10");
  expect(activeOn(predictors, 2, monday).event).toBe(1);
  expect(activeOn(predictors, 2, monday + 1)).toMatchObject({ after_event: 1, tuesday: 1 });
  expect(activeOn(predictors, 1, monday).event).toBeUndefined();
  expect(activeOn(predictors, 1, monday + 2).market_event).toBe(1);
});

it("a move's size follows its definition, with gaps too", () => {
  const median = (all) => {
    const sorted = all.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  };
  const rows = times(120, (row) => values.map((column, i) => ((row + i) % 11 === 0 ? NaN : column[row])));
  const moves = rows.map((day) => day.map((value) => Math.abs(value - median(day))));
  const ratios = moves[119].map((size, i) => size / (1.48 * median(moves.slice(59, 119).map((day) => day[i]))));
  const sizes = new MoveSizes(names.length);
  const found = rows.map((day) => sizes.next(Float64Array.from(day))).at(-1);
  expect([...found]).toEqual(ratios.map((ratio) => ratio / (1.48 * median(ratios))));
});

it("finds a copy and a second share class, and no other twins", () => {
  const shareClass = values[4].map((value, row) => (row < 300 ? NaN : value + 0.15 * values[5][(row + 9) % 900]));
  expect(findTwins([...values, shareClass, values[1]]).map(({ pair }) => pair)).toEqual([
    [1, 11],
    [4, 10],
  ]);
});

it.each([
  ["with dates", dates],
  ["without", null],
])("catching up skips old rows and changes no later predictor, %s", (_, given) => {
  const whole = new Predictors(names, given, []).addRows(values);
  const [caught, asked] = [new Predictors(names, given, []), []];
  const returnsOf = (row) => Float64Array.from(values, (column) => column[row]);
  caught.catchUp(860, (row) => returnsOf(asked[asked.push(row) - 1]));
  expect(asked[0]).toBeGreaterThan(0);
  for (let row = 860; row < 900; row++) {
    for (const series of names.keys()) expect(activeOn(caught, series, row)).toEqual(activeOn(whole, series, row));
    caught.addRow(returnsOf(row));
  }
});

it("keeps the default number of factors within the limit, however many twins a large panel has", () => {
  const { panel } = simulate({ model: "sv", series: 480, days: 640 });
  const twinned = panel.values.map((own, index) => (index < 20 ? panel.values[index + 20] : own));
  expect(resolveSettings({ model: "market" }, { ...panel, values: twinned }).factors).toBe(50);
});

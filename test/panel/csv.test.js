import fc from "fast-check";
import { expect, test } from "vitest";
import { csvLine, table, wideTable } from "../../src/panel/csv.js";
import { readPanel } from "../../src/read/read.js";
import { weekdays } from "../read/helpers.js";

test("text is quoted and cannot run as a formula; numbers stay numbers", () => {
  expect(csvLine(["=1+1", "-x", "@a", 'a,"b"', -1.5, NaN, null, 123456789012])).toBe(
    `'=1+1,'-x,'@a,"a,""b""",-1.5,,,123456789012\n`,
  );
});

test("numbers are right to the digits asked for", () => {
  const property = fc.property(
    fc.double({ min: -1e300, max: 1e300, noNaN: true }),
    fc.integer({ min: 1, max: 12 }),
    (value, digits) => {
      const text = csvLine([value], digits);
      expect(Math.abs(Number(text) - value)).toBeLessThanOrEqual(0.5001 * 10 ** (1 - digits) * Math.abs(value));
      if (!Number.isInteger(value)) expect(Number(Number(text).toPrecision(digits))).toBe(Number(text));
    },
  );
  fc.assert(property, { seed: 6, numRuns: 2000 });
});

test.each([[weekdays(2)], [null]])("names that we wrote read back, with dates %j", (dates) => {
  const names = [
    "=1+1",
    "'=1+1",
    "'tis",
    'a,"b"',
    "__proto__",
    "../x",
    "-1",
    "x;y",
    "two\nlines",
    "NA",
    "7203",
    "日経",
  ];
  for (const some of [names, ...names.map((name) => [name])]) {
    const panel = readPanel(
      wideTable(
        dates,
        some,
        some.map(() => [1.23456, -2.34567]),
      )(),
    );
    expect(panel).toMatchObject({ names: some, dates });
    expect([...panel.values[0]]).toEqual([1.23456, -2.34567]);
  }
});

test("a table longer than any string comes in pieces, and asking for it whole names them", () => {
  const line = csvLine(["x".repeat(999_999)]);
  const long = table(["name"], function* () {
    for (let row = 0; row < 540; row++) yield [line.slice(0, -1)];
  });
  let length = 0;
  for (const piece of long.pieces()) length += piece.length;
  expect(length).toBe(540_000_005);
  expect(long).toThrow(expect.objectContaining({ code: "too-large", message: expect.stringMatching(/pieces\(\)/) }));
});

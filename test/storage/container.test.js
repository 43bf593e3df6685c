import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fitTables, forecast, InputError, loadFit } from "../../dist/index.js";
import { checksum, decode, encode } from "../../src/storage/container.js";

const saved = readFileSync("test/fixtures/saved/version-1.voljump");

it("a version 1 fit opens whole, and forecasts", async () => {
  const fit = loadFit(saved);
  const tables = fitTables(fit);
  for (const name of ["parameters.csv", "volatility.csv"])
    expect(tables.get(name)()).toBe(readFileSync(`test/fixtures/saved/version-1-${name}`, "utf8"));
  expect(fit.settings).toMatchObject({ model: "factor", factors: 2, leverage: true });
  expect((await forecast(fit, { horizon: 2 })).series.map(({ name }) => name)).toEqual(["S1", "S2", "S3"]);
});

it.each([true, false])("numbers and arrays come back bit for bit (packed: %s)", (packed) => {
  const arrays = fc.oneof(fc.float64Array(), fc.float32Array(), fc.int32Array(), fc.uint16Array(), fc.uint8Array());
  const content = fc.record({
    arrays: fc.array(arrays),
    number: fc.double().filter((value) => !Object.is(value, -0)),
    text: fc.string({ unit: "grapheme" }),
  });
  fc.assert(
    fc.property(content, (value) => void expect(decode("thing", encode("thing", value, packed))).toEqual(value)),
    { seed: 1 },
  );
});

it("the checksum is zlib's", () => {
  expect(checksum(saved)).toBe(crc32(saved));
});

it("a file cut anywhere, or with any byte changed, is refused", () => {
  const place = fc.oneof(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: saved.length - 1 }));
  fc.assert(
    fc.property(place, fc.integer({ min: 1, max: 255 }), (at, flip) => {
      expect(() => loadFit(saved.subarray(0, at))).toThrow(/cut short/);
      expect(() => loadFit(saved.with(at, saved[at] ^ flip))).toThrow(InputError);
    }),
    { seed: 1 },
  );
});

it("a foreign or newer file is refused with its remedy", () => {
  expect(() => loadFit(Buffer.from("date,price\n"))).toThrow(/not a voljump saved fit/);
  expect(() => loadFit(new ArrayBuffer(0))).toThrow(/not a voljump saved fit/);
  expect(() => loadFit(encode("checkpoint", {}, false))).toThrow(/is a voljump checkpoint/);
  expect(() => loadFit(saved.with(8, 2))).toThrow(/format 2.*Upgrade voljump/);
});

import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fitTables, forecast, InputError, loadFit } from "../../dist/index.js";
import { crc32 as plainChecksum } from "../../src/read/crc32.js";
import { checksumOfAll } from "../../src/storage/checksum.js";
import { decode, encode } from "../../src/storage/container.js";

const files = [1, 2].map((version) => readFileSync(`test/fixtures/saved/version-${version}.voljump`));
const saved = files[1];

it.each([1, 2])("a version %i fit opens whole, and forecasts", async (version) => {
  expect(files[version - 1].readUInt32LE(8)).toBe(version);
  const fit = loadFit(files[version - 1]);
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

it("the checksum is zlib's, also without zlib and in pieces", () => {
  const pieces = [saved.subarray(0, 1001), saved.subarray(1001)];
  expect(plainChecksum(pieces[1], plainChecksum(pieces[0], 0))).toBe(crc32(saved));
  expect(checksumOfAll(pieces)).toBe(crc32(saved));
});

it("a file opens from pieces that are cut anywhere", () => {
  const content = { text: "é", values: Float64Array.of(1, NaN, 3), counts: Uint16Array.of(7) };
  for (const bytes of [true, false].map((packed) => encode("thing", content, packed))) {
    for (let at = 0; at < bytes.length; at++)
      expect(decode("thing", [bytes.subarray(0, at), bytes.subarray(at, at + 3), bytes.subarray(at + 3)])).toEqual(
        content,
      );
  }
});

it("a tree can be read without its arrays", () => {
  const bytes = encode("thing", { sweeps: 3, path: Float64Array.of(1, 2) }, false);
  expect(decode("thing", bytes, { arrays: false })).toEqual({ sweeps: 3, path: new Float64Array(0) });
});

it("sizes have 64 bits", () => {
  const longer = Buffer.from(saved);
  longer.writeBigUInt64LE(longer.readBigUInt64LE(24) + 2n ** 32n, 24);
  expect(() => loadFit(longer)).toThrow(/cut short/);
});

it.each([1, 2])("a version %i file cut anywhere, or with any byte changed, is refused", (version) => {
  const saved = files[version - 1];
  expect(() => loadFit(saved.with(8, 3 - version))).toThrow(InputError);
  const place = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: saved.length - 1 }));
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
  expect(() => loadFit(saved.with(8, 3))).toThrow(/format 3.*Upgrade voljump/);
});

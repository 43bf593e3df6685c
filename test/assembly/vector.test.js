import fc from "fast-check";
import { expect, it } from "vitest";
import { between, expectClose, forAll, logBetween } from "./helpers.js";

const ULP = Number.EPSILON;

function apply(kernel, values, run) {
  const output = kernel.copyOf([...values.map(() => NaN), 7]);
  run(values.length, kernel.copyOf(values).at, output.at);
  expect(output.values.at(-1)).toBe(7);
  return output.values;
}

it("exp is good to 3 ulps over its whole range, at any length", () => {
  forAll(
    fc.array(fc.oneof(between(-708, 709), between(-1, 1), fc.constantFrom(0, 1e-300)), { maxLength: 41 }),
    (values, kernel) => {
      const found = apply(kernel, values, (length, input, output) => kernel.call.vectorExp(length, input, 1, output));
      for (const [i, value] of values.entries()) expectClose(found[i] / Math.exp(value), 1, 3 * ULP);
    },
    1000,
  );
});

it("exp stays finite and positive beyond its range, and keeps NaN", () => {
  forAll(
    fc.constant([-Infinity, -1e300, 1e300, Infinity, NaN]),
    (values, kernel) => {
      const found = apply(kernel, values, (length, input, output) => kernel.call.vectorExp(length, input, 1, output));
      for (const [i, edge] of [-708, -708, 709, 709].entries()) expectClose(found[i] / Math.exp(edge), 1, 3 * ULP);
      expect(found[4]).toBeNaN();
    },
    1,
  );
});

it("log is good to 3 ulps over the normal numbers, and near 1", () => {
  const value = fc.oneof(logBetween(2.3e-308, 1.7e308), between(0.5, 2), between(1 - 1e-9, 1 + 1e-9));
  forAll(
    fc.array(value, { maxLength: 41 }),
    (values, kernel) => {
      const found = apply(kernel, values, kernel.call.vectorLog);
      for (const [i, value] of values.entries())
        expectClose(found[i], Math.log(value), 3 * ULP, Math.abs(Math.log(value)));
    },
    1000,
  );
});

it("sums, dot products and combinations take any length", () => {
  const whole = fc.integer({ min: -1000, max: 1000 });
  forAll(fc.array(fc.tuple(whole, whole), { maxLength: 9 }), (pairs, kernel) => {
    const [left, right] = [0, 1].map((side) => kernel.copyOf([...pairs.map((pair) => pair[side]), 99]));
    expect(kernel.call.sum(pairs.length, left.at)).toBe(pairs.reduce((sum, [a]) => sum + a, 0));
    expect(kernel.call.dot(pairs.length, left.at, right.at)).toBe(pairs.reduce((sum, [a, b]) => sum + a * b, 0));
    kernel.call.combine(pairs.length, 2, left.at, -3, right.at, 0.5, left.at);
    expect([...left.values]).toEqual([...pairs.map(([a, b]) => 2 * a - 3 * b + 0.5), 99]);
  });
});

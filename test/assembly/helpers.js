import fc from "fast-check";
import { expect } from "vitest";
import { Kernel } from "../../src/kernel/kernel.js";

/** Doubles spread evenly over a range, its ends included. */
export const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((step) => low + ((high - low) * step) / 1e6);
export const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);
export const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });

/** Checks a property on seeded inputs, each time with an empty kernel. */
export function forAll(arbitrary, check, numRuns = 150) {
  const property = fc.property(arbitrary, (input) => {
    const kernel = Kernel.acquire();
    check(input, kernel);
    kernel.release();
  });
  fc.assert(property, { seed: 1, numRuns });
}

/** Within `tolerance` times `scale`, which is by default the size of the expected value but at least 1. */
export function expectClose(actual, expected, tolerance, scale = Math.max(1, Math.abs(expected))) {
  if (!(Math.abs(actual - expected) <= tolerance * scale))
    expect.fail(`${actual} is not within ${tolerance * scale} of ${expected}`);
}

/** The derivative of `f` in element `i` of `point`, by central differences. */
export function slopeAt(f, point, i, step = 1e-5) {
  const moved = (change) => f(point.map((value, j) => (j === i ? value + change : value)));
  return (moved(step) - moved(-step)) / (2 * step);
}

/**
 * Pearson's statistic as a normal score (Wilson and Hilferty). Cells that expect fewer than 20 draws are pooled, and count
 * as expecting at least that variance.
 */
export function misfit(observed, probabilities) {
  const total = observed.reduce((sum, count) => sum + count, 0);
  const cells = probabilities.flatMap((p, i) => (p * total >= 20 ? [[observed[i] ?? 0, p * total]] : []));
  const rest = [0, 1].map((column) => total - cells.reduce((sum, cell) => sum + cell[column], 0));
  const statistic = [...cells, rest].reduce(
    (sum, [seen, expected]) => sum + (seen - expected) ** 2 / Math.max(expected, 20),
    0,
  );
  const spread = 2 / (9 * cells.length);
  return (Math.cbrt(statistic / cells.length) - 1 + spread) / Math.sqrt(spread);
}

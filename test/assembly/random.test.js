import erfc from "@stdlib/math-base-special-erfc";
import { expect, it } from "vitest";
import { Kernel } from "../../src/kernel/kernel.js";
import { Random } from "../../src/kernel/random.js";
import { misfit } from "./helpers.js";

/** A normal score that chance exceeds three times in 100,000. */
const LIMIT = 4;
const kernel = Kernel.acquire();

/** How badly draws fit a distribution function, over cells of equal width from `low` to `high` and both tails. */
function misfitTo(cdf, low, high, cells, draws) {
  const observed = new Array(cells + 2).fill(0);
  for (const value of draws)
    observed[Math.max(0, Math.min(cells + 1, 1 + Math.floor((cells * (value - low)) / (high - low))))]++;
  const below = [0, ...Array.from({ length: cells + 1 }, (_, i) => cdf(low + (i * (high - low)) / cells)), 1];
  return misfit(
    observed,
    observed.map((_, i) => below[i + 1] - below[i]),
  );
}

function bulk(fill, length) {
  const output = kernel.doubles(length);
  fill(new Random(kernel, "bulk").at, length, output.at);
  return output.values;
}

const singles = (draw) => {
  const random = new Random(kernel, "singles");
  return Array.from({ length: 200_000 }, () => draw(random));
};

it("normals fit the normal distribution, in the ziggurat's tail too", () => {
  const draws = bulk(kernel.call.fillNormal, 8_000_001);
  const cdf = (x) => erfc(-x / Math.SQRT2) / 2;
  expect(misfitTo(cdf, -5, 5, 400, draws)).toBeLessThan(LIMIT);
  expect(misfitTo((x) => 2 * cdf(x) - 1, 3.6, 4.6, 5, draws.map(Math.abs))).toBeLessThan(LIMIT);
});

it.each([0, 1, 2, 1001])("%i normals in bulk are those drawn one by one", (length) => {
  const random = new Random(kernel, "bulk");
  expect([...bulk(kernel.call.fillNormal, length)]).toEqual(Array.from({ length }, () => random.normal()));
});

it("uniforms are uniform, and so are pairs of neighbours", () => {
  const pairs = singles((random) => (Math.floor(10 * random.uniform()) + random.uniform()) / 10);
  expect(misfitTo((x) => x, 0, 1, 100, pairs)).toBeLessThan(LIMIT);
});

it.each([
  [0.5, (x) => 1 - erfc(Math.sqrt(x))],
  [1, (x) => 1 - Math.exp(-x)],
  [3, (x) => 1 - Math.exp(-x) * (1 + x + (x * x) / 2)],
])("gamma draws of shape %d fit their closed form", (shape, cdf) => {
  expect(
    misfitTo(
      cdf,
      0,
      10,
      60,
      singles((random) => random.gamma(shape)),
    ),
  ).toBeLessThan(LIMIT);
});

it("Poisson draws fit their probabilities", () => {
  const probabilities = [Math.exp(-2.5)];
  for (let n = 1; n < 20; n++) probabilities.push((probabilities[n - 1] * 2.5) / n);
  const observed = new Array(20).fill(0);
  for (const count of singles((random) => random.poisson(2.5))) observed[count]++;
  expect(misfit(observed, probabilities)).toBeLessThan(LIMIT);
});

it("a stream is decided by its whole name", () => {
  const first = (...name) => new Random(kernel, ...name).uniform();
  expect(first("1", 2, "A")).toBe(first("1", 2, "A"));
  expect(new Set([first("1", 2, "A"), first("12", "A"), first("1", 2, "B"), first("1", 3, "A")]).size).toBe(4);
});

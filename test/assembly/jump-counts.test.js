import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Kernel } from "../../src/kernel/kernel.js";
import { Random } from "../../src/kernel/random.js";
import { between, expectClose, forAll, listOf, logBetween, misfit } from "./helpers.js";
import { countProbabilities } from "./plain.ts";

/** A normal score that chance exceeds three times in a million; some 250 are taken. */
const LIMIT = 4.5;
const TERMS = 1500;

/** How often each count comes up in `days` like days. */
function tally(kernel, sampler, { residual, variance, rate, dispersion = 0, sizes }, days) {
  const filled = (value) => kernel.copyOf(new Float64Array(days).fill(value), days + 1).at;
  const [jumpDays, counts] = [kernel.integers(days + 1), kernel.integers(days + 1)];
  const { at: stream } = new Random(kernel, "counts", residual, rate);
  const data = [filled(residual), filled(1 / variance), filled(rate)];
  const jumps =
    sampler === "rejection"
      ? kernel.call.drawCountsByRejection(stream, days, ...data, sizes.mean, sizes.variance, jumpDays.at, counts.at)
      : kernel.call.drawCountsScreened(
          stream,
          days + (days & 1),
          ...data,
          dispersion,
          sizes.mean,
          sizes.variance,
          filled(0),
          jumpDays.at,
          counts.at,
        );
  const observed = new Array(TERMS).fill(0);
  observed[0] = days - jumps;
  for (const count of counts.values.subarray(0, jumps)) observed[count]++;
  expect(jumpDays.values.subarray(0, jumps).every((day, j, all) => day < days && (j === 0 || day > all[j - 1]))).toBe(
    true,
  );
  return observed;
}

const exact = ({ residual, variance, rate, dispersion = 0, sizes }) =>
  countProbabilities(residual, variance, rate, dispersion, sizes, TERMS);

const days = fc.record({
  residual: fc.oneof(between(-4, 4), between(-70, 70)),
  variance: logBetween(1e-3, 30),
  rate: fc.oneof(logBetween(1e-6, 0.5), logBetween(0.1, 20)),
  sizes: fc.record({ mean: between(-5, 5), variance: logBetween(0.5, 400) }),
});

describe.each(["rejection", "screened"])("the %s sampler", (sampler) => {
  it("gives the head its own mass, which Algorithm 2 as printed does not", () => {
    const day = { residual: 20, variance: 1, rate: 0.15, sizes: { mean: -1, variance: 4 } };
    const [head, draws] = [0.015383, 200_000];
    expectClose(exact(day)[0] + exact(day)[1] + exact(day)[2], head, 1e-6);
    const observed = tally(Kernel.acquire(), sampler, day, draws);
    expectClose((observed[0] + observed[1] + observed[2]) / draws, head, LIMIT * Math.sqrt(head / draws));
    expect(misfit(observed, exact(day))).toBeLessThan(LIMIT);
  });

  it("matches the exact distribution on quiet days, crashes and long gaps", () => {
    forAll(
      days,
      (day, kernel) => expect(misfit(tally(kernel, sampler, day, 4001), exact(day))).toBeLessThan(LIMIT),
      80,
    );
  });

  it.each([0, 1.5, 2.5, 3.2, 4.1])("matches it closely for an everyday return of %d", (residual) => {
    const day = { residual, variance: 1, rate: 0.3, sizes: { mean: -0.5, variance: 6 } };
    expect(misfit(tally(Kernel.acquire(), sampler, day, 400_000), exact(day))).toBeLessThan(LIMIT);
  });

  it("draws no jump where the rate is zero, on a single day too", () => {
    expect(
      tally(Kernel.acquire(), sampler, { residual: 50, variance: 1, rate: 0, sizes: { mean: 0, variance: 9 } }, 1)[0],
    ).toBe(1);
  });
});

it("the screened sampler matches the negative binomial, which is not log-concave after a long gap", () => {
  forAll(
    fc.tuple(days, fc.constantFrom(1, 3, 30, 330), fc.constantFrom(0.3, 1, 2)),
    ([rest, gap, shape], kernel) => {
      const day = { ...rest, rate: (shape * gap) / (50 + gap), dispersion: 1 / shape };
      expect(misfit(tally(kernel, "screened", day, 3001), exact(day))).toBeLessThan(LIMIT);
    },
    60,
  );
});

it("independent intensities are Gamma(δ + n, c + Δ), not inverse gamma", () => {
  const kernel = Kernel.acquire();
  const size = 100_000;
  const [jumpDays, counts, rates] = [kernel.integers(size), kernel.integers(size), kernel.doubles(size)];
  jumpDays.values.set(Array.from({ length: size }, (_, t) => t));
  counts.values.fill(2);
  const increments = kernel.copyOf(new Float64Array(size).fill(3));
  kernel.call.drawIndependentRates(
    new Random(kernel, "rates").at,
    size,
    increments.at,
    size,
    jumpDays.at,
    counts.at,
    1.5,
    50,
    rates.at,
  );
  expectClose(kernel.call.sum(size, rates.at) / size, (3 * 3.5) / 53, (LIMIT * 3 * Math.sqrt(3.5 / size)) / 53);
});

it("the sum over counts up to 2 is the Poisson mixture's, and leaves out days without a rate", () => {
  const day = fc.tuple(between(-8, 8), logBetween(0.2, 20), fc.oneof(fc.constant(0), logBetween(1e-6, 2)));
  const days = fc.integer({ min: 1, max: 20 }).chain((pairs) => listOf(day, 2 * pairs));
  forAll(fc.tuple(days, between(-5, 5), logBetween(0.1, 50)), ([all, mean, jumpVariance], kernel) => {
    const [residual, variance, rate] = [0, 1, 2].map((k) => all.map((one) => one[k]));
    const quiet = kernel.doubles(all.length);
    const columns = [residual, variance.map((value) => 1 / value), rate].map((values) => kernel.copyOf(values).at);
    const found = kernel.call.sumOverCounts(all.length, ...columns, mean, jumpVariance, 2, quiet.at);
    let expected = 0;
    for (const t of all.keys()) {
      if (rate[t] === 0) continue;
      const [none, one, two] = [1, rate[t], rate[t] ** 2 / 2].map((prior, n) => {
        const spread = variance[t] + n * jumpVariance;
        return (prior * Math.exp(-rate[t] - (residual[t] - n * mean) ** 2 / (2 * spread))) / Math.sqrt(spread);
      });
      expected += Math.log(none + one + two);
      expectClose(quiet.values[t], none / (none + one + two), 1e-12);
    }
    expectClose(found, expected, 1e-12);
  });
});

it("the sum over counts is no number if a precision has overflowed, as it can under leverage", () => {
  const kernel = Kernel.acquire();
  const columns = [
    [1e-3, 1],
    [Infinity, 1],
    [0.1, 0.1],
  ].map((values) => kernel.copyOf(values).at);
  expect(kernel.call.sumOverCounts(2, ...columns, 0, 4, 2, kernel.doubles(2).at)).toBeNaN();
  kernel.release();
});

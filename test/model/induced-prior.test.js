import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { intensityPrior } from "../../src/model/induced-prior.js";

const fourDigits = ({ mean, variance, mode }) => [mean, variance, mode].map((value) => Number(value.toPrecision(4)));

describe("intensityPrior", () => {
  test.each([
    [-2.4, 2, [0.02117, 5.417e-4, 1.913e-3]],
    [-5, 2, [0.002496, 2.236e-5, 1.372e-4]],
    [-10, 2, [1.849e-5, 2.158e-9, 9.216e-7]],
    [-2.4, 3, [0.02293, 7.003e-4, 1.152e-3]],
    [-5, 3, [0.003022, 4.055e-5, 8.315e-5]],
    [-10, 3, [2.372e-5, 6.058e-9, 5.59e-7]],
  ])("matches independent quadrature at an intercept of %d with %d factors", (mean, factors, expected) => {
    expect(fourDigits(intensityPrior({ factors, priors: { intercept: { mean } } }))).toEqual(expected);
  });

  test("takes a held intercept as known", () => {
    const narrow = intensityPrior({ priors: { intercept: { mean: -3, variance: 1e-12 } } });
    expect(fourDigits(intensityPrior({ priors: { intercept: { fixed: -3 } } }))).toEqual(fourDigits(narrow));
  });

  test.each([
    [1, 250, [0.004, 0.000016, 0]],
    [2, 100, [0.02, 0.0002, 0.01]],
    [0.5, 10, [0.05, 0.005, 0]],
  ])("describes Gam(%d, %d)", (shape, rate, expected) => {
    expect(fourDigits(intensityPrior({ model: "svj", priors: { intensity: { shape, rate } } }))).toEqual(expected);
  });

  test.each([
    [-0.2, 4],
    [0.2, 4],
    [0, 0.5],
    [3, 0.5],
  ])("finds the highest peak of the density at an intercept of %d with variance %d", (mean, variance) => {
    const logDensity = (share) =>
      -((Math.log(share / (1 - share)) - mean) ** 2) / (2 * (variance + 1)) - Math.log(share * (1 - share));
    const grid = Array.from({ length: 99_999 }, (_, i) => (i + 1) / 1e5);
    const peak = grid.reduce((best, share) => (logDensity(share) > logDensity(best) ? share : best));
    const { mode } = intensityPrior({ model: "cox", priors: { intercept: { mean, variance }, maxIntensity: 20 } });
    expect(Math.abs(mode / 20 - peak)).toBeLessThan(1e-5);
  });

  test("refuses a model without jumps, an unknown option and an impossible prior", () => {
    for (const options of [{ model: "sv" }, { factor: 2 }, { priors: { loading: { variance: 0 } } }])
      expect(() => intensityPrior(options)).toThrow(InputError);
  });
});

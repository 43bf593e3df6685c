import { expect, it } from "vitest";
import { simulate } from "../../dist/index.js";

const DAYS = 100_000;

/** Checks the mean of independent terms against its closed form, within four standard errors. */
function expectMean(terms, expected) {
  const mean = terms.reduce((sum, value) => sum + value) / terms.length;
  const variance = terms.reduce((sum, value) => sum + (value - mean) ** 2, 0) / terms.length;
  expect(Math.abs(mean - expected)).toBeLessThan(4 * Math.sqrt(variance / terms.length));
}

function shocks({ panel, series: [{ volatility, jumpSize, parameters }] }) {
  const { mu, phi, sigma } = parameters;
  const h = volatility.map((value) => 2 * Math.log(value));
  return {
    epsilon: panel.values[0].map((value, t) => (value - (jumpSize?.[t] ?? 0)) / volatility[t]),
    eta: h.slice(1).map((value, t) => (value - mu - phi * (h[t] - mu)) / sigma),
  };
}

it("leverage ties a return's shock to the next day's volatility", () => {
  const { epsilon, eta } = shocks(simulate({ model: "svj", leverage: true, days: DAYS, parameters: { rho: -0.6 } }));
  for (const shock of [epsilon, eta])
    expectMean(
      shock.map((value) => value ** 2),
      1,
    );
  expectMean(
    eta.map((value, t) => value * epsilon[t]),
    -0.6,
  );
  expectMean(
    eta.map((value, t) => value * epsilon[t + 1]),
    0,
  );
});

it("Student's t has unit variance and heavy tails", () => {
  const { epsilon } = shocks(simulate({ model: "svt", days: DAYS, parameters: { nu: 6 } }));
  expectMean(
    epsilon.map((value) => value ** 2),
    1,
  );
  expectMean(epsilon.map(Math.abs), 0.75);
});

it("independent jumps come at 0.02 a calendar day, with the sizes asked for", () => {
  const {
    panel,
    series: [{ jumpCount, jumpSize }],
  } = simulate({ model: "svj", days: DAYS, parameters: { jump_mean: -3, jump_sd: 2 } });
  const monday = (t) => new Date(panel.dates[t]).getUTCDay() === 1;
  expect(panel.increments[0].every((span, t) => span === (monday(t) ? 3 : 1))).toBe(true);
  expectMean(
    jumpCount.filter((_, t) => monday(t)),
    0.06,
  );
  expectMean(
    jumpCount.filter((_, t) => !monday(t)),
    0.02,
  );
  expectMean(
    jumpSize.filter((_, t) => jumpCount[t] === 1).map((size) => (size + 3) ** 2),
    4,
  );
});

it("counts follow the factors", () => {
  const parameters = { alpha: [0.7], intercept: -1, loadings: [[2]] };
  const { panel, factors } = simulate({ model: "cox", factors: 1, days: DAYS, parameters });
  const [path] = factors.paths;
  expectMean(
    path.slice(1).map((value, t) => (value - 0.7 * path[t]) ** 2),
    1,
  );
  const surprise = panel.values[0].map(
    (count, t) => count - (0.15 * panel.increments[0][t]) / (1 + Math.exp(1 - 2 * path[t])),
  );
  expectMean(surprise, 0);
  expectMean(
    surprise.map((value, t) => value * path[t]),
    0,
  );
});

it("refuses values that the model lacks or cannot have", () => {
  expect(() => simulate({ model: "sv", parameters: { nu: 5 } })).toThrow(/no option "nu"/);
  expect(() => simulate({ parameters: { phi: 1 } })).toThrow(/between -1 and 1/);
  expect(() => simulate({ series: 3, parameters: { mu: [1, 2] } })).toThrow(/a list of 3/);
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compare, fit, fitTables, forecast, simulate } from "../../src/index.js";
import { resolvePriors } from "../../src/model/priors.js";
import { summarise } from "../../src/posterior/diagnostics.js";
import { fitContent, forecastContent, SERIES_KIND } from "../../src/report/content.js";
import { fitCharts, fitReport, forecastReport } from "../../src/report/index.js";
import { pack, unpack } from "../../src/report/pack.js";
import { priorOf, sortedAlphaPrior } from "../../src/report/prior-density.js";
import { comparisonContent } from "../../src/report/scoring-content.js";
import { drawsView } from "../../src/report/series-view.js";
import { decode } from "../../src/storage/container.js";

const SHORT = { chains: 2, warmup: 50, draws: 50, threads: 1 };
const sum = (values) => values.reduce((total, value) => total + value, 0);

test("packed numbers come back to within half a step, and NaN as NaN", () => {
  const value = fc.oneof(fc.double({ min: 1e-6, max: 1e5, noNaN: true }), fc.constant(NaN));
  const property = fc.property(fc.array(value), fc.boolean(), (sizes, smooth) => {
    const values = sizes.map((size, i) => (smooth || i % 2 ? size : -size));
    unpack(pack(values, 0.01, smooth)).forEach((back, i) => {
      if (Number.isNaN(values[i])) expect(back).toBeNaN();
      else expect(Math.abs(smooth ? Math.log(back / values[i]) : back - values[i])).toBeLessThan(0.005 + 1e-9);
    });
  });
  fc.assert(property, { seed: 1 });
});

describe("a prior's curve has mass 1 and the mean of its closed form", () => {
  const priors = resolvePriors();
  const sizes = { mean: { mean: 1, variance: 4 }, variance: { shape: 3, scale: 8 } };
  const of = (name) => priorOf(name, priors, sizes);
  test.each([
    ["mu", of("mu"), 0],
    ["intercept", of("intercept"), -5],
    ["phi", of("phi"), (2 * 20) / 21.5 - 1],
    ["rho", of("rho"), 0],
    ["sigma, a half-normal", of("sigma"), Math.sqrt(2 / Math.PI)],
    ["nu", of("nu"), 12],
    ["jump_mean", of("jump_mean"), 1],
    ["jump_sd, √scale Γ(5/2)/Γ(3)", of("jump_sd"), (Math.sqrt(8) * 0.75 * Math.sqrt(Math.PI)) / 2],
    ["the largest of three uniform alpha", sortedAlphaPrior(priors, 3, 0), 0.5],
    ["the smaller of two", sortedAlphaPrior(priors, 2, 1), -1 / 3],
  ])("%s", (_, { support, density }, mean) => {
    const [from, to] = [Math.max(support[0], -200), Math.min(support[1], 200)];
    const step = (to - from) / 4000;
    const grid = Array.from({ length: 4000 }, (_, i) => from + (i + 0.5) * step);
    expect(step * sum(grid.map(density))).toBeCloseTo(1, 3);
    expect(step * sum(grid.map((x) => x * density(x)))).toBeCloseTo(mean, 3);
  });
});

test("a histogram is a density, and a thinned trace keeps each chain apart", () => {
  const draws = Float32Array.from({ length: 4000 }, (_, i) => i / 1000);
  const { histogram, trace, stride, median } = drawsView(summarise(draws, 4), 4);
  for (const density of unpack(histogram.density)) expect(density).toBeCloseTo(1 / 4, 2);
  expect(trace.codes).toHaveLength(400);
  unpack(trace).forEach((value, i) => {
    expect(Math.abs(median + value - draws[i * stride])).toBeLessThan(0.51 * trace.step);
  });
});

describe("what a report holds", async () => {
  const { panel } = simulate({ model: "svj", series: 3, days: 400, parameters: { jump_sd: 8 } });
  const result = await fit(panel, SHORT);

  test("the jumps, weekdays and volatility are the fit's", () => {
    const { fit: view, series, tops } = fitContent(result);
    const listed = fitTables(result).get("jumps.csv")().trim().split("\n").slice(1);
    const marked = Array.from(view.jumps.rows, (row, i) => `${panel.dates[row]},${panel.names[view.jumps.series[i]]}`);
    expect(listed.length).toBeGreaterThan(5);
    expect(marked.sort()).toEqual(listed.map((line) => line.split(",", 2).join()).sort());
    expect(tops[0].findings.join()).toContain(`${listed.length} of 1,200 returns`);
    expect(sum(view.probabilityCounts)).toBe(1200);
    const mondays = result.series.flatMap(({ jumpProbability }) =>
      [...jumpProbability].filter((_, row) => new Date(panel.dates[row]).getUTCDay() === 1),
    );
    expect(view.weekdays[0]).toEqual({
      weekday: 0,
      observed: mondays.length,
      mean: expect.closeTo(sum(mondays) / mondays.length, 9),
    });
    unpack(decode(SERIES_KIND, series[2]).volatility.mean).forEach((value, row) => {
      expect(Math.abs(value / result.series[2].volatility.mean[row] - 1)).toBeLessThan(0.0021);
    });
  });

  test("an unconverged fit says so first, also without scripts", () => {
    const warnings = [{ kind: "unconverged", series: "S2", message: "S2 has not converged." }];
    expect(fitReport({ ...result, warnings })).toContain("<p>Not converged: 1 of 3 series (S2).");
    expect(fitReport({ ...result, warnings: [] })).toContain("<p>Converged:");
  });

  test("an unknown series or option is refused", () => {
    expect(() => fitCharts(result, { series: "S9" })).toThrow(/no series "S9"/);
    expect(() => fitReport(result, { group: {} })).toThrow(/no option "group"/);
  });

  test("a long fan is thinned, and ends at the last horizon's quantiles", async () => {
    const ahead = await forecast(result, { horizon: 70, threads: 1 });
    const { horizons, cumulative } = decode(SERIES_KIND, forecastContent(ahead).series[1]);
    expect([horizons.length, horizons[0], horizons.at(-1)]).toEqual([30, 1, 70]);
    expect(Math.abs(unpack(cumulative[0]).at(-1) - ahead.series[1].cumulative.quantiles[0][69])).toBeLessThan(
      cumulative[0].step,
    );
  });

  test.each([
    ["sv", "svj"],
    ["svj", "sv"],
  ])("evidence is turned towards the best of %s and %s", async (...models) => {
    const comparison = await compare(panel, { ...SHORT, models, holdout: 100 });
    const [duel] = comparisonContent(comparison).comparison.duels;
    const [best, other] = [comparison.best, duel.against].map(
      (name) => comparison.models.find((model) => model.name === name).scores.series,
    );
    expect(duel.logBayesFactors).toEqual(
      best.map(({ logScore }, i) => expect.closeTo(sum(logScore) - sum(other[i].logScore), 6)),
    );
    expect(duel.crps[7]).toBeCloseTo(best.filter(({ crps }, i) => crps[7] < other[i].crps[7]).length / 3, 9);
  });
});

test("a report of 600 series, 2,727 days and 4,000 draws stays under 15 MB, with its forecast", async () => {
  // Each series is packed on its own, so a few real ones, repeated, weigh what 600 do. A short fit's paths are the rougher.
  const few = await fit(simulate({ model: "svj", series: 3, days: 2727 }).panel, { ...SHORT, model: "factor" });
  const ahead = await forecast(few, { threads: 1 });
  const many = (items) => Array.from({ length: 600 }, (_, i) => items[i % items.length]);
  const names = many([0]).map((_, i) => `Stock ${i}`);
  const lengthened = (parameter) => ({
    ...parameter,
    draws: Float32Array.from(
      { length: 4000 },
      (_, i) => parameter.draws[Math.floor(1e4 * Math.abs(Math.sin(i))) % 100],
    ),
  });
  const series = few.series.map((one) => ({
    ...one,
    parameters: Object.fromEntries(
      Object.entries(one.parameters).map(([name, parameter]) => [name, lengthened(parameter)]),
    ),
  }));
  const named = (items) => many(items).map((one, i) => ({ ...one, name: names[i] }));
  const panel = { ...few.panel, names, values: many(few.panel.values), increments: many(few.panel.increments) };
  const factors = { ...few.factors, loadings: few.factors.loadings.map((column) => Float32Array.from(many(column))) };
  const large = {
    ...few,
    panel,
    factors,
    series: named(series),
    settings: { ...few.settings, chains: 4, draws: 1000 },
  };
  const bytes = Buffer.byteLength(forecastReport({ ...ahead, panel, series: named(ahead.series) }, { fit: large }));
  expect(bytes).toBeLessThan(15e6);
});

import { expect, it } from "vitest";
import { Kernel } from "../../src/kernel/kernel.js";
import { Chain } from "../../src/mcmc/chain.js";
import { factorStride } from "../../src/mcmc/factors/intensities.js";
import { canLeap } from "../../src/mcmc/factors/leap.js";
import { regionFinder } from "../../src/mcmc/search/regions.js";
import { resolveSettings } from "../../src/model/settings.js";
import { jumpSizePriors } from "../../src/parts/jumps/priors.js";
import { summarise } from "../../src/posterior/diagnostics.js";
import { expectClose } from "../assembly/helpers.js";
import { times } from "../market/helpers.js";
import { plainRandom } from "../plain-random.js";

const settingsOf = (options) => resolveSettings({ model: "factor", ...options }, { kind: "returns", names: [] });

/**
 * A chain, in the form of a scout's result, on a series that rises when its factor is high and falls when it is low. The second half of
 * both is the first half backwards with the other sign, so the posterior has two modes of exactly the same weight. F is held.
 */
async function chainFrom(sign, draws, regions) {
  const [rows, warmup] = [600, 200];
  const random = plainRandom("mirror");
  const mirrored = (half) => [...half, ...half.toReversed().map((value) => -value)];
  const factor = times(rows / 2, (t) => [4, -4][t % 25] ?? 0);
  const values = Float64Array.from(mirrored(factor.map((value) => 0.8 * value + (value ? 0.3 : 1) * random.normal())));
  const paths = new Float64Array(factorStride(rows));
  paths.set(mirrored(factor));
  const settings = settingsOf({ factors: 1, warmup, draws, priors: { maxIntensity: 0.5 } });
  const series = {
    name: "S",
    firstRow: 0,
    values,
    increments: new Uint16Array(rows).fill(1),
    halts: [],
    sizePriors: jumpSizePriors(settings.priors, values),
    start: { parameters: { phi: 0.8, sigma: 0.1, jump_mean: 3 * sign, jump_sd: 1 }, time: 0, regions },
  };
  return Kernel.lend(async (kernel) => {
    const factors = { paths, persistence: [0], coefficients: [-5, 1.7 * sign] };
    const chain = new Chain(kernel, { settings, chain: 0, rows, series: [series], factors, referencePaths: paths });
    const { members, walk } = chain.team.own;
    const { point } = chain.factors.context.current;
    chain.factors.step.update = async () => walk.update(members[0].tuning.walk, 0, point, members[0].series.random);
    const points = [];
    while (chain.sweeps < warmup + draws) {
      await chain.sweep();
      if (chain.sweeps > warmup) points.push({ ...factors, coefficients: point.coefficients.slice() });
    }
    return { points, series: (await chain.result()).series };
  });
}

const upward = ({ series }) => series[0].traces.jump_mean.map((value) => Number(value > 0));

it("leaps give two modes of the same weight the same share of the draws, where the other steps stay in one", async () => {
  const scouts = [await chainFrom(1, 300), await chainFrom(-1, 300)];
  expect(scouts.map((scout) => [...new Set(upward(scout))])).toEqual([[1], [0]]);
  // One mode is proposed three times as often, which the acceptance must make up for.
  const [up, down] = regionFinder(scouts, scouts[0].points[0].paths)(0);
  const { mean, mcse } = summarise(upward(await chainFrom(1, 2000, [up, up, up, down])), 1);
  expect(mcse).toBeLessThan(0.05);
  expect(Math.abs(mean - 0.5)).toBeLessThan(4 * mcse);
});

it("a scout's region is the same whichever way its factors are turned", () => {
  const random = plainRandom("regions");
  const stride = factorStride(50);
  const reference = Float64Array.from(times(2 * stride, () => random.normal()));
  const loadings = times(20, () => [-5, 1, -0.5].map((centre) => centre + 0.1 * random.normal()));
  const draws = (centre) => Float32Array.from(times(40, () => centre + 0.01 * random.normal()));
  const traces = { mu: draws(0.3), phi: draws(0.9), sigma: draws(0.2), jump_mean: draws(-2), jump_sd: draws(3) };
  const scoutAt = (angle) => {
    const turn = (x, y) => [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
    const paths = reference.map(
      (_, i) => turn(reference[i % stride], reference[stride + (i % stride)])[+(i >= stride)],
    );
    const points = loadings.map(([b, ...w]) => ({
      paths,
      persistence: [0, 0],
      coefficients: Float64Array.of(b, ...turn(...w)),
    }));
    return { points, series: [{ traces }] };
  };
  const [plain, turned] = regionFinder([scoutAt(0), scoutAt(2)], reference)(0);
  const centres = [0.3, Math.atanh(0.9), Math.log(0.2), -2, Math.log(9), -5, 1, -0.5];
  for (const [i, centre] of centres.entries()) expectClose(plain.mean[i], centre, (4 * 0.1) / Math.sqrt(20), 1);
  for (const key of ["mean", "lower"])
    for (const [i, value] of plain[key].entries()) expectClose(turned[key][i], value, 1e-7);
});

it("no series leaps if one of its parameters is held", () => {
  expect(canLeap(settingsOf({}))).toBe(true);
  for (const key of ["mu", "phi", "sigmaSquared", "jumpMean", "jumpVariance", "intercept"])
    expect(canLeap(settingsOf({ priors: { [key]: { fixed: 0.5 } } }))).toBe(false);
});

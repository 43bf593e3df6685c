// Panels with two intensity factors, fitted with one: each of the two is then a mode.
import { describe, expect, it } from "vitest";
import { fit, forecast, loadFit, saveFit } from "../../dist/index.js";
import { fitSummary } from "../../src/cli/fit-summary.js";
import { CHECKPOINT } from "../../src/mcmc/chain-task.js";
import { LEAPS, timesBetween } from "../../src/mcmc/effort.js";
import { closeModes } from "../../src/posterior/modes.js";
import { decode } from "../../src/storage/container.js";
import { times } from "../market/helpers.js";
import { plainRandom } from "../plain-random.js";

const PRIORS = { maxIntensity: 0.5, intercept: { mean: -3 } };
const OPTIONS = { model: "factor", factors: 1, priors: PRIORS, chains: 2, warmup: 400, draws: 100 };
const ALPHAS = [0.8, -0.8];

function factorPath(random, alpha, days) {
  let factor = 0;
  return times(days, () => (factor = alpha * factor + random.normal()));
}

const seriesOn = (random, factor, count) =>
  times(count, () =>
    Float64Array.from(factor, (value) => {
      const rate = PRIORS.maxIntensity / (1 + Math.exp(3 - 1.2 * value));
      return random.normal() + (random.uniform() < rate ? 8 * random.normal() : 0);
    }),
  );

/** `sizes` are the numbers of series that follow each factor. */
function panelOf(sizes, days = 400) {
  const random = plainRandom("two factors");
  return ALPHAS.flatMap((alpha, k) => seriesOn(random, factorPath(random, alpha, days), sizes[k]));
}

/**
 * Two short paths drawn apart differ so much in how many jumps they bring that one mode is clearly heavier. So here the second
 * path is the first one backwards, with every other sign changed, which makes its α the opposite and keeps its sizes.
 */
function tiedPanel() {
  const random = plainRandom("two factors");
  const first = factorPath(random, ALPHAS[0], 250);
  const second = first.toReversed().map((value, t) => (t % 2 ? -value : value));
  return [first, second].flatMap((factor) => seriesOn(random, factor, 14));
}

describe("the search in the warm-up", () => {
  it.each([
    [[34, 22], 0],
    [[22, 34], 1],
  ])("with %j series on the two factors, sends every chain to the one that has more", async (sizes, heavier) => {
    const { factors, warnings } = await fit(panelOf(sizes), { ...OPTIONS, chains: 4, draws: 25 });
    const [alpha] = factors.alpha;
    expect(Math.abs(alpha.mean - ALPHAS[heavier])).toBeLessThan(4 * alpha.sd);
    expect(alpha.draws.every((draw) => draw * ALPHAS[heavier] > 0)).toBe(true);
    // Some start must have ended elsewhere, or the weights were not put to the test.
    expect(factors.modes.some((mode) => mode.alpha[0] * ALPHAS[heavier] < 0)).toBe(true);
    expect(warnings.map(({ code }) => code)).not.toContain("close-mode");
  });

  it("tells of a tie, in the fit and its forecasts, and says that the chains shared a start", async () => {
    const result = await fit(tiedPanel(), OPTIONS);
    const close = { code: "close-mode", message: expect.stringMatching(/fits about as well.*factors/) };
    expect(result.warnings).toContainEqual(expect.objectContaining(close));
    expect((await forecast(loadFit(saveFit(result)), { horizon: 1 })).warnings).toContainEqual(
      expect.objectContaining(close),
    );
    expect(fitSummary(result)).toMatch(/4 short runs .* found 2 explanations.* does not show that there is no other/);
  });

  it("does not quote the persistence of a rival mode that differs only in its jumps", () => {
    const modes = [0.85, 0.86].map((alpha) => ({ alpha: [alpha], starts: 2, logWeight: 0 }));
    const [{ message }] = closeModes({ factors: { modes }, series: [], settings: { factors: 1 } });
    expect(message).toMatch(/much the same, but its jumps differ/);
  });

  it("gives the same bits on any threads, and after stops during and after it", async () => {
    // The later series have heavy tails, which fit jumps of either sign as well as quick volatility.
    const random = plainRandom("tails");
    const heavy = () => Float64Array.from({ length: 400 }, () => random.normal() / Math.sqrt(random.gamma(2) / 2));
    const panel = [...panelOf([13, 13]), ...times(26, heavy)];
    const options = { ...OPTIONS, draws: 20 };
    const checkpoints = new Map();
    for (const stop of ["searching", "sampling"]) {
      const controller = new AbortController();
      const onProgress = ({ stage, fraction }) => stage === stop && fraction > 0.3 && controller.abort(new Error(stop));
      await expect(
        fit(panel, { ...options, threads: 1, checkpoints, onProgress, signal: controller.signal }),
      ).rejects.toThrow(stop);
    }
    const scouts = [1, 2, 3, 4].map((scout) => `scout-${scout}-part-1`);
    expect([...checkpoints.keys()]).toEqual(expect.arrayContaining([...scouts, "chain-1-part-1"]));
    // On four threads the later series are a helper's. Some of them must leap, or that goes untested.
    const found = scouts.map((name) => decode(CHECKPOINT, checkpoints.get(name)).result.series.slice(26));
    expect(found[0].some((_, i) => timesBetween(found.map((all) => all[i].traces)).modes > LEAPS.time)).toBe(true);
    const resumed = await fit(panel, { ...options, threads: 1, checkpoints });
    expect(Buffer.from(saveFit(resumed)).equals(saveFit(await fit(panel, { ...options, threads: 4 })))).toBe(true);
  });

  it("is left out of a short warm-up", async () => {
    expect((await fit(panelOf([2, 2], 100), { ...OPTIONS, warmup: 399 })).factors.modes).toBeUndefined();
  });
});

it("the spread of short chains gives the autocorrelation time of an AR(1)", () => {
  const random = plainRandom("times");
  const [chains, correlation] = [2000, 0.6];
  const path = () => {
    let value = random.normal();
    return Float32Array.from({ length: 200 }, () => {
      value = correlation * value + Math.sqrt(1 - correlation ** 2) * random.normal();
      return Math.exp(value);
    });
  };
  const still = new Float32Array(200).fill(1);
  const { ridge: found } = timesBetween(
    times(chains, () => ({ sigma: path(), jump_mean: still, jump_sd: still, jump_count: still })),
  );
  const exact = (1 + correlation) / (1 - correlation);
  expect(Math.abs(found / exact - 1)).toBeLessThan(4.5 * Math.sqrt(2 / chains));
});

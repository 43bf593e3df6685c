import { describe, expect, it } from "vitest";
import { forceRepeats, geweke, leaveToLeaps, REGRESSORS } from "./geweke.js";

/** Some 500 scores, each about t with 99 degrees of freedom: a right sampler passes them all 98 times in 100. */
const LIMIT = 4.4;
/** Set GEWEKE_SCALE for a longer, sharper run after changing a sampler. */
const SCALE = Number(process.env.GEWEKE_SCALE ?? 1);
const failures = (scores) => Object.entries(scores).filter(([, score]) => !(Math.abs(score) < LIMIT));
const sweepsFor = ({ model }) => SCALE * (model === "factor" || model === "cox" ? 30_000 : 80_000);

describe("the joint distribution", () => {
  const models = [
    { model: "sv" },
    { model: "svt" },
    { model: "svj" },
    { model: "factor", factors: 2 },
    { model: "cox", factors: 3 },
  ];
  const cases = [
    ...["fast", "paper"].flatMap((sampler) => models.map((options) => ({ ...options, sampler }))),
    ...["sv", "svj", "factor"].map((model) => ({ model, factors: 1, leverage: true })),
  ];
  it.each(cases)("is kept by %j", async (options) => {
    const scores = await geweke(options, sweepsFor(options));
    expect(Object.keys(scores).length).toBeGreaterThan(10);
    expect(failures(scores)).toEqual([]);
  });

  const regressed = { mean: true, regressors: REGRESSORS };
  const at = (fixed) => ({ fixed });
  const tight = {
    mu: { mean: 0.3, variance: 1e-5 },
    phi: { a: 9000, b: 1000 },
    sigmaSquared: { shape: 1e4, rate: 3e4 },
  };
  it.each([
    ["t with leverage", { model: "svt", leverage: true }, 80_000],
    ["t with leverage and a mean", { model: "svt", leverage: true, ...regressed }, 30_000],
    ["t with a mean, by the paper's sampler", { model: "svt", sampler: "paper", ...regressed }, 30_000],
    ["a mean", { model: "sv", ...regressed }, 20_000],
    ["jumps, leverage and a mean", { model: "svj", leverage: true, ...regressed }, 30_000],
    [
      "factors, a mean and a held intercept",
      { model: "factor", factors: 1, mean: true, priors: { intercept: at(-0.3) } },
      8000,
    ],
    [
      "a held intercept, by the paper's sampler",
      { model: "cox", factors: 1, sampler: "paper", priors: { intercept: at(-0.3) } },
      8000,
    ],
    ["held μ and ρ", { model: "svt", leverage: true, priors: { mu: at(0.5), rho: at(-0.9) } }, 20_000],
    [
      "held μ and σ, by the paper's sampler",
      { model: "svt", sampler: "paper", priors: { mu: at(0.5), sigmaSquared: at(0.3) } },
      20_000,
    ],
    [
      "held φ, jump sizes and constant",
      {
        model: "svj",
        sampler: "paper",
        ...regressed,
        priors: { phi: at(0.8), jumpMean: at(-2), jumpVariance: at(3), mean: at(1) },
      },
      20_000,
    ],
    ["tight priors", { model: "svt", priors: tight }, 10_000],
  ])("is kept with %s", async (_, options, sweeps) => {
    expect(failures(await geweke(options, SCALE * sweeps))).toEqual([]);
  });

  it.each([
    [{ model: "svj" }, 40_000],
    [{ model: "svj", leverage: true }, 40_000],
    [{ model: "factor", factors: 2, leverage: true }, 15_000],
  ])("is kept when slow series repeat their steps in %j", async (options, sweeps) => {
    expect(failures(await geweke(options, SCALE * sweeps, forceRepeats))).toEqual([]);
  });

  it.each([
    { model: "factor", factors: 2 },
    { model: "factor", factors: 1, leverage: true, mean: true },
  ])("is kept when series leap in %j", async (options) => {
    expect(failures(await geweke({ ...options, leaps: true }, SCALE * 15_000, leaveToLeaps))).toEqual([]);
  });
});

describe("the test catches", () => {
  it.each(["fast", "paper"])("a dropped Jacobian for φ in the %s sampler", async (sampler) => {
    const scores = await geweke({ model: "sv", sampler }, 30_000, (chain) => {
      const { target } = chain.team.own.volatilityStep;
      const logPrior = target.logPrior.bind(target);
      target.logPrior = (parameters) => logPrior(parameters) - Math.log(1 - parameters.persistence ** 2);
    });
    expect(failures(scores).map(([name]) => name)).toContain("phi²");
  });

  it("a leap that draws from two regions, and counts the density of one", async () => {
    const scores = await geweke({ model: "factor", factors: 2, leaps: true }, 10_000, (chain) => {
      leaveToLeaps(chain);
      const { regions } = chain.team.own.members[0].series.data.start;
      regions[Symbol.iterator] = () => [regions[0]].values();
    });
    expect(failures(scores).map(([name]) => name)).toContain("jump mean");
  });

  it("a return after a halt that gets the variance of one row", async () => {
    const scores = await geweke({ model: "sv" }, 10_000, (chain) => {
      chain.team.own.members[0].series.halts = [];
    });
    expect(failures(scores).map(([name]) => name)).toContain("mu");
  });

  it("a t whose latent scales are drawn without leverage", async () => {
    const scores = await geweke(
      { model: "svt", leverage: true, priors: { rho: { fixed: -0.95 }, nu: { fixed: 2.5 } } },
      10_000,
      (_, { call }) => {
        const { drawStudentRoots } = call;
        call.drawStudentRoots = (...parts) => drawStudentRoots(...parts.with(8, 0));
      },
    );
    expect(failures(scores).map(([name]) => name)).toContain("shock × eta");
  });

  /** Draws the sizes from the kernel's own code, with the residual multiplied by `factor(n)`. */
  const withResidualTimes = (factor) => (chain, kernel) => {
    const { jumps, members } = chain.team.own;
    const { values } = members[0].series;
    const changed = kernel.doubles(values.length);
    const { drawSizes } = kernel.call;
    kernel.call.drawSizes = (stream, _residual, ...rest) => {
      for (const [j, day] of jumps.days.values.subarray(0, jumps.length).entries())
        changed.values[day] = values.values[day] * factor(jumps.counts.values[j]);
      drawSizes(stream, changed.at, ...rest);
    };
  };

  it("Proposition 2 as printed, with its extra factor n", async () => {
    const options = { model: "svj", sampler: "paper" };
    expect(
      failures(
        await geweke(
          options,
          20_000,
          withResidualTimes(() => 1),
        ),
      ),
    ).toEqual([]);
    const printed = await geweke(
      options,
      20_000,
      withResidualTimes((count) => count),
    );
    expect(failures(printed).map(([name]) => name)).toContain("log jump variance");
  });
});

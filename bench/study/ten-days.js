// Value at risk of portfolios that are held for ten rows, on windows that do not overlap.
import { mean, range, sum } from "d3-array";
import { risk } from "voljump";
import internals from "./internals.js";
import { KINDS } from "./panels.js";

const {
  follow,
  Kernel,
  nextVariance,
  portfolioTrack,
  Random,
  resolvePortfolios,
  simpleReturn,
  sliceRows,
  studentTails,
} = internals;

const HORIZON = 10;
const TEN_DAY_LEVELS = [0.01, 0.05];
const GARCH_PATHS = 10_000;
const DAY = 86_400_000;

/** `risk` takes its time for each portfolio, so only the first five of each kind are held. */
const HELD = Object.entries(KINDS).map(([kind, places]) => [kind, places.slice(0, 5)]);
const PLACES = HELD.flatMap(([, places]) => places);
const weightsOf = ({ weights }) => PLACES.map((place) => weights[place]);

/** Each window's first row. */
const startsOf = ({ fitted, timeline }) => range(fitted, timeline.rows - HORIZON + 1, HORIZON);

/** For each kind of portfolio and each level, every window's share of exceedances and mean pinball loss. */
function scored(study, valueAtRisk) {
  const { panel } = study;
  const portfolios = resolvePortfolios(weightsOf(study), panel.names);
  const results = startsOf(study).map((start) => {
    const moves = panel.values.map((values) => simpleReturn(sum(values.subarray(start, start + HORIZON))));
    return portfolios.map(({ places, weights }) => sum(places, (place, j) => weights[j] * moves[place]));
  });
  const windows = HELD.flatMap(([kind, held]) =>
    TEN_DAY_LEVELS.map((level, k) => {
      const places = held.map((place) => PLACES.indexOf(place));
      const over = (of) =>
        Float64Array.from(results, (all, window) => mean(places, (p) => of(all[p] + valueAtRisk(window, p)[k])));
      return {
        kind,
        level,
        exceeded: over((margin) => Number(margin < 0)),
        loss: over((margin) => (level - (margin < 0)) * margin),
      };
    }),
  );
  return { windows };
}

/** By simulating GJR-GARCH-t on each portfolio's own daily returns, and compounding them. */
export function garchTenDays(study) {
  const { timeline, fitted, panel } = study;
  const kernel = Kernel.acquire();
  const random = new Random(kernel);
  const all = resolvePortfolios(weightsOf(study), panel.names).map((portfolio) => {
    const { model, variances } = follow("garch", portfolioTrack(timeline, portfolio), fitted);
    const { drawScale } = studentTails(model.freedom);
    random.restart("ten days", portfolio.name);
    const shocks = new Float64Array(GARCH_PATHS * HORIZON).map(() => drawScale(random) * random.normal());
    return startsOf(study).map((start) => {
      const ends = new Float64Array(GARCH_PATHS).fill(100);
      for (let path = 0; path < GARCH_PATHS; path++) {
        for (let step = 0, variance = variances[start]; step < HORIZON; step++) {
          const value = Math.sqrt(variance) * shocks[path * HORIZON + step];
          ends[path] *= 1 + value / 100;
          variance = nextVariance(model, variance, value);
        }
      }
      ends.sort();
      return TEN_DAY_LEVELS.map((level) => 100 - ends[Math.round(level * GARCH_PATHS)]);
    });
  });
  kernel.release();
  return scored(study, (window, p) => all[p][window]);
}

/** The weekdays without a row, which a user would know as holidays. */
function holidaysIn(dates) {
  const open = new Set(dates);
  return range(Date.parse(dates[0]), Date.parse(dates.at(-1)), DAY)
    .map((time) => new Date(time))
    .filter((date) => date.getUTCDay() % 6 !== 0)
    .map((date) => date.toISOString().slice(0, 10))
    .filter((date) => !open.has(date));
}

/** Through `risk`, as a user would run it: each call gets the ten new rows, and the state of the call before. */
export async function marketTenDays(study, fit, particles) {
  const { panel, fitted } = study;
  const options = {
    weights: weightsOf(study),
    particles,
    horizon: HORIZON,
    riskLevels: TEN_DAY_LEVELS,
    holidays: holidaysIn(panel.dates),
  };
  const all = [];
  let state = null;
  for (const start of startsOf(study)) {
    const update = start > fitted ? sliceRows(panel, start - HORIZON, start) : undefined;
    const result = await risk(fit, { ...options, update, state });
    if (result.origin !== panel.dates[start - 1])
      throw new Error(`A forecast started from ${result.origin}, not ${panel.dates[start - 1]}.`);
    state = result.state;
    all.push(result.portfolios.map(({ horizons }) => result.levels.map((level) => horizons.at(-1).valueAtRisk[level])));
  }
  return scored(study, (window, p) => all[window][p]);
}

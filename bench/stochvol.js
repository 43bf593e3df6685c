// Effective draws per second beside stochvol: the same data and priors, one chain on one thread, CPU time with the warm-up,
// and bulk ESS by our estimator for both. Our time is that of the whole `fit` call, with its summaries and diagnostics.
import { existsSync, readFileSync } from "node:fs";
import { fit, readPanel, simulate } from "../dist/index.js";
import { summarise } from "./internals.js";
import { geometricMean, timed, times } from "./measure.js";
import { ABSENT, stochvol, version } from "./peer.js";

const RUN = { warmup: 1000, draws: 10_000 };
const SEEDS = [1, 2, 3];
const europe = "../shared/data/europe-2007-2014.csv";

const simulated = (options) => simulate({ ...options, days: 1500 }).panel.values[0];

/** A real series without its gaps and zero returns, which stochvol does not take. None if the file is absent. */
function real(name, path, series) {
  if (!existsSync(path)) return [];
  return [[name, readPanel(readFileSync(path), { series }).values[0].filter((value) => Math.abs(value) > 0)]];
}

/** Regressors go by date, so the returns are put on the dates of a simulation. `design` is the same for stochvol. */
function withRegressor(returns, regressor) {
  const { panel } = simulate({ days: returns.length });
  return {
    data: { ...panel, values: [returns] },
    regressors: { names: ["x"], dates: panel.dates, values: [regressor] },
    design: [regressor.map(() => 1), regressor],
  };
}

/** Least ESS per second for us, for stochvol, and for the paper's sampler its sweeps per second over stochvol's. */
async function contest(model, returns, seed, regressor) {
  const options = {
    ...RUN,
    model: model.startsWith("svt") ? "svt" : "sv",
    leverage: model.endsWith("leverage"),
    chains: 1,
    threads: 1,
    seed,
  };
  const { data, design, regressors } = regressor ? withRegressor(returns, regressor) : { data: returns };
  const ours = await timed(() => fit(data, { ...options, mean: Boolean(regressor), regressors }));
  const speed = Math.min(...Object.values(ours.result.series[0].parameters).map(({ essBulk }) => essBulk)) / ours.cpu;
  if (!version) return { speed };
  const peer = stochvol(model, returns, { ...RUN, seed, design });
  const peerSpeed = Math.min(...peer.draws.map((draws) => summarise(draws, 1).essBulk)) / peer.cpu;
  const paper =
    model === "sv" && !regressor ? await timed(() => fit(returns, { ...options, sampler: "paper" })) : undefined;
  return { speed, peerSpeed, ratio: speed / peerSpeed, paperRatio: paper && peer.cpu / paper.cpu };
}

async function compareOn(model, name, returns, seeds, target, regressor) {
  const runs = [];
  for (const seed of seeds) runs.push(await contest(model, returns, seed, regressor));
  const mean = (key) => geometricMean(runs.map((run) => run[key]));
  const least = Math.min(...runs.map(({ ratio }) => ratio));
  const [speed, peerSpeed] = ["speed", "peerSpeed"].map((key) => Number(mean(key).toPrecision(2)));
  return {
    runs,
    measure: `${model}${regressor ? " with a mean and a regressor" : ""}, least ESS/s over stochvol's: ${name}, ${returns.length} days`,
    value: version
      ? `${times(mean("ratio"))} (worst seed ${times(least)}; ${speed} against ${peerSpeed})`
      : `${speed} ESS/s; stochvol ${ABSENT}`,
    target,
  };
}

/** Student's t with leverage, and a mean with one regressor: a simulated market, or the stock's own last return. */
async function extendedRows() {
  const stock = real("Air Liquide", europe, ["AI.PA"]);
  const [seeds, target] = [SEEDS.slice(0, 2), "20×, aim 100×"];
  const market = simulated({ model: "sv", seed: "market" });
  const regressed = [
    ["simulated", simulated({ model: "sv" }).map((value, t) => value + 0.05 + 0.5 * market[t]), market],
    ...stock.map(([name, returns]) => [name, returns.slice(1), returns.slice(0, -1)]),
  ];
  await fit(market, { model: "svt", leverage: true, mean: true, chains: 1, threads: 1 });
  const found = [];
  for (const [name, returns] of [["simulated", simulated({ model: "svt", leverage: true })], ...stock])
    found.push(await compareOn("svt-leverage", name, returns, seeds, target));
  for (const [name, returns, regressor] of regressed)
    found.push(await compareOn("sv", name, returns, seeds, target, regressor));
  return found;
}

export async function rows() {
  const stock = real("Air Liquide", europe, ["AI.PA"]);
  const series = [
    ["simulated, φ = 0.98", simulated({ model: "sv" })],
    ["simulated, φ = 0.90", simulated({ model: "sv", parameters: { phi: 0.9 } })],
    ...real("S&P 500", "node_modules/vega-datasets/data/sp500-2000.csv"),
    ...real("dollar per euro", "../shared/data/ecb-exrates.csv", ["USD"]),
    ...stock,
    ...real("Barclays", europe, ["BARC.L"]),
  ];
  // The first fit of a process also compiles the code, as loading the package does for stochvol.
  await fit(series[0][1], { model: "sv", chains: 1, threads: 1 });
  const found = [];
  for (const [name, returns] of series) found.push(await compareOn("sv", name, returns, SEEDS, "20×"));
  const overAll = (key) =>
    version ? times(geometricMean(found.flatMap(({ runs }) => runs.map((run) => run[key])))) : ABSENT;
  found.push(
    {
      measure: `sv, least ESS/s over stochvol's ${version ?? ""}: geometric mean`,
      value: overAll("ratio"),
      target: "50×, aim 100×",
    },
    {
      measure: "sv, `--sampler paper`: sweeps per second over stochvol's",
      value: overAll("paperRatio"),
      target: "4×, aim 6×",
    },
  );
  for (const [model, options] of [
    ["svt", { model: "svt" }],
    ["leverage", { model: "sv", leverage: true }],
  ]) {
    for (const [name, returns] of [["simulated", simulated(options)], ...stock]) {
      found.push(await compareOn(model, name, returns, SEEDS.slice(0, 2), "10×, aim 50×"));
    }
  }
  found.push(...(await extendedRows()));
  if (stock.length === 0)
    found.push({ measure: "the series from ../shared/data", value: "not run: the folder is absent" });
  return found;
}

// Which mode of the `factor` posterior holds more mass: node bench/modes.js FILE SERIES LOW HIGH
//
// The modes differ in x, the average of the series' jump means, each held to [−1, 4] so that no odd series can move it alone.
// A spring exp(−κ(x − x₀)²/2) holds one chain near each x₀ from HIGH down to LOW and back. The spring's mean pull κ(x − x₀)
// is the slope of the log density of x (blurred by the spring), and its integral is that density. The two directions lag
// on opposite sides, so the truth lies between them.
import { readFileSync } from "node:fs";
import { readPanel } from "../dist/index.js";
import { Chain, Kernel, observe, resolveSettings, seriesData } from "./internals.js";

const STOPS = 16;
const [WARMUP, SETTLING, MEASURING] = [400, 50, 100];

const [file, count, low, high] = process.argv.slice(2);
const stiffness = 4 * count;
const panel = readPanel(readFileSync(file));
const settings = resolveSettings({ model: "factor", warmup: 1e6, draws: 1, thin: 1e9 }, panel);
const observations = observe(panel);
const isLong = ({ increments }) => increments.filter((span) => span > 0).length > 0.9 * panel.dates.length;
const series = panel.names
  .map((_, index) => seriesData(panel, observations, index, settings))
  .filter(isLong)
  .slice(0, Number(count));
const chain = new Chain(Kernel.acquire(), { settings, chain: 0, rows: panel.dates.length, series });
const states = chain.team.own.members.map((member) => member.series.state);
const held = (jumpMean) => Math.min(Math.max(jumpMean, -1), 4) / states.length;
const average = () => states.reduce((sum, { jumpMean }) => sum + held(jumpMean), 0);
let centre = Number(high);

// The sampler's Gibbs draw of a jump mean becomes a proposal, which the spring accepts or rejects.
for (const state of states) {
  let { jumpMean } = state;
  Object.defineProperty(state, "jumpMean", {
    get: () => jumpMean,
    set(proposed) {
      const stretch = average() - centre;
      const change = held(proposed) - held(jumpMean);
      if (state.random.accepts(-stiffness * change * (stretch + change / 2))) jumpMean = proposed;
    },
  });
}

/** Sweeps with tuning on or off, and gives the spring's mean pull. */
async function pullOver(sweeps, tuning) {
  if (chain.sweeps > 0) chain.sweeps = tuning ? 100 : settings.warmup;
  let pull = 0;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    await chain.sweep();
    pull += (stiffness * (average() - centre)) / sweeps;
  }
  return pull;
}

await pullOver(WARMUP, true);
const centres = Array.from({ length: STOPS }, (_, i) => high - (i * (high - low)) / (STOPS - 1));
console.log(
  "| direction | x | log density, less that at HIGH | median jump mean | α |\n| --- | --- | --- | --- | --- |",
);
for (const [direction, route] of [
  ["down", centres],
  ["up", centres.toReversed()],
]) {
  const stops = [];
  for (centre of route) {
    await pullOver(SETTLING, true);
    const pull = await pullOver(MEASURING, false);
    const last = stops.at(-1);
    const logDensity = last ? last.logDensity + ((pull + last.pull) / 2) * (centre - last.centre) : 0;
    stops.push({
      centre,
      pull,
      logDensity,
      median: states.map(({ jumpMean }) => jumpMean).sort((a, b) => a - b)[states.length >> 1],
      alpha: [...chain.factors.context.current.persistence].sort((a, b) => b - a),
    });
  }
  const base = stops.find((stop) => stop.centre === centres[0]).logDensity;
  for (const stop of stops) {
    console.log(
      `| ${direction} | ${stop.centre.toFixed(1)} | ${(stop.logDensity - base).toFixed(1)} | ${stop.median.toFixed(1)} | ${stop.alpha.map((value) => value.toFixed(2)).join(", ")} |`,
    );
  }
}

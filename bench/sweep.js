// Each step's share of a sweep of `factor` under the fast sampler, after its warm-up.
import { Chain, Kernel, observe, resolveSettings, seriesData } from "./internals.js";
import { panelOf } from "./measure.js";

const [SERIES, DAYS, SWEEPS] = [100, 1917, 200];

export async function rows() {
  const panel = panelOf(SERIES, DAYS);
  const settings = resolveSettings({ model: "factor", warmup: SWEEPS, draws: SWEEPS }, panel);
  const observations = observe(panel);
  const series = panel.names.map((_, index) => seriesData(panel, observations, index, settings));
  const chain = new Chain(Kernel.acquire(), { settings, chain: 0, rows: DAYS, series });
  while (chain.sweeps < SWEEPS) await chain.sweep();

  const shard = chain.team.own;
  const steps = [
    ["volatility paths", shard.volatilityStep, "movePath"],
    ["volatility parameters", shard.volatilityStep, "moveParameters"],
    ["whitening", shard.volatilityStep, "whiten"],
    ["jump counts", shard.jumpSteps, "drawCounts"],
    ["jump sizes", shard.jumpSteps, "drawSizes"],
    ["intensities", shard.intensities, "update"],
    ["candidate jumps", shard, "refreshEvidence"],
    ["likelihood of b, W and F", shard.intensities, "evaluate"],
    ["running summaries", shard, "record"],
  ].map(([name, owner, method]) => {
    const step = { name, milliseconds: 0 };
    const untimed = owner[method].bind(owner);
    owner[method] = (...args) => {
      const start = performance.now();
      const result = untimed(...args);
      step.milliseconds += performance.now() - start;
      return result;
    };
    return step;
  });
  const start = performance.now();
  while (chain.sweeps < 2 * SWEEPS) await chain.sweep();
  const total = performance.now() - start;
  steps.push({ name: "all else", milliseconds: steps.reduce((rest, { milliseconds }) => rest - milliseconds, total) });
  return steps.map(({ name, milliseconds }) => ({
    measure: `share of a \`factor\` sweep: ${name}`,
    value: `${Math.round((100 * milliseconds) / total)}%`,
  }));
}

import { seriesPlan, wholeChains } from "../mcmc/plan.js";
import { endStateDraws } from "../mcmc/rounds.js";
import { type Run, runJobs } from "../mcmc/schedule.js";
import { search } from "../mcmc/search/search.js";
import type { SeriesData } from "../mcmc/series.js";
import { partsOf } from "../model/parts.js";
import { rowCount } from "../panel/panel.js";
import { doubts } from "./doubts.js";
import type { Fit } from "./fit.js";
import { poolFactors } from "./pool-factors.js";
import { joined, poolSeries } from "./pool-series.js";
import { poolEach, type Sampled, type Unsampled } from "./sampled.js";

/** Runs and pools the chains of a model without return factors. */
export async function sampleSeries(
  run: Run,
  { settings, panel, rules }: Unsampled,
  series: readonly SeriesData[],
): Promise<Sampled> {
  const rows = rowCount(panel);
  const found = await search(run, rows, series);
  const sampling = found?.settings ?? settings;
  const { results, workersRefused } = await runJobs(
    { ...run, settings: sampling },
    seriesPlan(sampling, rows, series, { starts: found?.starts }),
  );
  const chains = wholeChains(settings, results);
  const factorChains = chains.flatMap(({ factors }) => factors ?? []);
  const factors = factorChains.length > 0 ? poolFactors(settings, rows, factorChains) : undefined;
  const pooled = await poolEach(run, series.length, (index) => {
    const intercepts = factorChains.map(({ intercepts: all }) =>
      new Float32Array(settings.draws).map((_, draw) => all[draw * series.length + index]),
    );
    const own = chains.map((chain) => chain.series[index]);
    return { fit: poolSeries(settings, rows, series[index], own, factors && joined(intercepts)) };
  });
  const kept = endStateDraws(settings);
  const lastPath = (index: number): Float32Array =>
    joined(chains.map((chain) => kept.map((draw) => (chain.series[index].traces.lastPath as Float32Array)[draw])));
  const fit: Fit = {
    settings,
    panel,
    series: pooled.map((one) => one.fit),
    factors: factors ? { ...factors.fit, ...(found && { modes: found.modes }) } : null,
    market: null,
    warnings: [],
    rules,
    endStates: {
      draws: Int32Array.from(chains.flatMap((_, chain) => kept.map((draw) => chain * settings.draws + draw))),
      logVolatility: partsOf(settings).errors ? series.map((_, index) => lastPath(index)) : [],
      factors: factors?.factors ?? [],
      loadings: factors?.loadings ?? [],
    },
  };
  return { fit: { ...fit, warnings: doubts(fit, series, factorChains) }, workersRefused };
}

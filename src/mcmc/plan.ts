// How a run of the models without return factors is cut into jobs.
import { partsOf } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import { Chain, type ChainResult } from "./chain.js";
import { taskOfChains } from "./chain-task.js";
import type { FactorValues } from "./factors/state.js";
import type { Plan } from "./schedule.js";
import type { SeriesData } from "./series.js";
import type { ShardInput } from "./shard.js";
import { shardTask } from "./team.js";

export const chainTask = taskOfChains<ShardInput, ChainResult>(
  "chain",
  (kernel, input, helpers) => new Chain(kernel, input, helpers),
);

/** Jobs never depend on the number of threads, so a run can be resumed with another. */
const MOST_JOBS_A_CHAIN = 128;
/** Below this many series-days a thread, messages cost more than the thread gives. */
const LEAST_CELLS_A_THREAD = 20_000;

export const cellCount = (series: readonly SeriesData[]): number =>
  series.reduce((sum, { values }) => sum + values.length, 0);

/** Cuts the series into at most `parts` runs with about as many days each. */
function split(series: readonly SeriesData[], parts: number): SeriesData[][] {
  const runs = Array.from({ length: parts }, (): SeriesData[] => []);
  const total = cellCount(series);
  let before = 0;
  for (const one of series) {
    runs[Math.floor((parts * (before + one.values.length / 2)) / total)].push(one);
    before += one.values.length;
  }
  return runs.filter((run) => run.length > 0);
}

/** Where a search has a chain start. */
export interface ChainStart {
  readonly factors: FactorValues;
  readonly referencePaths: Float64Array;
  readonly series: readonly SeriesData["start"][];
}

/**
 * Without factors, series do not depend on each other, so a chain is cut into many jobs. They lie chain after chain. With
 * factors the chains may be a search's scouts, or have `starts` from one.
 */
export function seriesPlan(
  settings: Settings,
  rows: number,
  series: readonly SeriesData[],
  { scouting = false, starts }: { readonly scouting?: boolean; readonly starts?: readonly ChainStart[] },
): Plan<ChainResult> {
  const { hasFactors } = partsOf(settings);
  const jobs = Array.from({ length: settings.chains }, (_, chain) => {
    const start = starts?.[chain];
    const started = start ? series.map((one, index) => ({ ...one, start: start.series[index] })) : series;
    return split(started, hasFactors ? 1 : MOST_JOBS_A_CHAIN).map((run, part) => ({
      name: `${scouting ? "scout" : "chain"}-${chain + 1}-part-${part + 1}`,
      cells: cellCount(run),
      share(teamSize: number) {
        const [leader, ...shards] = split(run, teamSize).map((own) => ({
          settings,
          rows,
          chain,
          scouting,
          referencePaths: start?.referencePaths,
          series: own,
        }));
        return { leader: { ...leader, factors: start?.factors }, shards };
      },
    }));
  });
  const largestTeam = hasFactors ? Math.min(series.length, Math.ceil(cellCount(series) / LEAST_CELLS_A_THREAD)) : 1;
  return { task: chainTask, shardTask, largestTeam, jobs: jobs.flat() };
}

/** Puts the results of a plan's jobs together as whole chains. */
export function wholeChains({ chains }: Settings, results: readonly ChainResult[]): ChainResult[] {
  return Array.from({ length: chains }, (_, chain) => {
    const parts = results.slice((chain * results.length) / chains, ((chain + 1) * results.length) / chains);
    return { series: parts.flatMap((part) => part.series), factors: parts[0].factors };
  });
}

// A panel may hold more factors than were asked for, and then has a mode for each choice among them. So the first half of the
// warm-up goes to scouts, and the chains go on from the heaviest place that one of those found.

import { partsOf } from "../../model/parts.js";
import type { Settings } from "../../model/settings.js";
import { mean } from "../averages.js";
import { LEAPS, timesBetween } from "../effort.js";
import { canLeap } from "../factors/leap.js";
import { type ChainStart, seriesPlan } from "../plan.js";
import { type Run, runJobs } from "../schedule.js";
import type { SeriesData } from "../series.js";
import { regionFinder } from "./regions.js";
import { type ScoutResult, scoutTask } from "./scout.js";
import { logWeights } from "./weights.js";

/** One way to explain the panel's jumps that the search came upon. */
export interface FoundMode {
  /** Each factor's persistence, in descending order. */
  readonly alpha: readonly number[];
  /** The number of starts that ended in it. */
  readonly starts: number;
  /** Its log posterior mass less the heaviest's. It is a rough estimate. */
  readonly logWeight: number;
}

export interface Search {
  /** From the heaviest down. */
  readonly modes: readonly FoundMode[];
  /** The settings of the chains that follow, and where each starts. */
  readonly settings: Settings;
  readonly starts: readonly ChainStart[];
}

const SCOUTS_A_CHAIN = 2;
/** A shorter warm-up would leave a scout no time to settle. */
const LEAST_WARMUP = 400;
/** The share of a scout's sweeps that are kept. */
const KEPT = 0.4;
/** Scouts are in different modes if a figure's means differ by this many of its standard deviations. */
const APART = 4;

/** The mean and variance of what tells modes apart: each α in descending order, then the jump size of the median series. */
function figuresOf({ points, series }: ScoutResult): { mean: number; variance: number }[] {
  const sorted = points.map(({ persistence }) => [...persistence].sort((a, b) => b - a));
  const sizes = series.map(({ traces }) => traces.jump_mean as Float32Array);
  const medians = Array.from(
    sizes[0],
    (_, draw) => Float32Array.from(sizes, (own) => own[draw]).sort()[sizes.length >> 1],
  );
  return [...sorted[0].map((_, k) => sorted.map((alphas) => alphas[k])), medians].map((values) => {
    const centre = mean(values);
    return { mean: centre, variance: mean(values.map((value) => (value - centre) ** 2)) };
  });
}

/** The scouts in each mode, with the heaviest mode first, and in each its heaviest scout. */
function modesOf(scouts: readonly ScoutResult[], weights: readonly number[]): { places: number[]; mode: FoundMode }[] {
  const figures = scouts.map(figuresOf);
  // A scout that is still on its way from one mode to another has a variance that spans both.
  const variances = figures[0].map(
    (_, k) => figures.map((all) => all[k].variance).sort((a, b) => a - b)[(scouts.length - 1) >> 1],
  );
  const alike = (a: number, b: number): boolean =>
    variances.every((variance, k) => (figures[a][k].mean - figures[b][k].mean) ** 2 <= APART ** 2 * variance);
  const groups: number[][] = [];
  for (const place of [...scouts.keys()].sort((a, b) => weights[b] - weights[a])) {
    const kin = groups.find(([leader]) => alike(leader, place));
    if (kin) kin.push(place);
    else groups.push([place]);
  }
  return groups.map((places) => ({
    places,
    mode: {
      alpha: figures[0].slice(0, -1).map((_, k) => mean(places.map((place) => figures[place][k].mean))),
      starts: places.length,
      logWeight: weights[places[0]] - weights[groups[0][0]],
    },
  }));
}

/**
 * Each chain gets another draw of the heaviest scout's factors. Its series' parameters come from each scout of that mode in turn,
 * so a series with two explanations still starts in both.
 */
function startsFrom(kin: readonly ScoutResult[], all: readonly ScoutResult[], settings: Settings): ChainStart[] {
  const { chains } = settings;
  const { points, series } = kin[0];
  const witnesses = kin.length > 2 ? kin : all;
  const times = series.map((_, index) => timesBetween(witnesses.map((scout) => scout.series[index].traces)));
  const referencePaths = points[0].paths;
  const regionsOf = canLeap(settings) ? regionFinder(all, referencePaths) : undefined;
  const regions = times.map(({ modes }, index) => (modes > LEAPS.time ? regionsOf?.(index) : undefined));
  return Array.from({ length: chains }, (_, chain) => {
    const at = (length: number): number => length - 1 - Math.floor((chain * length) / chains);
    return {
      referencePaths,
      factors: points[at(points.length)],
      series: kin[chain % kin.length].series.map(({ traces }, index) => ({
        parameters: Object.fromEntries(
          Object.entries(traces as Record<string, Float32Array>).map(([name, draws]) => [
            name,
            draws[at(draws.length)],
          ]),
        ),
        time: times[index].ridge,
        regions: regions[index],
      })),
    };
  });
}

/** Null if this run has no search. */
export async function search(run: Run, rows: number, series: readonly SeriesData[]): Promise<Search | null> {
  const { settings } = run;
  const { warmup, chains } = settings;
  const { hasFactors, jumps } = partsOf(settings);
  if (!hasFactors || !jumps || settings.sampler !== "fast" || warmup < LEAST_WARMUP) return null;
  const sweeps = Math.floor(warmup / 2 / SCOUTS_A_CHAIN);
  const draws = Math.floor(KEPT * sweeps);
  const short = {
    ...settings,
    seed: `${settings.seed} scouts`,
    chains: SCOUTS_A_CHAIN * chains,
    warmup: sweeps - draws,
    draws,
    thin: 1,
    pathDraws: 0,
  };
  const plan = seriesPlan(short, rows, series, { scouting: true });
  const { results: scouts } = await runJobs({ ...run, settings: short }, { ...plan, task: scoutTask }, "searching");
  const found = modesOf(scouts, await logWeights(run, rows, series, scouts));
  const kin = found[0].places.map((place) => scouts[place]);
  return {
    modes: found.map(({ mode }) => mode),
    settings: { ...settings, warmup: warmup - SCOUTS_A_CHAIN * sweeps },
    starts: startsFrom(kin, scouts, settings),
  };
}

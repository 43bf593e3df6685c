import { InputError } from "../errors.js";
import { Kernel } from "../kernel/kernel.js";
import { Pool } from "../parallel/pool.js";
import type { RunControls } from "../parallel/progress.js";
import { pause } from "../parallel/tasks.js";
import { rowLabel } from "../posterior/findings.js";
import type { Fit } from "../posterior/fit.js";
import { NO_WORKERS, threadCount } from "../posterior/run-fit.js";
import { AnnealedFilter } from "./annealing.js";
import type { Timeline } from "./days.js";
import { FactoredFilter } from "./factored-filter.js";
import { type Filter, type PassState, type Step, statesOf } from "./filter.js";
import type { ForecastModel } from "./model.js";
import type { FilterSettings } from "./options.js";
import { collapseWarning, type ForecastWarning } from "./results.js";
import { GRID_SIZE } from "./volatility-filter.js";
import { Workspace } from "./workspace.js";

/** The paths simulated for a cumulated return, for each particle. */
export const PATHS_PER_PARTICLE = 4;
const MOST_CELLS = 1e8;
/** With leverage a wrong price can throw h so far that e^h would soon overflow. */
const MOST_LEVEL = 100;

/** One pass of a filter over the rows after a fit's sample. */
export interface Pass {
  readonly timeline: Timeline;
  readonly settings: FilterSettings;
  /** Which of several equal shares of the fit's draws the model is made from. It gets that share of the particles. Default: all. */
  readonly share?: readonly [part: number, parts: number];
  /** Where an earlier pass on a grid stopped. */
  readonly resume?: { readonly rows: number; readonly state: PassState };
  /** Gets each model's step. */
  readonly onStep?: (steps: readonly Step[], row: number) => void;
}

/** The even number of particles that each of several models gets. */
export const particlesEach = ({ particles }: FilterSettings, models: number): number =>
  2 * Math.ceil(particles / models / 2);

/** What passes over one fit share: memory, threads and the caller's signal. */
export class FilterRunner {
  private constructor(
    readonly space: Workspace,
    private readonly pool: Pool | null,
    readonly signal: AbortSignal | undefined,
  ) {}

  /** Lends `work` a runner. Only annealing needs workers: the other filters cost a small part of the fit. */
  static async use<Result>(
    fit: Fit,
    settings: FilterSettings,
    controls: RunControls,
    work: (runner: FilterRunner) => Promise<Result>,
  ): Promise<Result> {
    const threads = threadCount(controls);
    const annealed = settings.method === "ais";
    if (fit.series.length * settings.particles * (annealed ? settings.moveDays / 4 : 1) > MOST_CELLS) {
      throw new InputError(
        `${settings.particles} particles for ${fit.series.length} series would not fit in memory. Use fewer particles.`,
        "too-large",
      );
    }

    const capacity = Math.max(GRID_SIZE, PATHS_PER_PARTICLE * settings.particles, fit.endStates.draws.length + 2);
    controls.signal?.throwIfAborted();
    return Kernel.lend((kernel) => {
      const lend = (pool: Pool | null): Promise<Result> =>
        work(new FilterRunner(new Workspace(kernel, capacity), pool, controls.signal));
      return annealed ? Pool.use(threads, controls.signal, lend) : lend(null);
    });
  }

  /** Takes the models through the rows side by side. */
  async filter(
    { timeline, settings, share, resume, onStep }: Pass,
    models: readonly ForecastModel[],
  ): Promise<{ state: PassState; warnings: ForecastWarning[] }> {
    const { space, pool } = this;
    const particles = particlesEach(settings, share?.[1] ?? models.length);
    const filters = models.map((model, member): Filter => {
      const name = share?.[0] ?? (models.length > 1 ? `chain ${member}` : "all");
      const run = { ...settings, particles, stream: [settings.seed, "filter", timeline.fitted, name] };
      const start = resume && statesOf(resume.state)[member];
      const filter = new FactoredFilter(space, model, run, settings.method === "grid", timeline, start);
      const { factors } = model;
      return pool && factors ? new AnnealedFilter(space, { ...model, factors }, run, pool, filter.state) : filter;
    });
    const collapses = timeline.panel.names.map((_, index) => [...(resume?.state.collapses?.[index] ?? [])]);
    for (let row = resume?.rows ?? timeline.fitted; row < timeline.rows; row++) {
      const steps: Step[] = [];
      for (const [member, filter] of filters.entries())
        steps.push(await observe(filter, models[member], timeline, row));
      for (const [index, rows] of collapses.entries())
        if (steps.some(({ series }) => series[index]?.collapsed)) rows.push(row);
      onStep?.(steps, row);
      await pause(this);
    }
    const remedy = settings.method === "grid" ? "Check that day's price." : "Use more particles, or the method grid.";
    const warnings = timeline.panel.names.flatMap((series, index) => {
      const tell = (when: string): string =>
        `The filter of ${series} collapsed on ${when}, so its scores and forecasts from then on are rough. ${remedy}`;
      return collapseWarning(timeline.panel, collapses[index], tell, series);
    });
    const [first, ...others] = filters.map(({ state: { clouds, factors } }) => ({ clouds, factors }));
    return {
      state: { ...first, ...(others.length > 0 && { others }), collapses },
      warnings: this.pool?.workersRefused ? [...warnings, NO_WORKERS] : warnings,
    };
  }
}

async function observe(filter: Filter, model: ForecastModel, timeline: Timeline, row: number): Promise<Step> {
  const day = timeline.day(row);
  for (const [index, series] of model.series.entries()) day.values[index] -= timeline.mean(series, row);
  const step = await filter.observe(day);
  for (const [index, one] of step.series.entries()) {
    if (one && !(Number.isFinite(one.logScore) && Math.abs(filter.state.clouds[index].nodes[0]) < MOST_LEVEL)) {
      throw new InputError(
        `The return of ${model.series[index].name} on ${rowLabel(timeline, row)} is beyond anything its model allows. Check that price.`,
        "not-finite",
      );
    }
  }
  return step;
}

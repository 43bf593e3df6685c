import { evenMixture } from "../filter/counts.js";
import { Timeline } from "../filter/days.js";
import { type PassState, statesOf } from "../filter/filter.js";
import { modelsToMix } from "../filter/model.js";
import { FilterRunner, PATHS_PER_PARTICLE, particlesEach } from "../filter/run-filter.js";
import { applyUpdate, filterKey, saveUpdate } from "../filter/update.js";
import { Random } from "../kernel/random.js";
import { designOf, meanOn } from "../model/mean.js";
import { partsOf } from "../model/parts.js";
import { ProgressMeter } from "../parallel/progress.js";
import { pause } from "../parallel/tasks.js";
import type { Fit } from "../posterior/fit.js";
import { option } from "../remedies.js";
import { checksumOfAll } from "../storage/checksum.js";
import { type JumpOutlook, jumpOutlook } from "./jump-outlook.js";
import type { CheckedOptions, ForecastOptions } from "./options.js";
import type { Forecasted, SeriesFigures } from "./results.js";
import { ReturnOutlook } from "./return-outlook.js";
import { targetCalendar } from "./targets.js";

/** The forecasts of a model without return factors, in which the series' ordinary returns are independent. */
export function seriesForecast(
  fit: Fit,
  options: ForecastOptions,
  { settings, horizon, riskLevels, holidays }: CheckedOptions,
): Promise<Forecasted> {
  const models = modelsToMix(fit);
  const updated = applyUpdate<PassState>(fit, filterKey(settings, models.length), { ...options, holidays });
  const { panel, warnings: updateWarnings } = updated;
  const timeline = new Timeline(fit, panel, options.regressors);
  const { rows, fitted } = timeline;
  const { targets, outlooks, warnings: calendarWarnings } = targetCalendar(timeline, horizon, holidays);
  const design = designOf(
    fit.settings,
    {
      dates: targets,
      count: horizon,
      needed: (step) => outlooks.some(({ spans }) => spans[step] > 0),
      remedy: (step) =>
        `A forecast needs it on every day that it covers. Give known or assumed values as ${option("regressors")}${step > 0 ? `, or use ${option("horizon", step)}` : ""}. If the market is closed then, say so in ${option("holidays")}.`,
    },
    timeline.regressors,
  );
  // A kept state is of no use once a regressor has been revised on one of its rows.
  const checksumTo = (end: number): number =>
    checksumOfAll(timeline.design.map(({ buffer }) => new Uint8Array(buffer, 0, 8 * (end - fitted))));
  const resume =
    !fit.settings.regressors || (updated.resume && updated.resume.state.design === checksumTo(updated.resume.rows))
      ? updated.resume
      : undefined;

  return FilterRunner.use(fit, settings, options, async (runner) => {
    const { space } = runner;
    const newRows = rows - (resume?.rows ?? fitted);
    const filtering = newRows > 0 ? new ProgressMeter("filtering", newRows, options.onProgress) : null;
    const { state, warnings: filterWarnings } = await runner.filter(
      { timeline, settings, resume, onStep: () => filtering?.add(1) },
      models,
    );
    const meter = new ProgressMeter("forecasting", outlooks.length, options.onProgress);
    const states = statesOf(state);
    const run = { particles: particlesEach(settings, models.length), stream: [settings.seed, "forecast", rows] };
    const jumps: JumpOutlook[] = [];
    for (const [member, model] of models.entries()) {
      const stream = member > 0 ? [...run.stream, member] : run.stream;
      jumps.push(await jumpOutlook(runner, model, { ...run, stream }, states[member].factors, outlooks));
    }
    const returns = new ReturnOutlook(
      space,
      models.length,
      PATHS_PER_PARTICLE * run.particles,
      riskLevels,
      settings.method === "grid",
    );
    const series: SeriesFigures[] = [];
    for (const [place, { index, spans }] of outlooks.entries()) {
      const aheads = models.map(({ series: all }, member) => ({
        series: all[index],
        cloud: states[member].clouds[index],
        counts: jumps[member].counts[place],
        dayMeans: spans.map((_, step) => meanOn(design, all[index].coefficients, step)),
      }));
      series.push(
        returns.forecast(aheads, spans, new Random(space.kernel, ...run.stream, "series", panel.names[index])),
      );
      meter.add(1);
      await pause(runner);
    }
    const seriesJumping = jumps[0].seriesJumping.map((_, step) =>
      evenMixture(jumps.map((one) => one.seriesJumping[step])),
    );
    return {
      timeline,
      targets,
      series,
      seriesJumping: partsOf(fit.settings).jumps ? seriesJumping : null,
      covariance: null,
      warnings: { early: [...updateWarnings, ...filterWarnings], late: calendarWarnings },
      state: saveUpdate(fit, updated, { ...state, ...(fit.settings.regressors && { design: checksumTo(rows) }) }),
    };
  });
}

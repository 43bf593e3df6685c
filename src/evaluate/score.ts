import { InputError } from "../errors.js";
import { logMeanExp } from "../filter/counts.js";
import { Timeline } from "../filter/days.js";
import type { SeriesStep, Step } from "../filter/filter.js";
import { forecastModel, modelsToMix } from "../filter/model.js";
import { checkFit, FILTER_OPTIONS, type FilterOptions, filterSettings } from "../filter/options.js";
import type { ForecastWarning } from "../filter/results.js";
import { FilterRunner } from "../filter/run-filter.js";
import { extendPanel } from "../filter/update.js";
import { meanVolatility } from "../filter/workspace.js";
import { type DayRisk, seriesDoubts } from "../forecast/doubts.js";
import { Mixture } from "../forecast/mixture.js";
import { checkRiskLevels, type ForecastOptions } from "../forecast/options.js";
import { Predictive } from "../forecast/predictive.js";
import { Kernel } from "../kernel/kernel.js";
import { mean } from "../mcmc/averages.js";
import { refuseIdleRegressors } from "../model/mean.js";
import { refuseUnknown } from "../model/settings.js";
import type { PanelInput } from "../panel/arrays.js";
import { coded } from "../panel/warnings.js";
import { ProgressMeter, RUN_CONTROLS, type RunControls } from "../parallel/progress.js";
import { equalPortfolio, type Portfolio, resolvePortfolios, type WeightsInput } from "../portfolio/holdings.js";
import type { Fit } from "../posterior/fit.js";
import { scoreMarket } from "./market-scores.js";
import type { Scores } from "./results.js";
import { blankScores, recordReturn } from "./score-sheets.js";

export interface ScoreOptions
  extends FilterOptions,
    RunControls,
    Pick<ForecastOptions, "riskLevels" | "events" | "regressors"> {
  /** The portfolios to score under `market`. Default: one, `equal`, with the same share in every series. */
  readonly weights?: WeightsInput;
}

/** The runs whose spread gives the Monte Carlo error. With four chains each has half a chain's draws. */
const REPLICATES = 8;
/** The value at risk is checked on the first rows: a week of them holds the day with the most jumps. */
const CHECKED_ROWS = 7;

const KNOWN_REGRESSORS: ForecastWarning = coded({
  kind: "known-regressors",
  message:
    "The scores take each day's regressors as known the day before. One that is not, such as the same day's market return, flatters them: lag it.",
});

/** Scores a fit's one-day forecasts on the rows of a timeline that follow its sample. */
export function scoreTimeline(
  timeline: Timeline,
  options: ScoreOptions,
  portfolios: readonly Portfolio[],
): Promise<Scores> {
  const { fit, fitted, panel } = timeline;
  const settings = filterSettings(options, fit.settings);
  if (fit.market) {
    const scoring = { settings, portfolios, riskLevels: checkRiskLevels(options.riskLevels) };
    return Kernel.lend((kernel) => scoreMarket(kernel, timeline, scoring, options));
  }
  const days = timeline.rows - fitted;
  const parts = Math.min(REPLICATES, fit.endStates.draws.length);
  const series = panel.names.map((name) => blankScores(name, days, parts));
  const [jointLogScore, ...jointReplicates] = Array.from({ length: parts + 1 }, () => new Float64Array(days));
  const meter = new ProgressMeter("scoring", 2 * days * parts, options.onProgress);

  return FilterRunner.use(fit, settings, options, async (runner) => {
    const models = modelsToMix(fit);
    const predictives = models.map(() => new Predictive(runner.space));
    const mixture = new Mixture(runner.space.kernel);
    const risks: DayRisk[] = [];
    function record(steps: readonly Step[], row: number): void {
      const day = row - fitted;
      jointLogScore[day] = logMeanExp(steps.map((step) => step.jointLogScore));
      for (const [index, scores] of series.entries()) {
        const all: SeriesStep[] = steps.flatMap((step) => step.series[index] ?? []);
        if (all.length === 0) continue;
        for (const [member, { cloud, counts }] of all.entries()) {
          predictives[member].setDay(models[member].series[index], cloud, counts);
          predictives[member].shift(timeline.mean(models[member].series[index], row));
        }
        const predictive = mixture.blend(predictives);
        const jumpProbability = 1 - mean(all.map(({ counts }) => counts[0]));
        const logScore = logMeanExp(all.map((one) => one.logScore));
        recordReturn(scores, day, predictive, panel.values[index][row], logScore, jumpProbability);
        scores.ess[day] = all.reduce((sum, { ess }) => sum + ess, 0);
        if (day < CHECKED_ROWS)
          risks.push({
            series: scores.name,
            volatility: mean(all.map(({ cloud }) => meanVolatility(cloud))),
            valueAtRisk: -predictive.quantile(0.01),
            jumpProbability,
          });
      }
      meter.add(parts);
    }
    const { warnings } = await runner.filter({ timeline, settings, onStep: record }, models);
    for (let part = 0; part < parts; part++) {
      const onStep = ([step]: readonly Step[], row: number): void => {
        jointReplicates[part][row - fitted] = step.jointLogScore;
        for (const [index, one] of step.series.entries())
          if (one) series[index].replicates[part][row - fitted] = one.logScore;
        meter.add(1);
      };
      await runner.filter({ timeline, settings, share: [part, parts], onStep }, [forecastModel(fit, part, parts)]);
    }
    const joint = settings.method !== "ais";
    return {
      method: settings.method,
      particles: settings.method === "grid" && !fit.factors ? null : settings.particles,
      dates: panel.dates?.slice(fitted) ?? null,
      firstRow: fitted,
      series,
      jointLogScore: joint ? jointLogScore : null,
      covariance: null,
      portfolios: [],
      jointReplicates: joint ? jointReplicates : [],
      warnings: [
        ...warnings,
        ...seriesDoubts(fit, panel, risks),
        ...(fit.settings.regressors ? [KNOWN_REGRESSORS] : []),
      ],
    };
  });
}

/**
 * Scores a fit's one-day forecasts on later days, without fitting again. With dates, `later` may overlap the fit's sample
 * or follow it; without, all its rows are new.
 */
export async function score(fit: Fit, later: PanelInput, options: ScoreOptions = {}): Promise<Scores> {
  refuseUnknown(options, ["weights", "riskLevels", "events", "regressors", ...FILTER_OPTIONS, ...RUN_CONTROLS]);
  refuseIdleRegressors(checkFit(fit).settings, options);
  const timeline = new Timeline(fit, extendPanel(fit.panel, later), options.regressors);
  if (timeline.rows === timeline.fitted)
    throw new InputError(
      "The data end within the fit's sample, so there is nothing to score. Give later days.",
      "too-little-data",
    );
  const { names } = fit.panel;
  const portfolios = options.weights ? resolvePortfolios(options.weights, names) : [equalPortfolio([...names.keys()])];
  return scoreTimeline(timeline, options, portfolios);
}

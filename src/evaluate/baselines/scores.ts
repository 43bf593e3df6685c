// Scores a baseline's one-day forecasts: of each series, and of each portfolio from its own returns.
import { InputError } from "../../errors.js";
import type { Timeline } from "../../filter/days.js";
import { seriesDoubts } from "../../forecast/doubts.js";
import { Mixture } from "../../forecast/mixture.js";
import { Kernel } from "../../kernel/kernel.js";
import { present } from "../../panel/typical.js";
import { coded } from "../../panel/warnings.js";
import { listed } from "../../panel/words.js";
import { ProgressMeter, type RunControls } from "../../parallel/progress.js";
import { pause } from "../../parallel/tasks.js";
import { studentTails } from "../../parts/student/tails.js";
import type { Portfolio } from "../../portfolio/holdings.js";
import { dailySums } from "../daily.js";
import type { PortfolioScores, Scores, SeriesScores } from "../results.js";
import { intervalScore } from "../rules.js";
import { blankPortfolioScores, blankScores, heldOn } from "../score-sheets.js";
import { BASELINES, type BaselineName, type Garch, logDensityOf, nextVariance } from "./garch.js";

/** Returns on every row, NaN where there is none, and how many times as wide as on an ordinary day each is known to be. */
export interface Track {
  readonly name: string;
  readonly values: Float64Array;
  readonly scales: Float64Array;
}

export function seriesTrack(timeline: Timeline, index: number): Track {
  const values = Float64Array.from({ length: timeline.rows }, (_, row) => timeline.value(index, row));
  const scales = values.map((value, row) => (Number.isNaN(value) ? 1 : Math.sqrt(timeline.span(index, row))));
  return { name: timeline.panel.names[index], values, scales };
}

/** A portfolio's return is narrower when some holdings do not trade, and wider when one ends a halt, by their share of it. */
export function portfolioTrack(timeline: Timeline, portfolio: Portfolio): Track {
  const gross = portfolio.weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const values = new Float64Array(timeline.rows).fill(NaN);
  const scales = new Float64Array(timeline.rows);
  for (let row = 0; row < timeline.rows; row++) {
    const held = heldOn(timeline, portfolio, row);
    if (!held) continue;
    values[row] = held.result;
    for (const [j, index] of held.places.entries())
      scales[row] += (Math.abs(held.weights[j]) * Math.sqrt(timeline.span(index, row))) / gross;
  }
  return { name: portfolio.name, values, scales };
}

/**
 * Fits a baseline to the first `fitted` rows. `variances` are its forecasts for an ordinary day on each row, from the rows
 * before. A row without a return leaves the variance as it is.
 */
export function follow(
  baseline: BaselineName,
  { name, values, scales }: Track,
  fitted: number,
): { model: Garch; variances: Float64Array } {
  const ordinary = values.map((value, row) => value / scales[row]);
  const sample = present(ordinary.subarray(0, fitted));
  if (!sample.some(Boolean))
    throw new InputError(`${name} never moves, so ${baseline} cannot be fitted to it. Drop it.`, "invalid-data");
  const model = BASELINES[baseline](sample);
  let next = model.first;
  const variances = ordinary.map((value) => {
    const variance = next;
    if (!Number.isNaN(value)) next = nextVariance(model, variance, value);
    return variance;
  });
  return { model, variances };
}

/** A track's forecasts: one law of unit variance, times an sd on each scored day that has a return. */
interface Forecasts {
  readonly law: Mixture;
  readonly days: readonly { day: number; value: number; sd: number; logScore: number }[];
}

function fillSeries(sheet: SeriesScores, returns: Float64Array, { law, days }: Forecasts): SeriesScores {
  const edge = law.quantile(0.975);
  // The CRPS at x is E|X − x| less a constant, and `meanBelow(x, 1)` is x − E max(x − X, 0).
  const distance = (x: number): number => x - 2 * law.meanBelow(x, 1);
  const spread = distance(0) - law.crps(0);
  for (const { day, sd, logScore } of days) {
    const value = returns[day];
    sheet.returns[day] = value;
    sheet.logScore[day] = logScore;
    sheet.crps[day] = sd * (distance(value / sd) - spread);
    sheet.lower[day] = -sd * edge;
    sheet.upper[day] = sd * edge;
    sheet.intervalScore[day] = intervalScore(-sd * edge, sd * edge, value);
    sheet.pit[day] = law.probabilityBelow(value / sd);
    sheet.squaredError[day] = value * value + sd * sd;
    sheet.jumpProbability[day] = 0;
  }
  return sheet;
}

function fillPortfolio(sheet: PortfolioScores, { law, days }: Forecasts): PortfolioScores {
  const quantiles = sheet.riskLevels.map((level) => law.quantile(level));
  const means = sheet.riskLevels.map((level, place) => law.meanBelow(quantiles[place], level));
  for (const { day, value, sd, logScore } of days) {
    sheet.returns[day] = value;
    sheet.logScore[day] = logScore;
    sheet.pit[day] = law.probabilityBelow(value / sd);
    for (const [place, quantile] of quantiles.entries()) {
      sheet.valueAtRisk[place][day] = -sd * quantile;
      sheet.expectedShortfall[place][day] = -sd * means[place];
    }
  }
  return sheet;
}

/** A baseline is exact, so it has no replicates. Its joint density takes the series to be independent. */
export function scoreBaseline(
  baseline: BaselineName,
  timeline: Timeline,
  { portfolios, riskLevels }: { readonly portfolios: readonly Portfolio[]; readonly riskLevels: readonly number[] },
  controls: RunControls,
): Promise<Scores> {
  const { fitted, panel } = timeline;
  const count = timeline.rows - fitted;
  const meter = new ProgressMeter("scoring", panel.names.length + portfolios.length, controls.onProgress);
  return Kernel.lend(async (kernel) => {
    const law = new Mixture(kernel);
    const unconverged: string[] = [];
    async function forecastsOf(track: Track): Promise<Forecasts> {
      await pause(controls);
      const { model, variances } = follow(baseline, track, fitted);
      if (!model.converged) unconverged.push(track.name);
      const stretches = model.freedom === Infinity ? [[0, 1]] : studentTails(model.freedom).stretches;
      const pairs = Float64Array.from(stretches.flatMap(([log, share]) => [share, Math.exp(log)]));
      law.setSides([{ pairs, shift: 0 }], 1);
      const logDensity = logDensityOf(model);
      const days = Array.from(track.values.subarray(fitted), (value, day) => {
        const sd = Math.sqrt(variances[fitted + day]) * track.scales[fitted + day];
        return { day, value, sd, logScore: logDensity(value, sd * sd) };
      });
      meter.add(1);
      return { law, days: days.filter(({ value }) => !Number.isNaN(value)) };
    }
    const series: SeriesScores[] = [];
    for (const [index, name] of panel.names.entries()) {
      const forecasts = await forecastsOf(seriesTrack(timeline, index));
      series.push(fillSeries(blankScores(name, count, 0), panel.values[index].subarray(fitted), forecasts));
    }
    const sheets: PortfolioScores[] = [];
    for (const portfolio of portfolios) {
      const forecasts = await forecastsOf(portfolioTrack(timeline, portfolio));
      sheets.push(fillPortfolio(blankPortfolioScores(portfolio.name, count, riskLevels), forecasts));
    }
    const message = `The likelihood of ${listed(unconverged)} was still rising when the search for its maximum ended, so those forecasts may be poor. Check the prices, or fit to more rows.`;
    return {
      method: "grid",
      particles: null,
      dates: panel.dates?.slice(fitted) ?? null,
      firstRow: fitted,
      series,
      jointLogScore: dailySums(series, ({ logScore }) => logScore),
      covariance: null,
      portfolios: sheets,
      jointReplicates: [],
      warnings: [
        ...(unconverged.length > 0 ? [coded({ kind: "unconverged", message })] : []),
        ...seriesDoubts({ panel: timeline.fit.panel, warnings: [] }, panel),
      ],
    };
  });
}

import { type DayOutlook, ownVariance } from "../filter/market/outlook.js";
import type { Exposure } from "../filter/market/variance-law.js";
import type { DayForecast } from "../forecast/market/day-forecast.js";

/** A portfolio's one-day forecast, and how it fared. */
export interface DayScore {
  readonly logScore: number;
  readonly pit: number;
  /** For each risk level. */
  readonly valueAtRisk: readonly number[];
  readonly expectedShortfall: readonly number[];
}

/**
 * Given the weighted sum L of its log-returns, a portfolio's mean simple return is close to shift + (e^(bend × L) − 1)/bend,
 * and is exactly that for one holding. Both numbers come from each holding's regression on L.
 */
function curve(
  outlooks: readonly DayOutlook[],
  { places, weights }: Exposure,
  scales: ArrayLike<number>,
): { shift: number; bend: number } {
  const [covariances, variances] = [0, 1].map(() => new Float64Array(places.length));
  for (const outlook of outlooks) {
    const { factorVariances, common } = outlook;
    const { current } = outlook.explanation.loadings;
    const count = factorVariances.length;
    const exposures = new Float64Array(count);
    for (let j = 0; j < places.length; j++)
      for (let k = 0; k < count; k++) exposures[k] += weights[j] * current[places[j] * count + k];
    for (let j = 0; j < places.length; j++) {
      let variance = ownVariance(outlook, places[j]);
      let covariance = weights[j] * variance;
      for (let k = 0, at = places[j] * count; k < count; k++, at++) {
        variance += factorVariances[k] * current[at] * current[at];
        covariance += factorVariances[k] * current[at] * exposures[k];
      }
      variances[j] += (common * variance) / outlooks.length;
      covariances[j] += (common * covariance) / outlooks.length;
    }
  }
  const total = covariances.reduce((sum, covariance, j) => sum + weights[j] * covariance, 0);
  let [shift, bend] = [0, 0];
  for (let j = 0; j < places.length; j++) {
    bend += (weights[j] * scales[j] * (covariances[j] / total) ** 2) / 100;
    shift += (weights[j] * scales[j] * (variances[j] - covariances[j] ** 2 / total)) / 200;
  }
  return { shift, bend: bend || 1e-12 };
}

/**
 * Scores a portfolio's simple `result` without scenarios, fast enough for every day of a backtest. `exposure` holds each share
 * times its `scales`, the root of the rows that its return spans.
 */
export function scoreDay(
  day: DayForecast,
  outlooks: readonly DayOutlook[],
  exposure: Exposure,
  scales: ArrayLike<number>,
  result: number,
  levels: readonly number[],
): DayScore {
  const { mixture } = day;
  const { shift, bend } = curve(outlooks, exposure, scales);
  const simple = (sum: number): number => shift + Math.expm1(bend * sum) / bend;
  const sum = Math.log1p(Math.max(bend * (result - shift), -0.999)) / bend;
  day.set(exposure);
  const quantiles = levels.map((level) => mixture.quantile(level));
  return {
    logScore: day.logDensities(sum).mixed - bend * sum,
    pit: mixture.probabilityBelow(sum),
    valueAtRisk: quantiles.map((quantile) => -simple(quantile)),
    expectedShortfall: quantiles.map((quantile, place) => {
      // Losses beyond a quantile are about exponential, so their sd is their mean excess.
      const mean = mixture.meanBelow(quantile, levels[place]);
      return -simple(mean) - 0.5 * bend * (quantile - mean) ** 2;
    }),
  };
}

// Sums of scores by day, and their means over the days.
import type { PortfolioScores, Scores, SeriesScores } from "./results.js";
import { longRunVariance } from "./significance.js";

export const total = (values: Float64Array): number => values.reduce((sum, value) => sum + (value || 0), 0);

/** A day's date, or its row counted from 1. */
export const dayLabel = ({ dates, firstRow }: Scores, day: number): string =>
  dates?.[day] ?? String(firstRow + day + 1);

/** All of a portfolio's daily figures, in the order of their columns. */
export const portfolioArrays = (one: PortfolioScores): Float64Array[] => [
  one.returns,
  one.logScore,
  one.pit,
  ...one.valueAtRisk,
  ...one.expectedShortfall,
];

/** For each day, the sum over series of one score. A missing return adds nothing. */
export function dailySums(series: readonly SeriesScores[], of: (one: SeriesScores) => Float64Array): Float64Array {
  const sums = new Float64Array(series[0].returns.length);
  for (const values of series.map(of)) for (let day = 0; day < sums.length; day++) sums[day] += values[day] || 0;
  return sums;
}

/** For each day, the number of series that have a return. */
export const dailyCounts = ({ series }: Scores): Float64Array =>
  dailySums(series, ({ returns }) => returns.map((value) => Number(!Number.isNaN(value))));

/**
 * The mean of all that each day's `sums` add up, `counts` to a day, with Newey and West's standard error on ∛n lags. Days
 * are the units, since the returns of one day are not independent. A day whose sum is NaN is left out.
 */
export function meanOverDays(
  sums: Float64Array,
  counts: Float64Array = sums.map(() => 1),
): { value: number; error: number; days: number } {
  const kept = (_: number, day: number): boolean => counts[day] > 0 && !Number.isNaN(sums[day]);
  const [parts, sizes] = [sums.filter(kept), counts.filter(kept)];
  const days = parts.length;
  const value = total(parts) / total(sizes);
  const residuals = parts.map((sum, day) => sum - value * sizes[day]);
  const variance = days < 3 ? NaN : longRunVariance(residuals, Math.floor(Math.cbrt(days)));
  return { value, error: Math.sqrt(variance * days) / total(sizes), days };
}

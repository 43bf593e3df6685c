// The forecast fan, and how many series will jump.
import * as Plot from "@observablehq/plot";
import type { Figure } from "../chart.js";
import { countQuantile, type ForecastView, type SeriesForecastView } from "../forecast-view.js";
import { percent, signed } from "../format.js";
import { unpack } from "../pack.js";
import { BLUE, figure, GREY, INK, indices, legend, numberAxis, themed, valueAxis } from "./plot.js";

/** Central intervals by their lower tail, widest first. */
export const FAN_BANDS = [
  { tail: 0.01, name: "98%", fill: themed("fan-98", "#d3e6f2") },
  { tail: 0.05, name: "90%", fill: themed("fan-90", "#9cc8e1") },
  { tail: 0.25, name: "50%", fill: themed("fan-50", "#529fcb") },
];

export const fanLegend = (): Plot.ScaleOptions =>
  legend(
    FAN_BANDS.map(({ name }) => name),
    FAN_BANDS.map(({ fill }) => fill),
  );

/** An axis of rows ahead, on which the last of the `past` days is 0. */
export function aheadAxis(days: readonly string[], past: number, width: number): Plot.ScaleOptions {
  const last = days.length - past;
  const gap = Math.ceil((days.length * 100) / (width - 58));
  const ticks = indices(days.length)
    .map((i) => i + 1 - past)
    .filter((ahead) => ahead % gap === 0 && ahead < last - gap / 4);
  return {
    label: null,
    domain: [0.5 - past, last + 0.5],
    ticks: [...new Set([...ticks, 0])],
    tickFormat: (ahead: number) => days[past - 1 + ahead],
  };
}

/** A corner of a fan: its x, and the place among the horizons whose quantiles it has. −1 is the origin, and NaN a break. */
type Corner = readonly [x: number, place: number];

/**
 * A day's fan runs half a day beyond its ends, so that a single day has a width, and breaks where the series does not
 * trade. The sum's starts at the origin, and stays level there.
 */
function cornersOf({ horizons, complete }: SeriesForecastView, daily: boolean): Corner[] {
  return horizons.flatMap((ahead, place): Corner[] => {
    const opens = place === 0 || (complete && horizons[place - 1] < ahead - 1);
    const closes = place === horizons.length - 1 || (complete && horizons[place + 1] > ahead + 1);
    const corners: Corner[] = [[ahead, place]];
    if (opens) corners.unshift(daily ? [ahead - 0.5, place] : [ahead - 1, place - 1]);
    if (closes && daily) corners.push([ahead + 0.5, place], [ahead + 0.5, NaN]);
    return corners;
  });
}

function fanFigure(view: ForecastView, series: SeriesForecastView, kind: "daily" | "cumulative"): Figure {
  const daily = kind === "daily";
  const about = daily
    ? {
        name: "daily-fan",
        title: "Each day's return",
        caption: `The latest returns, then the median and central intervals of those to come. ${view.bumps}`.trim(),
      }
    : {
        name: "cumulative-fan",
        title: "The return since the last close",
        caption:
          "The log-price, relative to the last close. The grey line is the past, and the bands show where it may go.",
      };
  return figure({ ...about, size: "half" }, (width) => {
    const { days, past, probabilities } = view;
    const recent = Array.from(unpack(series.recent));
    const corners = cornersOf(series, daily);
    const x = corners.map(([at]) => at);
    const quantiles = (probability: number): number[] => {
      const path = unpack(series[kind][probabilities.findIndex((level) => Math.abs(level - probability) < 1e-9)]);
      return corners.map(([, place]) => (place < 0 ? 0 : (path[place] ?? NaN)));
    };
    const [low, median, high] = [0.05, 0.5, 0.95].map(quantiles);
    const before = (_: unknown, i: number): number => i + 1 - past;
    const levels = recent.map((_, i) => -recent.slice(i + 1).reduce((sum, value) => sum + (value || 0), 0));
    const title = (i: number): string =>
      `${days[past - 1 + x[i]]}\nMedian ${signed(median[i], 2)}%\n90% interval ${signed(low[i])}% to ${signed(high[i])}%`;
    return {
      height: 260,
      x: aheadAxis(days, past, width),
      y: valueAxis("Log-return, %", { nice: true }),
      color: fanLegend(),
      marks: [
        FAN_BANDS.map(({ tail, fill }) => Plot.areaY(x, { x, y1: quantiles(tail), y2: quantiles(1 - tail), fill })),
        Plot.lineY(median, { x, stroke: INK, strokeWidth: 1, strokeDasharray: "4 3" }),
        daily
          ? Plot.ruleX(recent, {
              x: before,
              y: recent,
              stroke: GREY,
              strokeWidth: Math.max(1, width / days.length / 3),
            })
          : Plot.lineY(levels, { x: before, stroke: GREY }),
        Plot.tip(
          indices(x.length).filter((i) => x[i] === series.horizons[corners[i][1]]),
          Plot.pointerX({ x: (i) => x[i], y: (i) => median[i], title }),
        ),
      ],
    };
  });
}

export const fanFigures = (view: ForecastView, series: SeriesForecastView): Figure[] => [
  fanFigure(view, series, "daily"),
  fanFigure(view, series, "cumulative"),
];

export function seriesJumpingFigures({ seriesJumping, days, past }: ForecastView): Figure[] {
  if (!seriesJumping) return [];
  const title = `How many series will jump on ${days[past]}`;
  const caption =
    "The chance that exactly so many series jump. Higher numbers are left out: together they have a chance of at most 0.5%.";
  const chart = figure({ name: "series-jumping", title, caption, size: "wide" }, (width) => {
    const counts = indices(Math.max(1, countQuantile(seriesJumping, 0.995)) + 1);
    const chance = (count: number): number => seriesJumping[count] ?? 0;
    const ticks = Math.min(counts.length - 1, Math.floor(width / 90));
    return {
      height: 200,
      x: numberAxis("Series that jump", width, { ticks, tickFormat: "d" }),
      y: valueAxis("Probability, %"),
      marks: [
        Plot.rectY(counts, {
          x1: (count) => count - 0.42,
          x2: (count) => count + 0.42,
          y: (count) => 100 * chance(count),
          fill: BLUE,
          title: (count) => `${count} series: ${percent(chance(count), 2)}`,
          tip: true,
        }),
      ],
    };
  });
  return [chart];
}

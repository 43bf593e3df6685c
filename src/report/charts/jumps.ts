// Jumps across the panel: who jumped when, and how sure the model is.
import * as Plot from "@observablehq/plot";
import { grouped } from "../../panel/limits.js";
import type { Figure } from "../chart.js";
import type { FitView, Frame, Marks } from "../fit-view.js";
import { percent, plural, signed, significant } from "../format.js";
import {
  BLUE,
  dateLabels,
  dayAxis,
  figure,
  GREY,
  INK,
  indices,
  legend,
  numberAxis,
  PAPER,
  tipText,
  VERMILION,
  valueAxis,
  wholeTicks,
} from "./plot.js";
import { seriesAxis } from "./rows.js";

export const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const NAMED_DAYS = 6;
const NAMED_ON_MAP = 2;

/** Tens of thousands of marks as one path a colour, which a browser draws far faster than as many elements. */
function strokes(marks: Marks, at: readonly number[], places: readonly number[]): Plot.RenderFunction {
  return (_, { x, y }, __, ___, { document }) => {
    const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
    if (!x || !y) return group;
    const length = Math.max(1.4, Math.min(22, 0.75 * (y(1) - y(0))));
    const paths = ["", ""];
    marks.rows.forEach((row, i) => {
      const top = y(places[marks.series[i]]) - length / 2;
      paths[Number(marks.values[i] < 0)] += `M${x(at[row]).toFixed(1)} ${top.toFixed(1)}v${length.toFixed(1)}`;
    });
    for (const [side, stroke] of [BLUE, VERMILION].entries()) {
      const path = group.appendChild(document.createElementNS(group.namespaceURI, "path"));
      const attributes = { d: paths[side], stroke, "stroke-width": places.length > 200 ? "1.1" : "1.6" };
      for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, value);
    }
    return group;
  };
}

/** The paper's first figure: a mark for each jump, by series and date. The `named` rows get their dates above it. */
export function jumpMap(
  frame: Frame,
  marks: Marks,
  about: Omit<Figure, "draw" | "size">,
  named: readonly number[] = [],
): Figure {
  return figure({ ...about, size: "half" }, (width) => {
    const days = dayAxis(frame, width - 100);
    const axis = seriesAxis(frame, width);
    const { series, rows, values } = marks;
    const heads = named.map((row) => ({ row, y: 0 }));
    const above = { dy: -9, fill: INK };
    const title = (i: number): string =>
      `${frame.names[series[i]]}\n${days.name(rows[i])}: ${marks.counts ? values[i] : `${signed(values[i])}%`}`;
    return {
      ...axis.options,
      x: days.scale,
      marginTop: 26,
      color: marks.counts ? undefined : legend(["Fall", "Rise"], [VERMILION, BLUE]),
      marks: [
        axis.marks,
        strokes(marks, days.at, axis.places),
        Plot.text(named, { x: (row) => days.at[row], y: () => 0, text: () => "▾", ...above }),
        dateLabels(days, width - axis.options.marginLeft - 14, heads, 1, above.dy),
        Plot.tip(
          indices(rows.length),
          Plot.pointer({ x: (i) => days.at[rows[i]], y: (i) => axis.places[series[i]], ...tipText(title) }),
        ),
      ],
    };
  });
}

export const modelMapCaption = ({ rows }: Marks): string =>
  `${plural(rows.length, "return")} with a jump probability above one half.`;

export const empiricalMap = (frame: Frame, marks: Marks): Figure =>
  jumpMap(frame, marks, {
    name: "empirical-jump-map",
    title: "Jumps by the empirical detector",
    caption: `${plural(marks.rows.length, "return")} more than three robust standard deviations from the series' median. This rule takes any turbulent spell for a run of jumps.`,
  });

/** In a panel, a day on which one series jumped alone is no busier than many others. */
const namedDays = ({ busiest, names }: FitView, count: number): FitView["busiest"] =>
  busiest.filter(({ jumped }) => jumped > 1 || names.length === 1).slice(0, count);

function busiestDays(view: FitView, jumps: Marks): Figure {
  const what = view.empirical ? "jumped" : "had a count";
  const named = namedDays(view, NAMED_DAYS).map(({ row, jumped }) => ({ row, y: jumped }));
  const about = {
    name: "busiest-days",
    title: `How many series ${what} on each day`,
    caption: named.length > 0 ? "The busiest days are named." : `No two series ${what} on the same day.`,
  };
  return figure({ ...about, size: "wide" }, (width) => {
    const days = dayAxis(view, width);
    const totals = new Int32Array(view.rows);
    for (const row of jumps.rows) totals[row]++;
    const rows = indices(view.rows).filter((row) => totals[row] > 0);
    const most = view.busiest[0]?.jumped ?? 1;
    const place = { x: (row: number) => days.at[row], y: (row: number) => totals[row] };
    return {
      x: days.scale,
      y: valueAxis("Series", { domain: [0, 1.08 * most], ...wholeTicks(most) }),
      marks: [
        Plot.ruleX(rows, { ...place, stroke: BLUE, strokeWidth: 1.2 }),
        Plot.ruleY([0], { stroke: GREY }),
        Plot.dot(
          named.map(({ row }) => row),
          { ...place, r: 2.5, fill: BLUE },
        ),
        dateLabels(days, width - 58, named, most),
        Plot.tip(rows, Plot.pointer({ ...place, title: (row) => `${days.name(row)}\n${totals[row]} series ${what}` })),
      ],
    };
  });
}

export function jumpFigures(view: FitView): Figure[] {
  const { jumps, empirical, names } = view;
  if (!jumps) return [];
  const about = empirical
    ? { title: view.market ? "Own jumps by the model" : "Jumps by the model", caption: modelMapCaption(jumps) }
    : { title: "Counts by series and day", caption: "Each mark is a count above zero." };
  const named = namedDays(view, NAMED_ON_MAP).map(({ row }) => row);
  const map = jumpMap(view, jumps, { name: "jump-map", ...about }, named);
  return [
    ...(empirical ? [map, empiricalMap(view, empirical)] : [{ ...map, size: "wide" as const }]),
    ...(names.length > 1 ? [busiestDays(view, jumps)] : []),
  ];
}

function probabilityHistogram(counts: readonly number[]): Figure {
  const caption =
    "Every return of every series, on a logarithmic scale. Those right of the dashed line count as jumps.";
  return figure({ name: "jump-probabilities", title: "Jump probabilities", caption, size: "half" }, (width) => {
    const [x1, x2] = [0, 1].map((edge) => (bin: number) => (bin + edge) / counts.length);
    const title = (bin: number): string => `${x1(bin)} to ${x2(bin)}: ${plural(counts[bin], "return")}`;
    const powers = indices(Math.ceil(Math.log10(Math.max(...counts) + 1)) + 1).map((power) => 10 ** power);
    const bins = indices(counts.length).filter((bin) => counts[bin] > 0);
    return {
      x: numberAxis("Posterior probability of a jump", width, { domain: [0, 1] }),
      y: valueAxis("Returns", {
        type: "log",
        domain: [0.5, powers[powers.length - 1]],
        ticks: powers,
        tickFormat: "~s",
      }),
      marks: [
        Plot.rect(bins, { x1, x2, y1: 0.5, y2: (bin) => counts[bin], fill: BLUE, insetLeft: 1, title, tip: true }),
        Plot.ruleX([0.5], { strokeDasharray: "4 3" }),
      ],
    };
  });
}

function weekdayBars({ weekdays, empirical, market }: FitView): Figure {
  const what = empirical ? "jump probability" : "count";
  const why = market
    ? "The model learns a rate for each weekday."
    : "The model counts them by the calendar day, so it expects three times as many on a Monday, which spans the weekend.";
  const caption = `The mean ${what} of a series on that day. ${why}`;
  const title = `${empirical ? "Jumps" : "Counts"} by weekday`;
  return figure({ name: "weekdays", title, caption, size: "half" }, () => {
    type Day = (typeof weekdays)[number];
    const place = { x: ({ weekday }: Day) => WEEKDAYS[weekday], y: ({ mean }: Day) => (empirical ? 100 : 1) * mean };
    const text = ({ mean }: Day): string => (empirical ? percent(mean, 2) : significant(mean));
    return {
      x: { domain: weekdays.map(place.x), label: null, padding: 0.35, tickSize: 0 },
      y: valueAxis(empirical ? "Probability of a jump, %" : "Mean count", { nice: true }),
      marks: [
        Plot.barY(weekdays, { ...place, fill: BLUE, title: ({ observed }) => `${grouped(observed)} observations` }),
        Plot.text(weekdays, { ...place, text, dy: -8, fill: "currentColor", stroke: PAPER }),
      ],
    };
  });
}

export const jumpSummaryFigures = (view: FitView): Figure[] => [
  ...(view.probabilityCounts ? [probabilityHistogram(view.probabilityCounts)] : []),
  ...(view.weekdays.length > 0 ? [weekdayBars(view)] : []),
];

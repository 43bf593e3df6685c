// Axes that run down the page: of named rows, and of a panel's series.
import * as Plot from "@observablehq/plot";
import type { Frame } from "../fit-view.js";
import { NO_GROUP } from "../format.js";
import { indices, valueAxis } from "./plot.js";

const LETTER_WIDTH = 6.4;
const NAMED_SERIES = 60;

/** Labels cut to what a chart of that width can spare, and the margin that they need. */
export function shortened(labels: readonly string[], width: number): { texts: string[]; margin: number } {
  const letters = Math.floor(Math.min(0.32 * width, 190) / LETTER_WIDTH);
  const texts = labels.map((text) => (text.length > letters ? `${text.slice(0, letters - 1)}…` : text));
  return { texts, margin: Math.max(44, 14 + LETTER_WIDTH * Math.max(0, ...texts.map(({ length }) => length))) };
}

/** A row of `height` pixels for each label. Marks give the row's number as y. */
export function namedRows(labels: readonly string[], width: number, height: number) {
  const { texts, margin } = shortened(labels, width);
  const tickFormat = (row: number): string => texts[row];
  return {
    y: { type: "band", domain: indices(labels.length), label: null, tickSize: 0, padding: 0.25, tickFormat },
    height: height * labels.length + 40,
    marginLeft: margin,
    marginTop: 4,
  } satisfies Plot.PlotOptions;
}

export interface SeriesAxis {
  /** Each series' place from the top, counted from 0.5. */
  readonly places: readonly number[];
  readonly options: Required<Pick<Plot.PlotOptions, "y" | "height" | "marginLeft" | "marginTop">>;
  readonly marks: Plot.Markish[];
}

/** Series down the page, group by group and within each by `rank`. A few dozen go by their names, more by their groups'. */
export function seriesAxis({ names, groups }: Frame, width: number, rank = (index: number) => index): SeriesAxis {
  const groupOf = (index: number): string => groups?.[index] ?? "";
  const byGroup = (a: string, b: string): number => Number(a === "") - Number(b === "") || a.localeCompare(b, "en");
  const order = indices(names.length).sort((a, b) => byGroup(groupOf(a), groupOf(b)) || rank(a) - rank(b));
  const places: number[] = [];
  for (const [place, index] of order.entries()) places[index] = place + 0.5;
  const starts = indices(order.length).filter((at) => at === 0 || groupOf(order[at]) !== groupOf(order[at - 1]));
  const named = names.length <= NAMED_SERIES;
  const height = named ? Math.max(50, 16 * names.length) : Math.min(groups ? 480 : 380, 9 * names.length);
  const blocks = starts.map((start, i) => ({ start, end: starts[i + 1] ?? order.length }));
  const all = named
    ? order.map((index) => ({
        y: places[index],
        text: groupOf(index) ? `${names[index]} · ${groupOf(index)}` : names[index],
      }))
    : blocks.flatMap(({ start, end }) =>
        groups ? { y: (start + end) / 2, text: groupOf(order[start]) || NO_GROUP } : [],
      );
  const labels: typeof all = [];
  for (const label of all)
    if ((label.y - (labels.at(-1)?.y ?? -Infinity)) * height >= 11 * order.length) labels.push(label);
  const { texts, margin: marginLeft } = shortened(
    labels.map(({ text }) => text),
    width,
  );
  const axis = labels.length > 0 ? { axis: null } : valueAxis("Series", { grid: false });
  return {
    places,
    options: {
      y: { ...axis, domain: [order.length, 0] },
      height: height + 62,
      marginLeft,
      marginTop: labels.length > 0 ? 8 : 26,
    },
    marks: [
      Plot.ruleY([...starts, order.length], {
        strokeOpacity: 0.18,
        insetLeft: labels.length > 0 && !named ? -marginLeft : 0,
      }),
      Plot.text(texts, { y: labels.map(({ y }) => y), frameAnchor: "left", textAnchor: "end", dx: -6 }),
    ],
  };
}

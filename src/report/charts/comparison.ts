// Models against one another, on the days that they did not see.
import * as Plot from "@observablehq/plot";
import { grouped } from "../../panel/limits.js";
import type { Figure } from "../chart.js";
import { type ComparisonView, INTERVAL_TAIL, type ModelView, type SeriesScoresView } from "../comparison-view.js";
import { significant } from "../format.js";
import { unpack } from "../pack.js";
import { empiricalMap, jumpMap, modelMapCaption } from "./jumps.js";
import { colourOf, type Line, linesFigure, ruleAt } from "./lines.js";
import { BLUE, bandMarks, dayAxis, figure, INK, numberAxis, PALETTE, valueAxis } from "./plot.js";
import { seriesAxis } from "./rows.js";
import { exceedanceFigure } from "./standing.js";

export function bayesFactorFigures(view: ComparisonView): Figure[] {
  return view.contrasts.map(({ model, against, logBayesFactor: summed, jointLogBayesFactor: joint }) => {
    const about = {
      name: `bayes-factor-${model}-${against}`,
      title: `${model} against ${against}`,
      caption: `Above zero favours ${model}. A band is two Monte Carlo standard errors.`,
      size: "half" as const,
    };
    const lines = [
      {
        name: view.names.length > 1 ? "Summed over series" : view.names[0],
        colour: BLUE,
        values: summed.value,
        error: summed.error,
      },
      ...(joint ? [{ name: "All series jointly", colour: PALETTE[4], values: joint.value, error: joint.error }] : []),
    ];
    return linesFigure(view, about, valueAxis("Cumulative log Bayes factor"), lines, ruleAt(0));
  });
}

/** `byDay` adds the share of series that the best model wins on each day, which tells little over a backtest's hundreds. */
export function scoreFigures(view: ComparisonView, byDay: boolean): Figure[] {
  const many = view.names.length > 1;
  const byModel = (of: (model: ModelView) => readonly number[]): Line[] =>
    view.models.map((model) => ({ name: model.name, colour: colourOf(view, model.name), values: of(model) }));
  const best = view.models.find(({ name }) => name === view.best) ?? view.models[0];
  // The models' CRPS differ far less than the days' do, so their own lines would lie on top of one another.
  const excess = ({ meanCrps }: ModelView): number[] => {
    let sum = 0;
    return meanCrps.map((score, day) => (sum += score - best.meanCrps[day] || 0));
  };
  const wins = (name: string, words: string, score: "crps" | "intervalScore"): Figure =>
    linesFigure(
      view,
      {
        name,
        title: `Where ${view.best} has the better ${words}`,
        caption: `Above 50% favours ${view.best}.`,
        size: "half",
      },
      valueAxis("Share of the series, %", { domain: [0, 100] }),
      view.duels.map((duel) => ({
        name: `Against ${duel.against}`,
        colour: colourOf(view, duel.against),
        values: duel[score].map((share) => 100 * share),
      })),
      ruleAt(50),
    );
  return [
    linesFigure(
      view,
      {
        name: "interval-score",
        title: many ? "Median interval score" : "Interval score",
        caption: "Lower is better.",
        size: "half",
      },
      valueAxis("Percentage points"),
      byModel((model) => model.medianIntervalScore),
    ),
    linesFigure(
      view,
      {
        name: "crps",
        title: `CRPS in excess of ${view.best}'s`,
        caption: `Each day's ${many ? "mean " : ""}difference, cumulated. Above zero favours ${view.best}.`,
        size: "half",
      },
      valueAxis("Percentage points"),
      byModel(excess),
    ),
    ...(byDay && many && view.duels.length > 0
      ? [wins("interval-score-wins", "interval score", "intervalScore"), wins("crps-wins", "CRPS", "crps")]
      : []),
  ];
}

const sizeFor = ({ models }: ComparisonView): Figure["size"] => (models.length > 2 ? "small" : "half");

export function pitFigures(view: ComparisonView): Figure[] {
  const densities = view.models.map(({ pitCounts }) => {
    const total = pitCounts.reduce((sum, count) => sum + count, 0);
    return pitCounts.map((count) => (count * pitCounts.length) / total);
  });
  return view.models.map(({ name }, model) =>
    figure({ name: `pit-${name}`, title: `PIT under ${name}`, caption: "", size: sizeFor(view) }, (width) => {
      const [x1, x2] = [0, 1].map((edge) => (_: number, bin: number) => (bin + edge) / densities[model].length);
      return {
        height: 190,
        x: numberAxis("Predictive probability", width, { domain: [0, 1] }),
        y: valueAxis("Density", { domain: [0, Math.max(...densities.flat())], nice: true }),
        marks: [
          Plot.rectY(densities[model], {
            x1,
            x2,
            y: densities[model],
            fill: colourOf(view, name),
            fillOpacity: 0.8,
            insetLeft: 0.5,
          }),
          Plot.ruleY([1], { stroke: INK, strokeDasharray: "4 3" }),
        ],
      };
    }),
  );
}

export function essFigures(view: ComparisonView): Figure[] {
  return view.models
    .filter(({ ess }) => !ess.mean.every(Number.isNaN))
    .map(({ name, ess, particles }) => {
      const caption =
        particles === null ? "This filter has a grid, and no particles." : `Of ${grouped(particles)} particles.`;
      return figure({ name: `ess-${name}`, title: `ESS under ${name}`, caption, size: sizeFor(view) }, (width) => {
        const days = dayAxis(view, width);
        const y = valueAxis(particles === null ? "Effective grid points" : "Effective particles", {
          zero: true,
          nice: true,
        });
        return { height: 190, x: days.scale, y, marks: bandMarks(days, ess) };
      });
    });
}

const SYMBOLS: Plot.SymbolName[] = ["circle", "square", "triangle", "diamond2", "plus", "times", "asterisk"];

export function rmseFigure(view: ComparisonView): Figure {
  const caption =
    "The paper's root mean squared error. It includes the forecast's own variance, and so rewards forecasts that are too narrow: rank no model by it.";
  return figure({ name: "rmse", title: "RMSE by series", caption, size: "wide" }, (width) => {
    const { models, names } = view;
    const axis = seriesAxis(view, width, (index) => -models[0].rmse[index] || 0);
    const points = models.flatMap(({ name, rmse }) =>
      Array.from(rmse, (x, index) => ({ name, x, y: axis.places[index], index })),
    );
    const title = ({ index }: (typeof points)[number]): string =>
      [names[index], ...models.map(({ name, rmse }) => `${name}: ${significant(rmse[index])}%`)].join("\n");
    const domain = models.map(({ name }) => name);
    return {
      ...axis.options,
      x: numberAxis("RMSE, %", width, { grid: true, nice: true }),
      color: { type: "categorical", domain, range: PALETTE },
      symbol: { domain, range: SYMBOLS, legend: true },
      marks: [
        axis.marks,
        Plot.dot(points, {
          x: "x",
          y: "y",
          stroke: "name",
          symbol: "name",
          r: names.length > 100 ? 1.3 : 3.5,
          strokeWidth: names.length > 100 ? 0.8 : 1.5,
        }),
        Plot.tip(points, Plot.pointer({ x: "x", y: "y", title })),
      ],
    };
  });
}

export const jumpMapFigures = ({ models, empirical }: ComparisonView): Figure[] => [
  ...models.flatMap(({ name, jumps }) =>
    jumps
      ? jumpMap(jumps.frame, jumps.marks, {
          name: `jump-map-${name}`,
          title: `Jumps under ${name}`,
          caption: modelMapCaption(jumps.marks),
        })
      : [],
  ),
  ...(empirical ? [empiricalMap(empirical.frame, empirical.marks)] : []),
];

export function seriesScoreFigures(view: ComparisonView, series: SeriesScoresView): Figure[] {
  const edges = view.models.flatMap(({ name }, model) =>
    [series.intervals[model].upper, series.intervals[model].lower].map((edge) => ({
      name,
      colour: colourOf(view, name),
      values: unpack(edge),
    })),
  );
  const returns = Array.from(unpack(series.returns));
  const intervals = linesFigure(
    view,
    {
      name: "intervals",
      title: "Returns and their forecasts",
      caption: `Dots are returns. Lines are the ends of each model's 95% interval, set the day before.${view.models.some((model) => model.countsWeekends) ? " A model that counts jumps by the calendar day widens on Mondays." : ""}`,
      size: "half",
    },
    valueAxis("Return, %", { nice: true }),
    edges,
    (x) => Plot.dot(returns, { x: x as number[], y: returns, r: x.length > 100 ? 1.3 : 2.2, fill: INK }),
  );
  const { lower } = series.intervals[view.models.findIndex(({ name }) => name === view.best)];
  const valueAtRisk = unpack(lower).map((end) => -end);
  const exceedances = exceedanceFigure(view, "series-value-at-risk", returns, {
    model: view.best,
    level: INTERVAL_TAIL,
    valueAtRisk,
    exceeded: series.exceeded,
  });
  if (view.duels.length === 0) return [exceedances, intervals];
  const factors = linesFigure(
    view,
    {
      name: "series-bayes-factors",
      title: `Evidence for ${view.best}`,
      caption: `Above zero favours ${view.best}.`,
      size: "half",
    },
    valueAxis("Cumulative log Bayes factor"),
    view.duels.map(({ against }, duel) => ({
      name: `Against ${against}`,
      colour: colourOf(view, against),
      values: unpack(series.logBayesFactors[duel]),
    })),
    ruleAt(0),
  );
  return [exceedances, intervals, factors];
}

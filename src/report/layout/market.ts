// The parts that only the report of a `market` fit has.
import { RHAT_LIMIT } from "../../posterior/doubts.js";
import { loadingFigures, marketFigures, moveFigures, predictorFigures } from "../charts/market.js";
import type { FitView } from "../fit-view.js";
import { dayName } from "../format.js";
import type { MarketView } from "../market-view.js";
import { type Child, element, grid, paragraph, section } from "./dom.js";
import { type Column, longTable } from "./long-table.js";
import { parameterTable } from "./parameter-table.js";

const SHARED_LABELS: Readonly<Record<string, string>> = {
  portfolio_variance: "Latest variance of all series together",
  market_rho: "The market's leverage",
  common_phi: "Common volatility: lasting part's persistence",
  common_sigma: "Common volatility: lasting part's shock size",
  common_brief_phi: "Common volatility: brief part's persistence",
  common_brief_sigma: "Common volatility: brief part's shock size",
  drift_phi: "Persistence of the loadings' drift",
};

function moveTable({ market, dates, empirical }: FitView): Child {
  if (!market?.largest.length) return null;
  const moves = market.largest;
  const part = (heading: string, key: "value" | "market" | "otherFactors" | "own"): Column => ({
    heading: `${heading},\u00a0%`,
    digits: 1,
    values: moves.map((move) => move[key]),
  });
  const columns = [
    { heading: "Series", values: moves.map(({ series }) => series) },
    { heading: "Day", values: moves.map(({ row }) => dayName(dates, row)) },
    part("Return", "value"),
    { heading: "Cause", values: moves.map(({ cause }) => cause) },
    ...(market.loadings.length > 0
      ? [part("Market", "market"), part("Other factors", "otherFactors"), part("Own", "own")]
      : []),
    ...(empirical ? [{ heading: "Jump probability", values: moves.map((move) => move.jumpProbability) }] : []),
  ];
  const hint = paragraph(
    "hint",
    "The largest moves of each cause, as log-returns, with the parts that add up to them.",
  );
  return element("div", {}, hint, longTable(columns, "moves"));
}

export const marketSection = (view: FitView): HTMLElement[] => section("Market", grid(marketFigures(view)));

export const moveSection = (view: FitView): HTMLElement[] =>
  section("Large moves", grid(moveFigures(view)), moveTable(view), grid(predictorFigures(view)));

export function loadingSection(view: FitView): HTMLElement[] {
  const figures = loadingFigures(view);
  const hint =
    "The series that load most on each factor: their move in percent for a typical move of the factor. After the market come the main directions of what else the series share, largest first.";
  return section("Factors", figures.length > 0 && paragraph("hint", hint), grid(figures));
}

export function sharedSection({ parameters }: MarketView): HTMLElement[] {
  const hint = `These belong to the whole panel. Only the first counts in the verdict on convergence. The others settle later than the forecasts do, so quote one only if its R-hat is at most ${RHAT_LIMIT}.`;
  const labelled = parameters.map(([name, figures]) => [SHARED_LABELS[name] ?? name, figures] as const);
  return section("Shared parameters", paragraph("hint", hint), parameterTable(labelled));
}

// The options that only `market` has, and the defaults that it picks from the data.

import { InputError } from "../../errors.js";
import { isIsoDate } from "../../panel/calendar.js";
import type { Panel } from "../../panel/panel.js";
import { listed } from "../../panel/words.js";
import type { DatedEvent } from "../../read/events.js";
import { option } from "../../remedies.js";
import type { Priors } from "../parts.js";
import { BLOCK_ROWS, MARKET_PARTS, MARKET_PRIORS, type MarketModel, type MarketPart } from "./model.js";
import { findTwins } from "./twins.js";

export interface MarketOptions {
  /** The parts of `market` to switch off. */
  readonly without?: readonly MarketPart[];
  /** Known dates, past and coming, such as earnings reports. They are predictors of jumps in `market`. */
  readonly events?: readonly DatedEvent[];
}

/** What is known of the data when the options are resolved. */
export type Outline = Pick<Panel, "kind" | "names"> & Partial<Pick<Panel, "dates" | "values">>;

const MOST_GENERAL_FACTORS = 32;
const ROWS_A_FACTOR = 20;
/** With more series a sweep tells more of what they share, and fewer sweeps do. */
const LENGTHS = [
  { series: 300, warmup: 200, draws: 300 },
  { series: 40, warmup: 400, draws: 600 },
  { series: 0, warmup: 500, draws: 1000 },
];

/** A little over the root of the number of series, as far as the rows allow, and one more for each pair of near twins. */
export function defaultFactors({ names, values }: Outline): number {
  const rows = values?.[0]?.length ?? Infinity;
  const general = Math.min(
    Math.round(names.length ** 0.56),
    Math.floor(names.length / 2),
    Math.ceil(rows / ROWS_A_FACTOR),
    MOST_GENERAL_FACTORS,
  );
  const twins = values ? findTwins(values).length : 0;
  return Math.min(general + Math.min(twins, general, 20), Math.max(names.length - 1, 0));
}

export function defaultLength({ names }: Outline): Record<"warmup" | "draws", number> {
  const [{ warmup, draws }] = LENGTHS.filter(({ series }) => names.length >= series);
  return { warmup, draws };
}

/** Checks events, and puts them in order without repeats. Those of series that the data lack are kept, and do nothing. */
export function checkEvents(events: readonly DatedEvent[], dates: Outline["dates"]): DatedEvent[] {
  const isEvent = (event: DatedEvent): boolean => isIsoDate(event?.date) && typeof (event.series ?? "") === "string";
  if (!Array.isArray(events) || !events.every(isEvent)) {
    throw new InputError(
      `${option("events")} must be a list such as [{ date: "2024-05-02", series: "AAPL" }]. readEvents makes one from a file.`,
      "invalid-option",
    );
  }
  if (events.length > 0 && dates === null)
    throw new InputError(
      `${option("events")} needs data with dates. Give the dates, or drop it.`,
      "conflicting-options",
    );
  const keys = [...new Set(events.map(({ date, series }) => `${date}${series ?? ""}`))].sort();
  return keys.map((key) => ({ date: key.slice(0, 10), ...(key.length > 10 && { series: key.slice(10) }) }));
}

export function marketOptions(
  { without = [], events = [] }: MarketOptions,
  { dates }: Outline,
): Required<MarketOptions> {
  const unknown = Array.isArray(without) ? without.filter((part) => !MARKET_PARTS.includes(part)) : [without];
  if (unknown.length > 0) {
    throw new InputError(
      `${option("without")} takes a list of any of ${MARKET_PARTS.join(", ")}; not ${listed(unknown.map(String))}.`,
      "invalid-option",
    );
  }
  return { without: MARKET_PARTS.filter((part) => without.includes(part)), events: checkEvents(events, dates) };
}

/** Leverage and drift need a factor, and a common volatility needs more than one series. */
export function marketModel(
  { factors, without = [], priors }: MarketOptions & { readonly factors: number; readonly priors: Priors },
  seriesCount: number,
): MarketModel {
  const possible = (part: MarketPart): boolean =>
    part === "leverage" || part === "drift" ? factors > 0 : part !== "common" || seriesCount > 1;
  const parts = Object.fromEntries(MARKET_PARTS.map((part) => [part, possible(part) && !without.includes(part)]));
  return {
    factors,
    parts: parts as MarketModel["parts"],
    priors: { ...priors, ...MARKET_PRIORS },
    blockRows: BLOCK_ROWS,
  };
}

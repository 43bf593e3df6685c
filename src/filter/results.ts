// What every user of a filter reports.
import type { Warning } from "../errors.js";
import type { Panel } from "../panel/panel.js";
import { coded } from "../panel/warnings.js";

export const METHODS = ["grid", "particle", "ais"] as const;

/**
 * How new days are taken in. `grid`: each series' log-volatility on a grid. `particle`: in a cloud of particles
 * (Algorithm 4). With either, `factor` adds one cloud for the factors: the factored filter. `ais`: annealed importance
 * sampling (Algorithm 5) for `factor`, and `particle` for the other models, as in the paper. `market` has one filter, under the name `grid`.
 */
export type Method = (typeof METHODS)[number];

/** A doubt about a forecast or its scores, in plain words. */
export interface ForecastWarning
  extends Warning<
    | "suspect-price"
    | "jump-size"
    | "outsized-risk"
    | "coarse-prices"
    | "suspect-data"
    | "halted"
    | "intensity-cap"
    | "collapse"
    | "left-out"
    | "unconverged"
    | "chains-disagree"
    | "close-mode"
    | "update"
    | "no-workers"
    | "failed-window"
    | "stopped-holding"
    | "noisy"
    | "unused-events"
    | "known-regressors"
  > {
  readonly date?: string;
}

/** Tells of the `rows` on which a filter collapsed. `tell` puts their first, and how many followed, in a message. */
export function collapseWarning(
  { dates }: Panel,
  rows: readonly number[],
  tell: (when: string) => string,
  series?: string,
): ForecastWarning[] {
  if (rows.length === 0) return [];
  const date = dates?.[rows[0]];
  const when = `${date ?? `row ${rows[0] + 1}`}${rows.length > 1 ? ` and ${rows.length - 1} later day${rows.length > 2 ? "s" : ""}` : ""}`;
  return [
    coded({ kind: "collapse", ...(series !== undefined && { series }), ...(date && { date }), message: tell(when) }),
  ];
}

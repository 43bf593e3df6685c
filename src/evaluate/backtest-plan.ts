import version from "#inline/version";
import { InputError } from "../errors.js";
import { type FilterSettings, filterSettings } from "../filter/options.js";
import { checkRiskLevels } from "../forecast/options.js";
import { wholeNumber } from "../model/settings.js";
import { type Panel, rowCount } from "../panel/panel.js";
import { sliceRows } from "../panel/slice.js";
import type { Portfolio } from "../portfolio/holdings.js";
import { checksum } from "../storage/checksum.js";
import type { BacktestWindow } from "./backtest-results.js";
import { sampleRows } from "./compare.js";
import {
  type Contender,
  checkNames,
  contender,
  givenPortfolios,
  type ModelChoice,
  type SharedOptions,
} from "./contenders.js";
import type { Scores } from "./results.js";

export interface PlanOptions extends SharedOptions {
  readonly models: readonly ModelChoice[];
  /** The number of last rows to score. */
  readonly holdout: number;
  /** The number of rows that each fit forecasts. */
  readonly refitEvery: number;
  /** The number of rows in each fit, for a moving window. By default the window grows from the first row. */
  readonly window?: number;
}

/** That of the package, and a number that is raised whenever plans or outcomes change their form. */
export const VERSION = `${version}/2`;

/** Everything that decides a backtest's results, as plain JSON. */
export interface Plan {
  readonly version: string;
  readonly data: Pick<Panel, "names" | "dates"> & { readonly rows: number; readonly checksums: readonly number[] };
  readonly holdout: number;
  readonly refitEvery: number;
  readonly window: number | null;
  readonly riskLevels: readonly number[];
  /** Null for `equal`. */
  readonly portfolios: readonly Portfolio[] | null;
  /** A baseline has no filter. */
  readonly models: readonly (Contender & { readonly filter?: FilterSettings })[];
}

/** One window of one model: a piece of work that needs no other. */
export interface Job extends Pick<BacktestWindow, "fitStart" | "start" | "end"> {
  /** The model's place in the plan, and the window's among that model's. */
  readonly model: number;
  readonly window: number;
}

export type Outcome = { readonly scores: Scores } | { readonly failure: string };

/** NaN has many bit patterns, and they differ between machines. */
function checksums({ values, increments }: Panel): number[] {
  return values.map((series, index) => {
    const known = [...series.map((value) => value || 0), ...increments[index]];
    return checksum(new Uint8Array(Float64Array.from(known).buffer));
  });
}

export function makePlan(panel: Panel, options: PlanOptions): Plan {
  const first = sampleRows(panel, options.holdout);
  const window = options.window === undefined ? null : wholeNumber("window", options.window, 20);
  if (window !== null && window > first) {
    throw new InputError(
      `Only ${first} rows come before those held out, and the window has ${window}. Shorten the window or the holdout.`,
      "too-little-data",
    );
  }
  const sample = sliceRows(panel, first - (window ?? first), first);
  const models = (Array.isArray(options.models) ? options.models : []).map((choice: ModelChoice) => {
    const model = contender(choice, options, sample);
    return "baseline" in model ? model : { ...model, filter: filterSettings(options, model.settings) };
  });
  checkNames(models.map(({ name }) => name));
  return {
    version: VERSION,
    data: { names: panel.names, dates: panel.dates, rows: rowCount(panel), checksums: checksums(panel) },
    holdout: options.holdout,
    refitEvery: wholeNumber("refitEvery", options.refitEvery, 1),
    window,
    riskLevels: checkRiskLevels(options.riskLevels),
    portfolios: givenPortfolios(options, panel.names),
    models,
  };
}

/** One model's windows after another's, so that every Nth job is an even share of the costly models too. */
export function jobsOf({ data: { rows }, holdout, refitEvery, window, models }: Plan): Job[] {
  return models.flatMap((_, model) =>
    Array.from({ length: Math.ceil(holdout / refitEvery) }, (_, place) => {
      const start = rows - holdout + place * refitEvery;
      return {
        model,
        window: place,
        fitStart: window === null ? 0 : start - window,
        start,
        end: Math.min(rows, start + refitEvery),
      };
    }),
  );
}

const PARTS: Record<keyof Plan, string> = {
  version: "the version of voljump",
  data: "the data",
  holdout: "the holdout",
  refitEvery: "the days between refits",
  window: "the window",
  riskLevels: "the risk levels",
  portfolios: "the weights",
  models: "the models, their options or the seed",
};

/** In what two plans differ, in words, or null when they are the same. */
export function difference(one: Plan, other: Plan): string | null {
  const part = (Object.keys(PARTS) as (keyof Plan)[]).find(
    (key) => JSON.stringify(one[key]) !== JSON.stringify(other[key]),
  );
  return part ? PARTS[part] : null;
}

import { InputError } from "../errors.js";
import { checkFit, type FilterOptions, type FilterSettings, filterSettings } from "../filter/options.js";
import type { RegressorTable } from "../model/mean.js";
import { wholeNumber } from "../model/settings.js";
import type { PanelInput } from "../panel/arrays.js";
import type { RunControls } from "../parallel/progress.js";
import type { Fit } from "../posterior/fit.js";
import type { DatedEvent } from "../read/events.js";
import { checkHolidays } from "./targets.js";

export interface ForecastOptions extends FilterOptions, RunControls {
  /** The number of rows ahead. Default 10. */
  readonly horizon?: number;
  /** Newer data to filter through first. Read a short file with `readPanel(source, { after: fit.panel })`. */
  readonly update?: PanelInput;
  /** An earlier forecast's `state`, to carry on from the days that it had taken in. */
  readonly state?: Uint8Array | null;
  /** The tail probabilities of value at risk and expected shortfall. Default 0.01, 0.025 and 0.05. */
  readonly riskLevels?: readonly number[];
  /** Dates, as YYYY-MM-DD, on which the market is closed: no target falls on them, and no row is missed there. */
  readonly holidays?: readonly string[];
  /** For `market`: known dates beside those that the fit was given, such as the coming earnings reports. */
  readonly events?: readonly DatedEvent[];
  /** For a fit with regressors: their values on the days since the fit and on the days forecast, unless the fit was given those. */
  readonly regressors?: RegressorTable;
}

export const MOST_HORIZON = 260;

export function checkRiskLevels(levels: readonly number[] = [0.01, 0.025, 0.05]): readonly number[] {
  const valid = (level: number): boolean => typeof level === "number" && level >= 1e-5 && level <= 0.5;
  if (Array.isArray(levels) && levels.length > 0 && levels.every(valid)) return [...new Set(levels)];
  throw new InputError(
    `riskLevels must be tail probabilities from 0.00001 to 0.5, such as 0.01, not ${String(levels)}.`,
    "invalid-option",
  );
}

/** The options that say where a forecast starts and what it covers. */
export const ORIGIN_OPTIONS = ["horizon", "update", "state", "riskLevels", "holidays", "events"];

export interface CheckedOptions extends Required<Pick<ForecastOptions, "horizon" | "riskLevels" | "holidays">> {
  readonly settings: FilterSettings;
}

export function checkForecastOptions(fit: Fit, options: ForecastOptions): CheckedOptions {
  return {
    settings: filterSettings(options, checkFit(fit).settings),
    horizon: wholeNumber("horizon", options.horizon ?? 10, 1, MOST_HORIZON),
    riskLevels: checkRiskLevels(options.riskLevels),
    holidays: checkHolidays(options.holidays ?? []),
  };
}

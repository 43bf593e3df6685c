/** Something doubtful in the data. Nothing is repaired unasked. */
export interface DataWarning {
  /** A stable word for the kind of trouble, such as `split` or `spike`. */
  readonly kind: string;
  readonly message: string;
  readonly series?: string;
  readonly date?: string;
  readonly line?: number;
}

/** Daily series on one calendar, as read. Zero returns are still in place: the rules for stale prices come later. */
export interface Panel {
  readonly kind: "returns" | "counts";
  readonly names: readonly string[];
  /** One ISO date a row, oldest first, or null when the data had none. */
  readonly dates: readonly string[] | null;
  /** For each series, one value a row: a percent log-return or a count, NaN where missing. */
  readonly values: readonly Float64Array[];
  /** For each series and row, Δ: the whole calendar days that the value spans, at least 1; 0 where missing. */
  readonly increments: readonly Uint16Array[];
  /** What was assumed about the input, one sentence each. */
  readonly assumptions: readonly string[];
  readonly warnings: readonly DataWarning[];
}

/** What the rules for stale prices learned from a sample. Forecasts apply them to later rows unchanged. */
export interface StaleRules {
  /** For each series, the size in percent of one step of its price grid. */
  readonly resolutions: readonly number[];
  /** Zeros are stale on a day when more than this share of the series stand still. */
  readonly stillShare: number;
}

/** What the model sees of a panel: stale prices are missing, and their days are added to the next return's Δ. */
export interface Observations extends Pick<Panel, "values" | "increments"> {
  readonly rules: StaleRules;
}

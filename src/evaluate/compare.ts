import { InputError } from "../errors.js";
import { checkFit, filterSettings } from "../filter/options.js";
import { checkRiskLevels } from "../forecast/options.js";
import { type ModelOptions, refuseUnknown, wholeNumber } from "../model/settings.js";
import { type PanelInput, toPanel } from "../panel/arrays.js";
import { type Panel, rowCount } from "../panel/panel.js";
import { sliceRows } from "../panel/slice.js";
import { RUN_CONTROLS } from "../parallel/progress.js";
import type { Fit } from "../posterior/fit.js";
import { scoreBaseline } from "./baselines/scores.js";
import {
  type BaselineChoice,
  checkNames,
  contender,
  fitUpTo,
  givenPortfolios,
  labelled,
  type ModelChoice,
  nameOf,
  SHARED_OPTIONS,
  type SharedOptions,
} from "./contenders.js";
import { namedWarnings, rank } from "./contrasts.js";
import type { Comparison, ScoredModel } from "./results.js";
import { portfoliosAmong, sampleOf, sampleOfFit, timelineOf } from "./sample.js";
import { scoreTimeline } from "./score.js";

/** A model that was already fitted to all but the days held out. */
type Fitted = { readonly name?: string; readonly fit: Fit };

export interface CompareOptions extends SharedOptions {
  readonly models: readonly (ModelChoice | Fitted)[];
  /** The number of last rows to score. It can be left out when a model is already fitted. */
  readonly holdout?: number;
  /** Called as soon as each model but a baseline is fitted, so that it can be saved. */
  readonly onFit?: (name: string, fit: Fit) => void | Promise<void>;
}

const isFitted = (model: ModelChoice | Fitted): model is Fitted =>
  typeof model === "object" && model !== null && "fit" in model;

/** The number of rows left to fit when `holdout` are held out. */
export function sampleRows(panel: Panel, holdout: unknown): number {
  const rows = rowCount(panel) - wholeNumber("holdout", holdout, 1);
  if (rows >= 20) return rows;
  throw new InputError(
    `The data have ${rowCount(panel)} rows, so holding out ${holdout} leaves too few to fit. Hold out fewer.`,
    "too-little-data",
  );
}

/** Whether a fit's sample is the first `rows` rows of a panel. */
export function isSampleOf({ panel: sample }: Fit, panel: Panel, rows: number): boolean {
  return (
    rowCount(sample) === rows &&
    sample.dates?.[rows - 1] === panel.dates?.[rows - 1] &&
    sample.names.every((name, index) => {
      const values = panel.values[panel.names.indexOf(name)];
      return values && sample.values[index].every((value, row) => Object.is(value + 0, values[row] + 0));
    })
  );
}

/** The number of rows to fit: all but those held out, or as many as a model was already fitted to. */
function rowsToFit(panel: Panel, { holdout }: CompareOptions, given: Fit | undefined): number {
  const implied = given && holdout === undefined && rowCount(given.panel) < rowCount(panel);
  return implied ? rowCount(given.panel) : sampleRows(panel, holdout);
}

/**
 * Fits each model to all but the last `holdout` rows, and scores its one-day forecasts on those. Each forecast uses only
 * the rows before it. The `fit` of a baseline is null, which the type says only where the list names one outright.
 */
export function compare<const Choice extends ModelChoice | Fitted>(
  data: PanelInput,
  options: CompareOptions & { readonly models: readonly Choice[] },
): Promise<Comparison<string extends Choice ? Fit : Choice extends BaselineChoice ? Fit | null : Fit>>;
export function compare(data: PanelInput, options: CompareOptions): Promise<Comparison>;
export async function compare(data: PanelInput, options: CompareOptions): Promise<Comparison<Fit | null>> {
  refuseUnknown(options ?? {}, ["models", "holdout", "onFit", ...SHARED_OPTIONS, ...RUN_CONTROLS]);
  const panel = toPanel(data);
  const choices: CompareOptions["models"] = Array.isArray(options?.models) ? options.models : [];
  if (choices.length === 0) checkNames([]);
  const [given] = choices.filter(isFitted).map(({ fit }) => checkFit(fit));
  const rows = rowsToFit(panel, options, given);
  const fittedRows = sliceRows(panel, 0, rows);
  const entries = choices.map((model) => {
    if (!isFitted(model)) return contender(model, options, fittedRows);
    const { fit, name = nameOf(fit.settings) } = model;
    filterSettings(options, fit.settings);
    if (isSampleOf(fit, panel, rows)) return { name, fit };
    throw new InputError(
      `${name} was not fitted to the first ${rows} rows of these data. Fit it again, or change holdout.`,
      "mismatch",
    );
  });
  checkNames(entries.map(({ name }) => name));
  const riskLevels = checkRiskLevels(options.riskLevels);
  const sample = given ? sampleOfFit(given) : sampleOf(panel, rows);
  const { names } = sample.panel;
  const asked = givenPortfolios(options, panel.names);
  const { portfolios, lost } = portfoliosAmong(asked, panel.names, names);
  if (asked && lost.length > 0) throw new InputError(lost[0].message, "too-little-data");

  const scored: (Omit<ScoredModel, "summary"> & { fit: Fit | null })[] = [];
  for (const entry of entries) {
    const { name } = entry;
    const controls = labelled(options, name);
    if ("baseline" in entry) {
      const scores = await scoreBaseline(
        entry.baseline,
        timelineOf(sample, panel),
        { portfolios, riskLevels },
        controls,
      );
      scored.push({ name, baseline: true, fit: null, scores });
      continue;
    }
    const fit = "fit" in entry ? entry.fit : await fitUpTo(panel, rows, entry, controls);
    if (!("fit" in entry)) await options.onFit?.(name, fit);
    if (JSON.stringify(fit.panel.names) !== JSON.stringify(names))
      throw new InputError(
        `${name} and ${entries.find((other) => "fit" in other)?.name} were fitted to different series. Give all models the same ones.`,
        "mismatch",
      );
    // A model that is fitted here has its events and regressors already.
    const { events, regressors }: ModelOptions = "fit" in entry ? options : {};
    const scores = await scoreTimeline(
      timelineOf(fit, panel, regressors),
      { ...options, events, ...controls },
      portfolios,
    );
    scored.push({ name, baseline: false, fit, scores });
  }
  const ranked = rank(scored);
  const unheld = scored.some(({ scores }) => scores.portfolios.length > 0) ? lost : [];
  const warnings = [...sample.leftOut, ...unheld, ...namedWarnings(ranked.models, asked !== null)];
  return { ...ranked, sample: sample.panel, warnings };
}

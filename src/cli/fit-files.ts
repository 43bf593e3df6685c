import { existsSync } from "node:fs";
import { InputError } from "../errors.js";
import { isSampleOf } from "../evaluate/compare.js";
import { partsOf } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import type { Panel } from "../panel/panel.js";
import type { Fit } from "../posterior/fit.js";
import { fitPieces, loadFit, SAVED_FIT } from "../posterior/save.js";
import { fitTables } from "../posterior/tables.js";
import { inFile } from "../read/sources.js";
import { fitContent } from "../report/content.js";
import { readPieces, readWhole } from "./disk.js";
import { checkFree, writeResults } from "./output.js";
import { type GroupsByName, REPORT, REPORT_GROUPS, writeReport } from "./report-files.js";
import { inFlags } from "./wording.js";

/** What a fit of any model writes. */
export const FIT_FILES = [SAVED_FIT, "parameters.csv", "warnings.csv", REPORT];

/** A new fit outdates all that the earlier one wrote, and what was made from it in the same folder. */
const FROM_A_FIT = ["fit", "forecast", "risk", "kept", "report"];

export interface Extras {
  readonly exportDraws?: boolean;
  readonly groups?: GroupsByName;
  /** False leaves the report to the caller. */
  readonly report?: boolean;
}

/** Looks for a user's files in the way before the sampling starts. One under a name not foreseen here is found after it. */
export function checkFitFree(folder: string, settings: Settings, { exportDraws, groups }: Extras): Promise<void> {
  const { errors, jumps, wideDays, hasFactors, returnFactors } = partsOf(settings);
  return checkFree(folder, [
    ...FIT_FILES,
    ...(errors ? ["volatility.csv", "volatility-annualised.csv", "residuals.csv"] : []),
    ...(settings.pathDraws ? ["volatility-draws.csv"] : []),
    ...(returnFactors ? ["market.csv", "beta.csv", "market-share.csv", "large-moves.csv", "loadings.csv"] : []),
    ...(jumps || wideDays ? ["jumps.csv", "jump-probability.csv"] : []),
    ...(hasFactors ? ["factors.csv", "loadings.csv", "intensity.csv"] : []),
    ...(exportDraws ? ["draws.csv"] : []),
    ...(groups ? [REPORT_GROUPS] : []),
  ]);
}

/** Saves a fit. It comes before the tables, which can all be made again from it. */
export const writeSavedFit = (folder: string, fit: Fit): Promise<void> =>
  writeResults(folder, "fit", [[SAVED_FIT, () => fitPieces(fit)]], (writer) => FROM_A_FIT.includes(writer));

/** Writes the tables and the report of the fit that is saved in a folder. */
export async function writeFitResults(
  folder: string,
  fit: Fit,
  { exportDraws, groups, report = true }: Extras,
): Promise<void> {
  const shown = inFlags(fit);
  const tables = fitTables(shown);
  if (!exportDraws) tables.delete("draws.csv");
  try {
    await writeResults(folder, "fit", tables);
    if (report) await writeReport(folder, "report", () => fitContent(shown, groups), groups);
  } catch (error) {
    if (!(error instanceof InputError) || error.code === "too-large") throw error;
    const remedy = `The fit is saved in ${folder}: the same command with --resume writes the rest without sampling again.`;
    throw new InputError(`${error.message} ${remedy}`, error.code);
  }
}

/** Opens a file that voljump saved. */
export async function openSaved<Saved>(path: string, open: (bytes: Uint8Array) => Saved): Promise<Saved> {
  const bytes = await readWhole(path);
  return inFile(path, () => open(bytes));
}

export async function openFit(path: string): Promise<Fit> {
  const pieces = await readPieces(path);
  return inFile(path, () => loadFit(pieces));
}

/** For `--resume`: the fit at `path`, if it is of these settings and of the first `rows` of this panel. Another needs `force`. */
export async function finishedFit(
  path: string,
  { settings, panel, rows }: { readonly settings: Settings; readonly panel: Panel; readonly rows: number },
  force: boolean | undefined,
): Promise<Fit | null> {
  if (!existsSync(path)) return null;
  const fit = await openFit(path);
  const fittable = panel.names.length - fit.warnings.filter(({ kind }) => kind === "left-out").length;
  const same = fit.series.length === fittable && JSON.stringify(fit.settings) === JSON.stringify(settings);
  if (same && isSampleOf(fit, panel, rows)) return fit;
  if (force) return null;
  throw new InputError(
    `${path} was fitted to other data or with other options. Add --force to replace it.`,
    "mismatch",
  );
}

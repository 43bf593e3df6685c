// Flags that were given, and have no effect on the run.
import { Command } from "commander";
import type { FilterOptions, FilterSettings } from "../filter/options.js";
import { optionsWithoutEffect } from "../model/no-effect.js";
import { partsOf } from "../model/parts.js";
import { type ModelOptions, resolveSettings, type Settings } from "../model/settings.js";
import type { Panel } from "../panel/panel.js";
import { strayEvents } from "../posterior/market/doubts.js";
import { option } from "../remedies.js";
import { addInputOptions, type InputFlags } from "./input.js";
import { warn } from "./terminal.js";

/** Warns of those of the named flags that were given. */
export function warnIdle<Flags extends object>(
  flags: Flags,
  names: readonly (keyof Flags & string)[],
  reason: string,
): void {
  const given = names.filter((name) => flags[name] !== undefined).map((name) => option(name));
  if (given.length > 0) warn(`${given.join(" and ")} ${given.length > 1 ? "have" : "has"} no effect ${reason}.`);
}

export function warnOfModelFlags(options: ModelOptions, models: readonly Settings[]): void {
  for (const { message } of optionsWithoutEffect(options, models)) warn(message);
}

/** For flags that `market` takes, and has no use for. */
export function warnOfMarketFlags(flags: Pick<ModelOptions, "leverage"> & FilterOptions, settings: Settings): void {
  if (!partsOf(settings).returnFactors) return;
  warnIdle(flags, ["leverage"], `in ${settings.model}, which has leverage unless it is given --without leverage`);
  warnIdle(flags, ["method"], `in ${settings.model}, which has a filter of its own`);
}

export function warnOfFilterFlags(flags: FilterOptions, filters: readonly FilterSettings[]): void {
  if (filters.every(({ method }) => method !== "ais"))
    warnIdle(flags, ["moves", "moveDays"], "without --method ais and the model factor");
}

const TEXT_FILE = /\.(csv|tsv|txt|json)(\.gz)?$/i;

/** For flags that say how to read `files`, which gave `panel`. */
export function warnOfInputFlags(flags: InputFlags, files: readonly string[], panel: Panel): void {
  if (panel.kind === "counts") warnIdle(flags, ["dropFlagged"], "on counts");
  if (!panel.dates) warnIdle(flags, ["dateOrder"], "on data without dates");
  if (files.every((file) => TEXT_FILE.test(file))) warnIdle(flags, ["sheet"], "without a workbook");
}

/** For a command that reads no data unless it is given an update. */
export function warnOfUnreadFlags(flags: InputFlags): void {
  const names = addInputOptions(new Command()).options.map((one) => one.attributeName() as keyof InputFlags);
  warnIdle(
    flags,
    names,
    "without --update. Such flags say how to read it, and the forecast covers every series of the fit",
  );
}

/** A simulation takes its parameters from `--parameters` or from held values, and draws only its intensities from the priors. */
export function warnOfSimulateFlags(options: ModelOptions, panel: Panel): void {
  const { model, factors, leverage, priors, without, events } = options;
  const settings = resolveSettings({ model, factors, leverage, priors, without, events }, panel);
  warnOfModelFlags({ factors, without, events }, [settings]);
  warnOfMarketFlags(options, settings);
  if (settings.events) for (const { message } of strayEvents(panel, events)) warn(message);
  const drawn = partsOf(settings).intensities?.defaults ?? {};
  const unused = Object.entries(priors ?? {}).flatMap(([key, prior]) =>
    (key in drawn && key !== "alpha") || "fixed" in Object(prior) ? [] : key,
  );
  if (unused.length > 0)
    warn(
      `In --priors, a simulation of ${settings.model} has no use for "${unused.join('", "')}". Set true values with --parameters.`,
    );
}

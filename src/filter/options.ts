import { InputError } from "../errors.js";
import { partsOf } from "../model/parts.js";
import { anyModelWith, oneOf, wholeNumber } from "../model/settings.js";
import type { Fit } from "../posterior/fit.js";
import { METHODS, type Method } from "./results.js";

/** How days after a fit's sample are taken in. */
export interface FilterOptions {
  /** Default `grid`. */
  readonly method?: Method;
  /** S, the number of particles in each cloud. In `market` the numbers of draws and scenarios follow it. Default 1000. */
  readonly particles?: number;
  /** With `ais`, the MCMC iterations after each day. Default 4. */
  readonly moves?: number;
  /** With `ais`, how many of the latest days those iterations draw again. Default 30. */
  readonly moveDays?: number;
  /** Any text or number. Default: the fit's. */
  readonly seed?: string | number;
}

export const FILTER_OPTIONS: readonly (keyof FilterOptions)[] = ["method", "particles", "moves", "moveDays", "seed"];

export type FilterSettings = Required<FilterOptions>;

/** Checks the options and fills in the defaults. The particles come in pairs. */
export function filterSettings(
  options: FilterOptions,
  { model, seed }: Pick<Fit["settings"], "model" | "seed">,
): FilterSettings {
  const parts = partsOf({ model });
  if (parts.kind === "counts")
    throw new InputError(
      `${model} models counts, and has no returns to forecast. Use ${anyModelWith(({ kind }) => kind === "returns")}.`,
      "conflicting-options",
    );
  const method = oneOf("method", options.method ?? "grid", METHODS);
  const particles = wholeNumber("particles", options.particles ?? 1000, 16, 1e6);
  return {
    method: parts.returnFactors ? "grid" : method === "ais" && !parts.hasFactors ? "particle" : method,
    particles: particles + (particles % 2),
    moves: wholeNumber("moves", options.moves ?? 4, 0, 1e4),
    moveDays: wholeNumber("moveDays", options.moveDays ?? 30, 1, 1e4),
    seed: String(options.seed ?? seed),
  };
}

/** Refuses what is not a fit. */
export function checkFit(fit: Fit): Fit {
  if (fit?.endStates && fit.settings) return fit;
  throw new InputError("Expected a fit: what `await fit(…)` or `loadFit` gives.", "invalid-option");
}

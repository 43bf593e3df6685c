// What a user is told of the warm-up's search.
import type { FoundMode } from "../mcmc/search/search.js";
import { coded } from "../panel/warnings.js";
import { option } from "../remedies.js";
import type { Fit, FitWarning } from "./fit.js";

/** Starts that end in one mode differ in log weight by up to about this much, and by this much more for each series. */
const NOISE = { least: 20, perSeries: 0.4 };

/** Two α this close would not tell a reader how the modes differ. */
const ALIKE = 0.05;

const alphaOf = ({ alpha }: FoundMode): string => alpha.map((value) => value.toFixed(2)).join(" and ");

/** Chains that share a start agree more easily, so every summary of such a fit says that they did. */
export function searchNotes({ factors }: Fit): string[] {
  if (!factors?.modes) return [];
  const [heaviest, ...others] = factors.modes;
  const starts = factors.modes.reduce((sum, mode) => sum + mode.starts, 0);
  const found =
    others.length > 0
      ? `${starts} short runs from scattered starts found ${others.length + 1} explanations of the jumps, and ${heaviest.starts} of them the most probable one`
      : `All ${starts} short runs from scattered starts found the same explanation of the jumps`;
  return [`${found}. The chains went on from there, so their agreement does not show that there is no other.`];
}

export function closeModes({ factors, series, settings }: Fit): FitWarning[] {
  const [heaviest, rival] = factors?.modes ?? [];
  if (!rival || rival.logWeight < -NOISE.least - NOISE.perSeries * series.length) return [];
  const difference = rival.alpha.every((value, k) => Math.abs(value - heaviest.alpha[k]) < ALIKE)
    ? "its factors are much the same, but its jumps differ in size or sign"
    : `its factors have a persistence (alpha) of ${alphaOf(rival)}, where those that the results rest on started at ${alphaOf(heaviest)}`;
  const message = `Another explanation of the jumps fits about as well: ${difference}. The data may hold more factors than the model has. Try ${option("factors", settings.factors + 1)}.`;
  return [coded({ kind: "close-mode", message })];
}

import type { Parameter } from "../../posterior/fit.js";
import { fixed, significant } from "../format.js";
import { plainTable } from "./dom.js";

/** A row of posterior figures and diagnostics for each labelled parameter. */
export function parameterTable(parameters: readonly (readonly [string, Omit<Parameter, "draws">])[]): HTMLElement {
  const rows = parameters.map(([label, { mean, sd, lower, median, upper, rhat, essBulk }]) => [
    label,
    ...[mean, sd, lower, median, upper].map(significant),
    fixed(rhat),
    fixed(essBulk, 0),
  ]);
  return plainTable(["Parameter", "Mean", "Sd", "2.5%", "Median", "97.5%", "R-hat", "ESS"], rows, true);
}

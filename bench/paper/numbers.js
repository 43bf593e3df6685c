// Numbers as the studies' tables show them.
import { deviation, mean } from "d3-array";

/** Three significant digits. */
export const short = (value) => String(Number(value.toPrecision(3)));

export const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** A value and its standard error, both rounded at the error's second digit. */
export function withError({ value, error }) {
  if (!(error > 0)) return short(value);
  const decimals = Math.min(Math.max(1 - Math.floor(Math.log10(error)), 0), 8);
  return `${value.toFixed(decimals)} ± ${error.toFixed(decimals)}`;
}

export const standardError = (values) => deviation(values) / Math.sqrt(values.length);

/** The mean of independent values, with its standard error. */
export const average = (values) => withError({ value: mean(values), error: standardError(values) });

/** A posterior mean with its Monte Carlo error and 95% interval. */
export const posterior = ({ mean, mcse, lower, upper }) =>
  `${withError({ value: mean, error: mcse })} (${lower.toFixed(2)} to ${upper.toFixed(2)})`;

/** How far a fit is from having converged. */
export function convergence({ series, factors }) {
  const parameters = series.map((one) => Object.values(one.parameters));
  const beyond = (limit) => parameters.filter((all) => all.some(({ rhat }) => rhat > limit)).length;
  return {
    "series with R-hat above 1.05, 1.2": `${beyond(1.05)}, ${beyond(1.2)} of ${series.length}`,
    "R-hat of α": factors?.alpha.map(({ rhat }) => rhat.toFixed(2)).join(", ") ?? "",
  };
}

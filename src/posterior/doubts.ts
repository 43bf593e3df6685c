// What should make a user doubt a fit, in plain words.

import { mean } from "../mcmc/averages.js";
import type { FactorResult } from "../mcmc/factors/record.js";
import type { SeriesData } from "../mcmc/series.js";
import { partsOf } from "../model/parts.js";
import type { Settings } from "../model/settings.js";
import type { DataWarning, Panel } from "../panel/panel.js";
import { coded } from "../panel/warnings.js";
import { listed } from "../panel/words.js";
import { termPrior } from "../parts/mean/part.js";
import { option } from "../remedies.js";
import { rhatOf, summarise } from "./diagnostics.js";
import { rowLabel } from "./findings.js";
import type { Fit, FitWarning, Parameter, SeriesFit } from "./fit.js";
import { closeModes } from "./modes.js";

/** Above this R-hat a parameter counts as not converged. */
export const RHAT_LIMIT = 1.05;
/** Above this, a figure for the whole panel shows chains in different places, and not only too few draws. */
const DISAGREEMENT_LIMIT = 1.2;
const FEWEST_DRAWS = 100;
const LONG_GAP_ROWS = 20;
const SHORT_ROWS = 250;
/** Chains that disagree on no more days than this have a local trouble, and not different modes. */
const FEW_DAYS = 3;

/** Whether the chains explain the data in different ways, for the whole panel or for any series. */
export function chainsDiffer(fit: Fit): boolean {
  const parameters = fit.series.flatMap((one) => Object.values(one.parameters));
  return (
    fit.settings.chains > 1 &&
    !tooFewDraws(fit) &&
    (fit.warnings.some(({ kind }) => kind === "chains-disagree") ||
      [...(fit.factors?.alpha ?? []), ...parameters].some(({ rhat }) => rhat > DISAGREEMENT_LIMIT))
  );
}

function chainMeans({ draws }: Parameter, chains: number): number[] {
  const length = draws.length / chains;
  return Array.from({ length: chains }, (_, chain) => mean(draws.subarray(chain * length, (chain + 1) * length)));
}

function spanOf(values: readonly number[]): string {
  return `from ${Number(Math.min(...values).toPrecision(3))} to ${Number(Math.max(...values).toPrecision(3))}`;
}

function longestGap(increments: Uint16Array): number {
  let longest = 0;
  for (let t = 0, gap = 0; t < increments.length; t++) {
    gap = increments[t] === 0 ? gap + 1 : 0;
    longest = Math.max(longest, gap);
  }
  return longest;
}

/** The splits and spikes that the data may hold. */
const flaggedMoves = ({ warnings }: Panel): DataWarning[] =>
  warnings.filter(({ kind }) => kind === "split" || kind === "spike");

function likelyCause({ panel }: Fit, { name, parameters }: SeriesFit, worst: string, data: SeriesData): string {
  const flagged = flaggedMoves(panel).find(({ series }) => series === name);
  if (flagged)
    return `a possible ${flagged.kind} in the prices${flagged.date ? ` on ${flagged.date}` : ""}. Check it, or use ${option("dropFlagged")}`;
  const gap = longestGap(data.increments);
  if (gap >= LONG_GAP_ROWS)
    return `a gap or stale stretch of ${gap} rows. Raise ${option("thin")}, or use ${option("from")} or ${option("to")}`;
  if (data.values.length < SHORT_ROWS)
    return `its ${data.values.length} rows leave the parameters vague. Raise ${option("thin")}`;
  const count = parameters.jump_count;
  if (!count) return `too few iterations. Raise ${option("thin")}`;
  if (worst === "sigma" || worst === "phi")
    return `its large moves fit both jumps and quick changes of volatility. Raise ${option("thin")}`;
  return `its moves fit a few large jumps as well as more and smaller ones (${spanOf([count.lower, count.upper].map(Math.round))} jumps). Raise ${option("thin")}`;
}

function unconvergedSeries(fit: Fit, data: readonly SeriesData[]): FitWarning[] {
  return fit.series.flatMap((series, index) => {
    const [worst] = Object.entries(series.parameters)
      .filter(([, { rhat }]) => rhat > RHAT_LIMIT)
      .sort(([, a], [, b]) => b.rhat - a.rhat);
    if (!worst) return [];
    const message = `${series.name} has not converged (R-hat ${worst[1].rhat.toFixed(2)} for ${worst[0]}). Likely cause: ${likelyCause(fit, series, worst[0], data[index])}.`;
    return [coded({ kind: "unconverged", series: series.name, message })];
  });
}

function unconvergedFactors({ factors }: Fit): FitWarning[] {
  return (factors?.alpha ?? []).flatMap(({ rhat, essBulk }, k) => {
    if (!(rhat > RHAT_LIMIT || essBulk < FEWEST_DRAWS)) return [];
    const message = `alpha[${k + 1}] has not converged (R-hat ${rhat.toFixed(2)}, ${Math.round(essBulk)} effective draws). Raise ${option("thin")}, or use fewer factors.`;
    return [coded({ kind: "unconverged", message })];
  });
}

/** The rows on which the half-chains disagree about the panel's mean intensity. */
function disputedRows({ draws }: Settings, chains: readonly FactorResult[]): number[] {
  const halves = chains.flatMap(({ shareSums, shareSquares }) =>
    [Math.ceil(draws / 2), Math.floor(draws / 2)].map((length, half) => ({
      length,
      sums: shareSums[half],
      squares: shareSquares[half],
    })),
  );
  return [...halves[0].sums.keys()].filter((row) => {
    const means = halves.map(({ length, sums }) => sums[row] / length);
    const variances = halves.map(({ length, squares }, i) => (squares[row] - length * means[i] ** 2) / (length - 1));
    return rhatOf(means, variances, draws / 2) > DISAGREEMENT_LIMIT;
  });
}

/** The factor posterior can have several modes, which differ in the panel's jumps as a whole. */
function disagreement(fit: Fit, chains: readonly FactorResult[]): FitWarning[] {
  const { settings, series, panel } = fit;
  const found: string[] = [];
  for (const [name, words] of [
    ["jump_mean", "the average jump size, in percent"],
    ["jump_count", "the average number of jumps a series"],
  ] as const) {
    const all = series.flatMap(({ parameters }) => parameters[name]?.draws ?? []);
    if (all.length === 0) continue;
    const average = summarise(
      all[0].map((_, draw) => mean(all.map((draws) => draws[draw]))),
      settings.chains,
    );
    if (average.rhat > DISAGREEMENT_LIMIT) found.push(`${words} (${spanOf(chainMeans(average, settings.chains))})`);
  }
  const days = disputedRows(settings, chains).map((row) => `${panel.dates ? "" : "row "}${rowLabel(fit, row)}`);
  if (found.length === 0 && days.length > 0 && days.length <= FEW_DAYS) {
    const flagged = flaggedMoves(panel).find(({ date }) => date && days.includes(date));
    const cause = flagged
      ? `Likely cause: a possible ${flagged.kind} in ${flagged.series}. Check it, or use ${option("dropFlagged")}.`
      : `Raise ${option("thin")}.`;
    const message = `The chains disagree about how likely jumps were on ${days.join(", ")}, and agree on the other days. ${cause}`;
    return [coded({ kind: "unconverged", message })];
  }
  if (days.length > 0)
    found.push(`how likely jumps were on ${days.length === 1 ? days[0] : `${days.length} days, the first ${days[0]}`}`);
  if (found.length === 0) return [];
  const message = `The chains disagree about ${found.join(", and about ")}. They have settled on different explanations of the data, and the results average over them in no meaningful proportion. Raise ${option("warmup")} and ${option("thin")}, or use fewer factors, before you rely on the jumps.`;
  return [coded({ kind: "chains-disagree", message })];
}

/** Tells when the data press against λ*: on average, or in `cox` with a count that the cap all but rules out. */
function intensityCap({ settings, series, panel }: Fit, data: readonly SeriesData[]): FitWarning[] {
  const cap = settings.priors.maxIntensity;
  const pressed = series.filter(({ intensity }, index) => {
    const { values, increments } = data[index];
    // Chernoff's bound on the log of a Poisson tail.
    const logTail = (count: number, rate: number): number =>
      count > rate ? count * (1 + Math.log(rate / count)) - rate : 0;
    const outlandish =
      panel.kind === "counts" && values.some((count, t) => logTail(count, cap * increments[t]) < Math.log(1e-7));
    return outlandish || (intensity !== null && mean(intensity.filter((value) => !Number.isNaN(value))) > 0.6 * cap);
  });
  if (pressed.length === 0) return [];
  const who = pressed.length === 1 ? pressed[0].name : `${pressed.length} series, such as ${pressed[0].name},`;
  const message = `The data of ${who} call for a higher jump rate than the limit of ${cap} a day. Raise maxIntensity with ${option("priors")}.`;
  return [coded({ kind: "intensity-cap", ...(pressed.length === 1 && { series: who }), message })];
}

/** A term of the mean is idle if the data leave it half the spread of a prior that is not tight. */
function idleTerms({ settings, series }: Fit): FitWarning[] {
  return partsOf(settings).terms.flatMap((name) => {
    const { variance } = termPrior(name, settings.priors);
    const idle = series.filter(({ parameters }) => variance >= 1 && (parameters[name]?.sd ?? 0) ** 2 > variance / 4);
    if (idle.length === 0) return [];
    const message = `The data of ${listed(idle.map((one) => one.name))} say little of ${name}: its regressor is nearly 0 throughout, or repeats other terms of the mean. Rescale or drop it.`;
    return [coded({ kind: "no-effect", message })];
  });
}

/** A warning if there are too few draws to judge convergence by, or else null. */
export function tooFewDraws({ settings: { draws, chains } }: Fit): FitWarning[] | null {
  const message = `${draws * chains} draws are too few to tell whether the chains converged. Raise ${option("draws")}.`;
  return draws < 4 || draws * chains < FEWEST_DRAWS ? [coded({ kind: "unconverged", message })] : null;
}

export function doubts(fit: Fit, data: readonly SeriesData[], factorChains: readonly FactorResult[]): FitWarning[] {
  const few = tooFewDraws(fit);
  if (few) return [...few, ...intensityCap(fit, data)];
  return [
    ...(fit.factors ? disagreement(fit, factorChains) : []),
    ...closeModes(fit),
    ...intensityCap(fit, data),
    ...unconvergedFactors(fit),
    ...unconvergedSeries(fit, data),
    ...idleTerms(fit),
  ];
}

// What should make a user doubt a fit, in plain words.
import type { FactorResult } from "../mcmc/factors/record.js";
import type { SeriesData } from "../mcmc/series.js";
import type { Settings } from "../model/settings.js";
import { mean, rhatOf, summarise } from "./diagnostics.js";
import type { Fit, FitWarning, Parameter, SeriesFit } from "./fit.js";

/** Above this R-hat a parameter counts as not converged. */
export const RHAT_LIMIT = 1.05;
/** Above this, a figure for the whole panel shows chains in different places, and not only too few draws. */
const DISAGREEMENT_LIMIT = 1.2;
const FEWEST_DRAWS = 100;
const LONG_GAP_ROWS = 20;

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

function likelyCause({ panel, settings }: Fit, { name, parameters }: SeriesFit, data: SeriesData): string {
  const flagged = panel.warnings.find(({ series, kind }) => series === name && (kind === "split" || kind === "spike"));
  if (flagged)
    return `a possible ${flagged.kind} in the prices${flagged.date ? ` on ${flagged.date}` : ""}. Check it, or use --drop-flagged`;
  const { jump_count: count, sigma } = parameters;
  if (count && sigma && count.rhat > RHAT_LIMIT && sigma.rhat > RHAT_LIMIT) {
    const counts = spanOf(chainMeans(count, settings.chains));
    return `its large moves fit both jumps and quick changes of volatility (the chains find ${counts} jumps). Raise --thin`;
  }
  const gap = longestGap(data.increments);
  if (gap >= LONG_GAP_ROWS) return `a gap or stale stretch of ${gap} rows. Raise --thin, or use --from or --to`;
  return "too few sweeps for this series. Raise --thin or --draws";
}

function unconvergedSeries(fit: Fit, data: readonly SeriesData[]): FitWarning[] {
  return fit.series.flatMap((series, index) => {
    const [worst] = Object.entries(series.parameters)
      .filter(([, { rhat }]) => rhat > RHAT_LIMIT)
      .sort(([, a], [, b]) => b.rhat - a.rhat);
    if (!worst) return [];
    const message = `${series.name} has not converged (R-hat ${worst[1].rhat.toFixed(2)} for ${worst[0]}). Likely cause: ${likelyCause(fit, series, data[index])}.`;
    return [{ kind: "unconverged", series: series.name, message }];
  });
}

function unconvergedFactors({ factors }: Fit): FitWarning[] {
  return (factors?.alpha ?? []).flatMap(({ rhat, essBulk }, k) => {
    if (!(rhat > RHAT_LIMIT || essBulk < FEWEST_DRAWS)) return [];
    const message = `alpha[${k + 1}] has not converged (R-hat ${rhat.toFixed(2)}, ${Math.round(essBulk)} effective draws). Raise --thin or --warmup, or use fewer factors.`;
    return [{ kind: "unconverged", message }];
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
  const rows = disputedRows(settings, chains);
  if (rows.length > 0) {
    const first = panel.dates?.[rows[0]] ?? `row ${rows[0] + 1}`;
    found.push(`how likely jumps were on ${rows.length === 1 ? first : `${rows.length} days, the first ${first}`}`);
  }
  if (found.length === 0) return [];
  const message = `The chains disagree about ${found.join(", and about ")}. They have settled on different explanations of the data, and the results average over them in no meaningful proportion. Raise --warmup and --thin, or use fewer factors, before you rely on the jumps.`;
  return [{ kind: "chains-disagree", message }];
}

/** Tells when the data press against λ*: on average, or in `cox` with a count that the cap all but rules out. */
function intensityCap({ settings, series }: Fit, data: readonly SeriesData[]): FitWarning[] {
  const cap = settings.priors.maxIntensity;
  const pressed = series.filter(({ intensity }, index) => {
    const { values, increments } = data[index];
    // Chernoff's bound on the log of a Poisson tail.
    const logTail = (count: number, rate: number): number =>
      count > rate ? count * (1 + Math.log(rate / count)) - rate : 0;
    const outlandish =
      settings.model === "cox" && values.some((count, t) => logTail(count, cap * increments[t]) < Math.log(1e-7));
    return outlandish || (intensity !== null && mean(intensity.filter((value) => !Number.isNaN(value))) > 0.6 * cap);
  });
  if (pressed.length === 0) return [];
  const who = pressed.length === 1 ? pressed[0].name : `${pressed.length} series, such as ${pressed[0].name},`;
  const message = `The data of ${who} call for a higher intensity than the cap of ${cap} a day. Raise maxIntensity with --priors.`;
  return [{ kind: "intensity-cap", message }];
}

export function doubts(fit: Fit, data: readonly SeriesData[], factorChains: readonly FactorResult[]): FitWarning[] {
  const { draws, chains } = fit.settings;
  if (draws < 4 || draws * chains < FEWEST_DRAWS) {
    const message = `${draws * chains} draws are too few to tell whether the chains converged. Raise --draws.`;
    return [{ kind: "unconverged", message }, ...intensityCap(fit, data)];
  }
  return [
    ...(fit.factors ? disagreement(fit, factorChains) : []),
    ...intensityCap(fit, data),
    ...unconvergedFactors(fit),
    ...unconvergedSeries(fit, data),
  ];
}

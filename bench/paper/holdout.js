// A panel whose last days are held out, and the comparison of fits on those days.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { mean, median, range, sum } from "d3-array";
import { compare, InputError, loadFit, readPanel, simulate } from "voljump";
import { fingerprint } from "./notebook.js";
import { percent, standardError, withError } from "./numbers.js";

/** The panel that the flags name, and its `sample`: all but the last `holdout` rows. */
export function openPanel(notebook, holdout) {
  const { data, from, to } = notebook.flags;
  if (data && !existsSync(data)) throw new InputError(`There is no file ${data}. Give --data a file of prices.`);
  const panel = data
    ? readPanel(readFileSync(data), { from, to })
    : simulate({ model: "factor", series: 6, days: 200, priors: { intercept: { mean: -2.4 } } }).panel;
  const { names, dates, kind, values, increments, assumptions } = panel;
  const rows = values[0].length - holdout;
  if (rows < 20) throw new InputError(`Holding out ${holdout} rows leaves too few to fit. Hold out fewer.`);
  const head = (list) => list.slice(0, rows);
  const sample = { kind, names, assumptions, warnings: [], dates: dates && head(dates) };
  const span = dates ? ` from ${dates[0]}; held out: ${dates[rows]} to ${dates.at(-1)}` : "";
  notebook.say(`${data ?? "Simulated, since --data names no file"}: ${names.length} series, ${rows} days${span}.`);
  return { panel, sample: { ...sample, values: values.map(head), increments: increments.map(head) } };
}

/** The fit of a model with the default priors: the one in the folder of `--fits`, or else a new one. */
export function defaultFit(notebook, sample, model, length) {
  if (!notebook.flags.fits) return notebook.fit(sample, { model, ...length });
  const path = join(notebook.flags.fits, model, "fit.voljump");
  if (!existsSync(path))
    throw new InputError(`There is no ${path}. Run voljump compare with ${model}, or drop --fits.`);
  return loadFit(readFileSync(path));
}

/** Compares fits, given by name, on the days of `panel` that follow their sample. */
export function compareFits(notebook, panel, fits, seed = 1) {
  const models = Object.entries(fits).map(([name, fit]) => ({ name, fit }));
  const draws = models.map(({ fit }) => fingerprint(fit.series.map(({ parameters }) => parameters.mu.draws)));
  return notebook.kept([fingerprint(panel.values), Object.keys(fits), draws, seed], async () => {
    const result = await compare(panel, { models, seed, threads: notebook.flags.threads });
    return { ...result, models: result.models.map(({ fit, ...scored }) => scored) };
  });
}

/** A path's value on its last day. */
const atEnd = ({ value, error }) => ({ value: value.at(-1), error: error.at(-1) });

/** The standard error of a log Bayes factor over the choice of days, were the days independent. */
const errorOverDays = ({ value }) =>
  value.length * standardError(value.map((total, day) => total - (value[day - 1] ?? 0)));

/** The columns that every table of log Bayes factors has. */
export const bayesFactors = ({ logBayesFactor, jointLogBayesFactor, wins }) => ({
  "log BF summed over series": withError(atEnd(logBayesFactor)),
  "s.e. over days": errorOverDays(logBayesFactor).toFixed(1),
  "series won": percent(wins.logScore.overall),
  "joint log BF": withError(atEnd(jointLogBayesFactor)),
});

/** The fit that one of several equal shares of the draws would have given. This reaches into the fit's internal end states. */
function shareOf(fit, part, parts) {
  const cut = (list) => list.slice((part * list.length) / parts, ((part + 1) * list.length) / parts);
  const each = (object, change) => Object.fromEntries(Object.entries(object).map(([key, one]) => [key, change(one)]));
  const cutDraws = (parameter) => ({ ...parameter, draws: cut(parameter.draws) });
  const own = cut(Int32Array.from(fit.series[0].parameters.mu.draws.keys()));
  const inside = fit.endStates.draws.map((draw) => draw >= own[0] && draw <= own.at(-1));
  const mine = (list) => (Array.isArray(list) ? list.map(mine) : list.filter((_, state) => inside[state]));
  const states = each(fit.endStates, mine);
  return {
    ...fit,
    series: fit.series.map((one) => ({ ...one, parameters: each(one.parameters, cutDraws) })),
    factors: fit.factors && { ...fit.factors, alpha: fit.factors.alpha.map(cutDraws) },
    endStates: { ...states, draws: states.draws.map((draw) => draw - own[0]) },
  };
}

const SHARES = 4;

/** By how many percent each of the paper's other scores is lower, and so better, for `model` than for `against`. */
function gains({ models }, { model, against }) {
  const [ours, theirs] = [model, against].map((name) => models.find((one) => one.name === name));
  const gain = (of) => 100 * (1 - of(ours) / of(theirs));
  const dailyMedian = ({ scores: { series } }) =>
    mean(series[0].returns, (_, day) => median(series, ({ intervalScore }) => intervalScore[day]));
  return {
    "interval score": gain(({ summary }) => summary.intervalScore),
    "its daily median": gain(dailyMedian),
    CRPS: gain(({ summary }) => summary.crps),
    RMSE: gain(({ summary }) => sum(summary.rmse)),
  };
}

/**
 * A row for each contrast with its gains in the other scores. The library gives Monte Carlo errors only for log scores, so
 * these come from scoring each share of the draws on its own, with its own seed. Where chains disagree, the shares' log Bayes
 * factors can all lie on one side of the pooled one, and then no error is to be trusted.
 */
export async function otherScores(notebook, panel, fits, whole, contrasts) {
  const repeats = [];
  for (const part of range(SHARES)) {
    const shares = Object.entries(fits).map(([name, fit]) => [name, shareOf(fit, part, SHARES)]);
    repeats.push(await compareFits(notebook, panel, Object.fromEntries(shares), `share ${part}`));
  }
  return contrasts.map((contrast) => {
    const others = repeats.map((repeat) => gains(repeat, contrast));
    const cells = Object.entries(gains(whole, contrast)).map(([score, value]) => [
      score,
      withError({ value, error: standardError(others.map((other) => other[score])) }),
    ]);
    const alone = repeats.map(({ contrasts }) => {
      const same = contrasts.find(({ model, against }) => model === contrast.model && against === contrast.against);
      return atEnd(same.logBayesFactor).value.toFixed(0);
    });
    const dailyWins = (score) => percent(mean(contrast.wins[score].byDay));
    return {
      comparison: `${contrast.model} against ${contrast.against}`,
      ...Object.fromEntries(cells),
      "returns won: interval, CRPS": `${dailyWins("intervalScore")}, ${dailyWins("crps")}`,
      "log BF of each quarter of the draws": alone.join(", "),
    };
  });
}

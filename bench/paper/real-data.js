// The paper's application, on any panel: do jumps, and jointly modelled jumps, forecast better?
import { mean, median, sum } from "d3-array";
import { bayesFactors, compareFits, defaultFit, openPanel, otherScores } from "./holdout.js";
import { convergence, percent, posterior, short, withError } from "./numbers.js";

const MODELS = ["sv", "svt", "svj", "factor"];

/** The mean width of the 95% band of h. */
const bandWidth = ({ volatility: { lower, upper } }) => mean(upper, (value, t) => 2 * Math.log(value / lower[t]));

/** The change from `base` in the mean over series of each parameter, and the share of series in which it rose. */
function changes(fit, base) {
  const rose = (of) => percent(mean(fit.series, (one, i) => +(of(one) > of(base.series[i]))));
  const cells = ["mu", "phi", "sigma"].map((name) => {
    const pairs = fit.series.map((one, i) => [one.parameters[name], base.series[i].parameters[name]]);
    const value = mean(pairs, ([ours, theirs]) => ours.mean - theirs.mean);
    const error = Math.sqrt(sum(pairs.flat(), ({ mcse }) => mcse ** 2)) / pairs.length;
    return [name, `${withError({ value, error })}; ${rose(({ parameters }) => parameters[name].mean)}`];
  });
  const width = ({ series }) => mean(series, bandWidth);
  return { ...Object.fromEntries(cells), "band width": `${short(width(fit) - width(base))}; ${rose(bandWidth)}` };
}

function describeFits(notebook, fits) {
  notebook.table(
    "The fits",
    Object.entries(fits).map(([model, fit]) => ({
      model,
      "chains × (warm-up + sweeps)": `${fit.settings.chains} × (${fit.settings.warmup} + ${fit.settings.draws * fit.settings.thin})`,
      "median jumps a series": median(fit.series, ({ parameters }) => parameters.jump_count?.mean)?.toFixed(0) ?? "",
      "median jump mean": median(fit.series, ({ parameters }) => parameters.jump_mean?.mean)?.toFixed(2) ?? "",
      "band width of h": short(mean(fit.series, bandWidth)),
      α: fit.factors?.alpha.map(posterior).join(", ") ?? "",
      ...convergence(fit),
    })),
  );
}

async function forecasts(notebook, { holdout, ...length }) {
  const { panel, sample } = openPanel(notebook, holdout);
  const fits = {};
  for (const model of MODELS) fits[model] = await defaultFit(notebook, sample, model, length);
  describeFits(notebook, fits);
  notebook.table(
    "The change from sv in the mean over series; the share of series in which it is a rise",
    MODELS.slice(1).map((model) => ({ model, ...changes(fits[model], fits.sv) })),
  );
  const result = await compareFits(notebook, panel, fits);
  const { contrasts } = result;
  const label = ({ model, against }) => `${model} against ${against}`;
  notebook.table(
    "Scores",
    result.models.map(({ name, summary }) => ({
      model: name,
      "log score": withError(summary.logScore),
      "interval score": summary.intervalScore.toFixed(3),
      CRPS: summary.crps.toFixed(4),
      RMSE: mean(summary.rmse).toFixed(3),
      "95% interval covers": percent(summary.coverage),
    })),
  );
  notebook.table(
    "Log Bayes factors",
    contrasts.map((contrast) => ({ comparison: label(contrast), ...bayesFactors(contrast) })),
  );
  notebook.table("Gains in the other scores, %", await otherScores(notebook, panel, fits, result, contrasts));
  for (const { kind, message } of result.warnings) if (kind !== "unconverged") notebook.say(`Warning: ${message}`);

  const paths = contrasts
    .filter(({ against }) => against === "sv")
    .flatMap(({ model, logBayesFactor: { value, error } }) =>
      Array.from(value, (total, day) => ({ model, day: day + 1, total, margin: 2 * error[day] })),
    );
  await notebook.figure("real-data", (Plot) => ({
    height: 260,
    marginTop: 30,
    marginRight: 60,
    marginBottom: 40,
    marginLeft: 50,
    x: { label: "day held out" },
    y: { label: "log Bayes factor against sv, summed over series", grid: true },
    color: { domain: MODELS.slice(1), range: ["#b45f06", "#1f5fa8", "#2a7f3f"] },
    marks: [
      Plot.ruleY([0]),
      Plot.areaY(paths, {
        x: "day",
        y1: ({ total, margin }) => total - margin,
        y2: ({ total, margin }) => total + margin,
        z: "model",
        fill: "model",
        fillOpacity: 0.2,
      }),
      Plot.line(paths, { x: "day", y: "total", stroke: "model" }),
      Plot.text(
        paths,
        Plot.selectLast({ x: "day", y: "total", fill: "model", text: "model", textAnchor: "start", dx: 5 }),
      ),
    ],
  }));
}

const PAPER_LENGTH = { holdout: 30, chains: 1, warmup: 100_000, draws: 1000, thin: 150 };
const QUICK_LENGTH = { holdout: 5, chains: 1, warmup: 100, draws: 100, thin: 1 };

export const realData = {
  sizes: {
    quick: QUICK_LENGTH,
    medium: { holdout: 30, chains: 4, warmup: 1000, draws: 1000, thin: 1 },
    paper: PAPER_LENGTH,
  },
  run: forecasts,
};

/** For the studies that fit one panel many times. */
export const REFIT_SIZES = {
  quick: QUICK_LENGTH,
  medium: { holdout: 30, chains: 1, warmup: 300, draws: 300, thin: 1 },
  paper: PAPER_LENGTH,
};

async function countFactors(notebook, { holdout, ...length }) {
  const { panel, sample } = openPanel(notebook, holdout);
  const fits = { "K = 2": await defaultFit(notebook, sample, "factor", length) };
  for (const factors of [1, 3])
    fits[`K = ${factors}`] = await notebook.fit(sample, { model: "factor", factors, ...length });
  describeFits(notebook, fits);
  const { contrasts } = await compareFits(notebook, panel, fits);
  notebook.table(
    "Against two factors",
    contrasts.filter(({ against }) => against === "K = 2").map((one) => ({ model: one.model, ...bayesFactors(one) })),
  );
}

export const factorCount = { sizes: REFIT_SIZES, run: countFactors };

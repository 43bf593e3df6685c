// What forecasting costs beside the fit, for the paper's panel: 571 series, 1,917 days, and 30 more days with 1,000 particles.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fit, forecast, saveFit, score, simulate } from "../dist/index.js";

const DAYS = 1917;
const LATER_DAYS = 30;
const DEFAULT_SWEEPS = 4 * 2000;

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - started) / 1000 };
}

const rowsOf = (panel, start, end) => ({
  ...panel,
  dates: panel.dates.slice(start, end),
  values: panel.values.map((values) => values.slice(start, end)),
  increments: panel.increments.map((increments) => increments.slice(start, end)),
});

/** The benchmark's data: the `sample` to fit, and the `later` days. */
export function panels(series = 571) {
  const { panel } = simulate({ model: "factor", series, days: DAYS + LATER_DAYS });
  return { sample: rowsOf(panel, 0, DAYS), later: rowsOf(panel, DAYS) };
}

/** The seconds of `voljump forecast --update` for one row, with all its reading and writing. */
async function commandSeconds(fitted, day, ...more) {
  const folder = mkdtempSync(join(tmpdir(), "voljump-bench-"));
  try {
    writeFileSync(join(folder, "fit.voljump"), saveFit(fitted));
    const row = day.values.map(([value]) => (Number.isNaN(value) ? "" : value));
    writeFileSync(join(folder, "day.csv"), `date,${day.names}\n${day.dates[0]},${row}\n`);
    const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
    const flags = ["--update", join(folder, "day.csv"), "--input", "log-returns", "--units", "percent", ...more];
    const { result, seconds } = await timed(() => spawnSync(process.execPath, [cli, "forecast", folder, ...flags]));
    if (result.status !== 0) throw new Error(String(result.stderr));
    return seconds;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * `made` is a factor fit of `panels().sample` with the seconds that it took on all cores: `{ fit, seconds }`. For other
 * data, add the 30 `later` days. Without it a short fit is made here. A short fit's time is scaled up by its sweeps.
 */
export async function rows(made) {
  const later = made?.later ?? panels(made?.fit.series.length).later;
  const short = made ? null : await timed(() => fit(panels().sample, { model: "factor", warmup: 250, draws: 250 }));
  const fitted = made?.fit ?? short.result;
  const { chains, warmup, draws, thin } = fitted.settings;
  const sweeps = chains * (warmup + draws * thin);
  const fitSeconds = ((made ?? short).seconds * DEFAULT_SWEEPS) / sweeps;
  const scaled = sweeps === DEFAULT_SWEEPS ? "" : `, scaled up from ${sweeps} of its ${DEFAULT_SWEEPS} sweeps`;
  const row = (measure, seconds, target) => ({
    measure: `${measure}, ${fitted.series.length} series, against the default fit's ${Math.round(fitSeconds)} s${scaled}`,
    value: `${seconds.toPrecision(3)} s, ${(seconds / fitSeconds).toPrecision(2)} of the fit`,
    target,
  });
  const seconds = async (work) => (await timed(work)).seconds;
  const { state } = await forecast(fitted, { update: rowsOf(later, 0, LATER_DAYS - 1), horizon: 1 });
  return [
    row("Score 30 days", await seconds(() => score(fitted, later)), "under 0.1"),
    row("Forecast 30 days ahead", await seconds(() => forecast(fitted, { horizon: 30 })), "under 0.1"),
    row("Score 30 days by AIS", await seconds(() => score(fitted, later, { method: "ais" })), "at most 1"),
    row(
      "Update by one day and forecast 10",
      await seconds(() => forecast(fitted, { state, update: rowsOf(later, LATER_DAYS - 1) })),
      "under 0.01",
    ),
    row(
      "The same as a command, with --no-report",
      await commandSeconds(fitted, rowsOf(later, 0, 1), "--no-report"),
      "under 0.01",
    ),
    row("The same as a command, with the report", await commandSeconds(fitted, rowsOf(later, 0, 1)), ""),
  ];
}

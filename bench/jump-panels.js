// Default fits of the paper's models on real panels, each in a process of its own: convergence, time and memory.
// `node bench/jump-panels.js '["europe", "factor", 2]'` runs one, here with the seed 2.
import { existsSync, readFileSync } from "node:fs";
import { fit, readPanel } from "../dist/index.js";
import { inOwnProcess, isOwnProcess, peakMemory, timed } from "./measure.js";

const [STOXX, SP500] = ["stoxx600-2014-2024.csv.gz", "sp500-2007-2014.csv.gz"];
const PANELS = {
  europe: { file: "europe-2007-2014.csv" },
  sp500: { file: SP500 },
  stoxx: { file: STOXX },
  "stoxx-2017-2020": { file: STOXX, from: "2017-04-01", to: "2020-03-31" },
  "stoxx-2021-2024": { file: STOXX, from: "2021-06-15", to: "2024-06-14" },
  "sp500-2011-2014": { file: SP500, from: "2011-06-11", to: "2014-06-11" },
};
const RUNS = [["europe", "svj"], ["sp500", "svj"], ...Object.keys(PANELS).map((name) => [name, "factor"])];
const pathOf = (name) => `../shared/data/${PANELS[name].file}`;

export async function rows() {
  return RUNS.map(([name, model]) => ({
    measure: `default \`${model}\` on ${name}`,
    value: existsSync(pathOf(name)) ? inOwnProcess(import.meta.url, [name, model]) : "not run: the file is absent",
    target: "97% converged; each α with R-hat 1.05, aim 400 effective draws",
  }));
}

if (isOwnProcess(import.meta.url)) {
  const [name, model, seed] = JSON.parse(process.argv[2]);
  const { from, to } = PANELS[name];
  const panel = readPanel(readFileSync(pathOf(name)), { from, to });
  const memory = peakMemory();
  const { result, cpu, wall } = await timed(() => fit(panel, { model, seed, onProgress: memory.look }));
  const { series, factors } = result;
  const converged = series.filter(({ parameters }) => Object.values(parameters).every(({ rhat }) => !(rhat > 1.05)));
  const line = [
    `${series.length} × ${panel.dates.length}`,
    `${converged.length} series converged (${((100 * converged.length) / series.length).toFixed(1)}%)`,
    ...(factors?.alpha ?? []).map(
      ({ mean, rhat, essBulk }) => `α ${mean.toFixed(2)}, R-hat ${rhat.toFixed(3)}, ESS ${Math.round(essBulk)}`,
    ),
    ...(factors?.modes ?? []).map(
      ({ alpha, starts, logWeight }) =>
        `${starts} starts at (${alpha.map((one) => one.toFixed(2)).join(", ")}), log weight ${Math.round(logWeight)}`,
    ),
    `${Math.round(cpu)} s of CPU, ${Math.round(wall)} on the clock, ${(memory.look() / 1e9).toFixed(2)} GB`,
  ];
  console.log(JSON.stringify(line.join("; ")));
}

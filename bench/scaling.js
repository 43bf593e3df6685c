// Time and memory of `factor` at ten times the days and ten times the series. Each fit has a process of its own, and its
// memory is that process's peak less what it held before it made the data.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { fit } from "../dist/index.js";
import { panelOf, timed, times } from "./measure.js";

const SCRIPT = fileURLToPath(import.meta.url);
const [SERIES, DAYS] = [50, 1500];

const costOf = (series, days) => JSON.parse(execFileSync(process.execPath, [SCRIPT, series, days]));

export async function rows() {
  const base = costOf(SERIES, DAYS);
  return [
    ["days", costOf(SERIES, 10 * DAYS)],
    ["series", costOf(10 * SERIES, DAYS)],
  ].map(([what, { cpu, bytes }]) => ({
    measure: `\`factor\`, from ${SERIES} × ${DAYS}: time and memory at ten times the ${what}`,
    value: `${times(cpu / base.cpu)} and ${times(bytes / base.bytes)}`,
    target: "at most 12×, aim 10×",
  }));
}

if (process.argv[1] === SCRIPT) {
  const options = { model: "factor", chains: 1, warmup: 150, draws: 150, threads: 1 };
  await fit(panelOf(10, 200), options);
  const before = process.memoryUsage.rss();
  const panel = panelOf(...process.argv.slice(2).map(Number));
  // The system's own peak would be the parent's, which a child inherits.
  let peak = 0;
  const onProgress = () => {
    peak = Math.max(peak, process.memoryUsage.rss());
  };
  const { cpu } = await timed(() => fit(panel, { ...options, onProgress }));
  console.log(JSON.stringify({ cpu, bytes: peak - before }));
}

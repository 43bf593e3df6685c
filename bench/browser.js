// Chromium's speed over Node's: the same bundle, data and fit on one thread, in turns.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { median } from "d3-array";
import { host, launch, visit } from "../test/browser.js";
import { chromiumPath } from "../test/needs.js";

const TURNS = 3;
const TARGET = "at least 0.8";
const CASES = [
  { model: "svj", series: 4, days: 1500, sweeps: 1000 },
  { model: "svj", series: 40, days: 1500, sweeps: 1000 },
  { model: "factor", series: 30, days: 1500, sweeps: 300 },
];

/** Runs as it stands in either place. The time includes starting the browser's worker, which weighs on a short fit: Node's thread is warm. */
async function secondsToFit({ bundle, model, series, days, sweeps }) {
  const { fit, simulate } = await import(bundle);
  const { panel } = simulate({ model, series, days });
  const start = performance.now();
  await fit(panel, { model, chains: 1, warmup: sweeps, draws: sweeps, threads: 1 });
  return (performance.now() - start) / 1000;
}

/** The same fit as the first of a new process, whose code starts as cold as that of the browser's worker. */
function secondsInFreshNode(job) {
  const script = `process.stdout.write(String(await (${secondsToFit})(${JSON.stringify(job)})))`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "--eval", script]));
}

/** The rows of the benchmark table. */
export async function rows() {
  const chromium = chromiumPath();
  if (!chromium) return [{ measure: "Chromium's speed over Node's", value: "no Chromium here", target: TARGET }];
  const dist = new URL("../dist/", import.meta.url);
  const site = await host(fileURLToPath(dist));
  const browser = await launch(chromium);
  try {
    const { page } = await visit(browser, site.url);
    const found = [];
    for (const one of CASES) {
      const job = { ...one, bundle: `${dist}index.js` };
      const turns = [];
      for (let turn = 0; turn < TURNS; turn++) {
        const [warm, fresh] = [await secondsToFit(job), secondsInFreshNode(job)];
        turns.push({ warm, fresh, inChromium: await page.evaluate(secondsToFit, { ...one, bundle: "/index.js" }) });
      }
      const speedOver = (node) => `${median(turns, (turn) => turn[node] / turn.inChromium).toFixed(2)}×`;
      found.push({
        measure: `Chromium's speed over Node's, ${one.model} on ${one.series} series × 1,500 days`,
        value: `${speedOver("warm")} (${speedOver("fresh")} over a new Node process)`,
        target: TARGET,
      });
    }
    return found;
  } finally {
    await browser.close();
    site.close();
  }
}

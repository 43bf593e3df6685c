// Chromium's speed over Node's: the same bundle, data and fit on one thread, in turns.
import { fileURLToPath } from "node:url";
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
      const ratios = [];
      for (let turn = 0; turn < TURNS; turn++) {
        const inNode = await secondsToFit({ ...one, bundle: `${dist}index.js` });
        ratios.push(inNode / (await page.evaluate(secondsToFit, { ...one, bundle: "/index.js" })));
      }
      found.push({
        measure: `Chromium's speed over Node's, ${one.model} on ${one.series} series × 1,500 days`,
        value: `${ratios.sort((a, b) => a - b)[TURNS >> 1].toFixed(2)}×`,
        target: TARGET,
      });
    }
    return found;
  } finally {
    await browser.close();
    site.close();
  }
}

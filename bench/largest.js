// What the largest panel costs to read, and to fit briefly and write out: node bench/largest.js
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sum } from "d3-array";
import { parquetWriteBuffer } from "hyparquet-writer";
import { readPanel } from "../dist/index.js";
import { openParquet } from "../dist/parquet.js";
import { wideTable } from "./internals.js";
import { inOwnProcess, timed } from "./measure.js";
import { randomWalks } from "./random-walks.js";

const [SERIES, DAYS, DIGITS] = [10_000, 4500, 9];
const SHORT_FIT = ["--model", "svj", "--chains", "1", "--warmup", "20", "--draws", "20", "--threads", "1"];

/** Each step has a process of its own, so that its peak memory is its own. */
const STEPS = {
  write(csv, parquet) {
    const { dates, names, prices } = randomWalks(SERIES, DAYS);
    writeFileSync(csv, wideTable(dates, names, prices, DIGITS)());
    const columnData = [{ name: "date", data: dates }, ...names.map((name, index) => ({ name, data: prices[index] }))];
    writeFileSync(parquet, new Uint8Array(parquetWriteBuffer({ columnData })));
  },
  read: async (name) => readPanel(await openParquet([{ name, content: readFileSync(name) }])),
};

const gigabytes = (bytes) => `${(bytes / 1e9).toPrecision(2)} GB`;

async function measure(folder) {
  const [csv, parquet, out] = ["prices.csv", "prices.parquet", "results"].map((name) => join(folder, name));
  inOwnProcess(import.meta.url, ["write", csv, parquet]);
  for (const [kind, path] of Object.entries({ CSV: csv, Parquet: parquet })) {
    const { wall, peak } = inOwnProcess(import.meta.url, ["read", path]);
    console.log(
      `Read ${gigabytes(statSync(path).size)} of ${kind}: ${Math.round(wall)} s, ${gigabytes(peak)} at the peak`,
    );
  }
  const command = [fileURLToPath(new URL("../dist/cli.js", import.meta.url)), "fit", csv, ...SHORT_FIT, "--out", out];
  const { wall } = await timed(() => execFileSync(process.execPath, [...command, "--quiet"]));
  const written = sum(readdirSync(out), (name) => statSync(join(out, name)).size);
  console.log(`voljump fit ${SHORT_FIT.join(" ")}: ${Math.round(wall)} s, ${gigabytes(written)} of results`);
}

if (process.argv[2]) {
  const [step, ...paths] = JSON.parse(process.argv[2]);
  const { wall } = await timed(() => STEPS[step](...paths));
  console.log(JSON.stringify({ wall, peak: 1024 * process.resourceUsage().maxRSS }));
} else {
  const folder = mkdtempSync(join(tmpdir(), "voljump-bench-"));
  await measure(folder).finally(() => rmSync(folder, { recursive: true }));
}

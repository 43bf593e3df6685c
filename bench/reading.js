// How fast a panel the size of the STOXX 600 is read, and whether time grows in step with the file.
import { gzipSync } from "node:zlib";
import seedrandom from "seedrandom";
import { readPanel } from "../dist/index.js";

const SERIES = 600;
const DAYS = 2728;

/** A gzipped wide CSV of random walks on weekdays, with six significant digits as real panels have. */
function pricesFile(series, days) {
  const random = seedrandom("reading");
  const prices = Array.from({ length: series }, () => 10 + 200 * random());
  const lines = [`date,${prices.map((_, index) => `S${index + 1}`)}`];
  for (let day = 0; day < days; day++) {
    const date = new Date(Date.UTC(2014, 0, 6 + day + 2 * Math.floor(day / 5))).toISOString().slice(0, 10);
    for (let index = 0; index < series; index++) prices[index] *= Math.exp(0.06 * (random() - 0.5));
    lines.push(`${date},${prices.map((price) => price.toPrecision(6))}`);
  }
  return gzipSync(lines.join("\n"));
}

/** The median of three readings, in seconds. */
function secondsToRead(bytes) {
  const times = [0, 1, 2].map(() => {
    const start = performance.now();
    readPanel(bytes);
    return (performance.now() - start) / 1000;
  });
  return times.sort((a, b) => a - b)[1];
}

/** The rows of the benchmark table. */
export async function rows() {
  const whole = secondsToRead(pricesFile(SERIES, DAYS));
  const quarter = secondsToRead(pricesFile(SERIES, DAYS / 4));
  return [
    { measure: "Read 600 series × 2,728 days from gzipped CSV", value: `${whole.toFixed(2)} s`, target: "under 2 s" },
    { measure: "Reading time for four times the rows", value: `${(whole / quarter).toFixed(1)}×`, target: "about 4×" },
  ];
}

// How fast a panel the size of the STOXX 600 is read, and whether time grows in step with the file.
import { gzipSync } from "node:zlib";
import { readPanel } from "../dist/index.js";
import { wideTable } from "./internals.js";
import { randomWalks } from "./random-walks.js";

const SERIES = 600;
const DAYS = 2728;

/** Gzipped, and with six significant digits, as real panels are. */
function pricesFile(series, days) {
  const { dates, names, prices } = randomWalks(series, days);
  return gzipSync(wideTable(dates, names, prices, 6)());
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

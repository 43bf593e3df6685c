// What the study needs of the source beyond the public API, bundled on the spot since Node cannot import TypeScript.
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";

const SOURCES = [
  "evaluate/baselines/garch",
  "evaluate/baselines/scores",
  "evaluate/daily",
  "evaluate/sample",
  "kernel/kernel",
  "kernel/random",
  "parts/log-gamma",
  "panel/slice",
  "panel/typical",
  "parts/student/tails",
  "portfolio/holdings",
];
const outfile = "dist/bench/study.js";
const contents = SOURCES.map((name) => `export * from "./src/${name}.ts";`).join("\n");
buildSync({ stdin: { contents, resolveDir: "." }, bundle: true, format: "esm", outfile, logLevel: "warning" });

export default await import(pathToFileURL(outfile).href);

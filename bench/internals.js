// What the benchmark needs of the source beyond the public API, bundled on the spot since Node cannot import TypeScript.
import { build } from "esbuild";

const contents = `
  export { wideTable } from "./src/panel/csv.ts";
  export { observe } from "./src/panel/stale.ts";
  export { selectSeries, sliceRows } from "./src/panel/slice.ts";
  export { Kernel } from "./src/kernel/kernel.ts";
  export { Random } from "./src/kernel/random.ts";
  export { Chain } from "./src/mcmc/chain.ts";
  export { seriesData } from "./src/mcmc/prepare.ts";
  export { resolveSettings } from "./src/model/settings.ts";
  export { summarise } from "./src/posterior/diagnostics.ts";
  export * as plain from "./test/assembly/plain.ts";`;
const outfile = "dist/bench/internals.js";
await build({ stdin: { contents, resolveDir: "." }, bundle: true, format: "esm", outfile, logLevel: "warning" });

export const {
  wideTable,
  observe,
  selectSeries,
  sliceRows,
  Kernel,
  Random,
  Chain,
  seriesData,
  resolveSettings,
  summarise,
  plain,
} = await import(`../${outfile}`);

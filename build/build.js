// Builds dist/. With --quick it leaves out the type declarations; with --profile the kernels keep their names.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { build } from "esbuild";
import { compileKernels } from "./kernels.js";

const common = { bundle: true, format: "esm", target: "es2022", minify: true, logLevel: "warning" };

/** Makes the text that `expression` gives importable as `#inline/NAME`, so that no bundle has to find a second file. */
function inline(name, expression, imports = "") {
  writeFileSync(`dist/inline/${name}.js`, `${imports}export default ${expression};\n`);
}

/** Bundles an entry point as a classic script and gives its text. */
async function script(entry) {
  const { outputFiles } = await build({ ...common, entryPoints: [entry], format: "iife", write: false });
  return outputFiles[0].text;
}

/** Takes InputError from the core bundle, so that `instanceof` holds across entry points. */
const coreErrors = {
  name: "core-errors",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\.?\/errors\.js$/ }, ({ importer }) =>
      importer.includes("node_modules") ? undefined : { path: "./index.js", external: true },
    ),
};

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist/inline", { recursive: true });
const binary = await compileKernels(process.argv.includes("--profile"));
const kernels = Buffer.from(deflateRawSync(binary, { level: 9 })).toString("base64");
inline("kernels", JSON.stringify(kernels));
// The worker's text takes the kernels from the bundle's own copy.
const workerParts = (await script("src/worker.ts")).split(kernels);
inline("worker", `${JSON.stringify(workerParts)}.join(kernels)`, 'import kernels from "./kernels.js";\n');

await build({ ...common, entryPoints: ["src/index.ts"], outfile: "dist/index.js" });
await build({ ...common, entryPoints: ["src/xlsx.ts"], outfile: "dist/xlsx.js", plugins: [coreErrors] });
await build({
  ...common,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/cli.js",
  platform: "node",
  minify: false,
  banner: {
    js: '#!/usr/bin/env node\nconst require = process.getBuiltinModule("node:module").createRequire(import.meta.url);',
  },
});
chmodSync("dist/cli.js", 0o755);

if (!process.argv.includes("--quick")) {
  const tsc = ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, tsc, { stdio: "inherit" });
}

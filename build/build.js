// Builds dist/. With --quick it leaves out the type declarations and the last shrinking; with --profile the kernels keep their names.

import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { deflateRawSync } from "node:zlib";
import { build } from "esbuild";
import { minify } from "terser";
import { compileKernels } from "./kernels.js";
import { notices, thirdPartyNotices } from "./notices.js";
import { findKernels, writeSignatures } from "./signatures.js";

const common = { bundle: true, format: "esm", target: "es2022", minify: true, logLevel: "warning", metafile: true };
const metafiles = [];

/** Bundles an entry point. With `write: false` it gives the text. */
async function bundle(entry, options) {
  const { metafile, outputFiles } = await build({ ...common, entryPoints: [entry], ...options });
  metafiles.push(metafile);
  return outputFiles?.[0].text;
}

/** Makes the text that `expression` gives importable as `#inline/NAME`, so that no bundle has to find a second file. */
function inline(name, expression, imports = "") {
  writeFileSync(`dist/inline/${name}.js`, `${imports}export default ${expression};\n`);
}

const quick = process.argv.includes("--quick");

/**
 * Terser packs about 4% better than esbuild, which the core bundle's limit needs. It moves no function into its caller, which could
 * slow a loop. Lines are kept short, since Node prints the whole line of an uncaught error.
 */
const TERSER = { compress: { inline: false, reduce_funcs: false }, format: { max_line_len: 2000 } };
const shrunk = async (text, module) => (quick ? text : (await minify(text, { ...TERSER, module })).code);

const script = (entry) => bundle(entry, { format: "iife", write: false });

/** Leaves the library's entry points to their own bundles, and takes InputError from the core, so that `instanceof` holds. */
const sharedCore = {
  name: "shared-core",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^(\.\.?\/)+(errors|index|xlsx)\.js$/ }, ({ path, resolveDir }) => {
      const name = { "errors.js": "index.js", "index.js": "index.js", "xlsx.js": "xlsx.js" }[
        relative("src", join(resolveDir, path))
      ];
      return name && { path: `./${name}`, external: true };
    }),
};

/** The command is loaded only once Node's version has been checked. */
const commandApart = {
  name: "command-apart",
  setup: (bundler) => bundler.onResolve({ filter: /^\.\/main\.js$/ }, () => ({ path: "./command.js", external: true })),
};

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist/inline", { recursive: true });
inline("version", JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version));
const found = findKernels();
writeSignatures(found);
const binary = await compileKernels(found, process.argv.includes("--profile"));
const kernels = Buffer.from(deflateRawSync(binary, { level: 9, memLevel: 6 })).toString("base64");
inline("kernels", JSON.stringify(kernels));
// The worker's text takes the kernels from the bundle's own copy.
const workerParts = (await shrunk(await script("src/worker.ts"), false)).split(kernels);
inline("worker", `${JSON.stringify(workerParts)}.join(kernels)`, 'import kernels from "./kernels.js";\n');

const viewer = await script("src/report/viewer.ts");
if (/<\/script|<!--/i.test(viewer)) throw new Error("The report's script holds text that would end its element.");
inline("report-viewer", JSON.stringify(viewer));
const viewerNotices = notices(
  "The script of this report carries code from these packages, under these licences.",
  metafiles.slice(-1),
);
if (/<\/script|<!--/i.test(viewerNotices))
  throw new Error("The report's licences hold text that would end their element.");
inline("report-notices", JSON.stringify(viewerNotices));
inline("report-style", JSON.stringify(await bundle("src/report/style.css", { write: false })));

writeFileSync("dist/index.js", await shrunk(await bundle("src/index.ts", { write: false }), true));
await bundle("src/xlsx.ts", { outfile: "dist/xlsx.js", plugins: [sharedCore] });
await bundle("src/parquet.ts", { outfile: "dist/parquet.js", plugins: [sharedCore] });
await bundle("src/report/index.ts", { outfile: "dist/report.js", plugins: [sharedCore] });
await bundle("src/web/page-worker.ts", { outdir: "dist/page", plugins: [sharedCore] });
await bundle("src/web/page.ts", { outdir: "dist/page" });
await bundle("src/web/page.css", { outdir: "dist/page" });
copyFileSync("src/web/index.html", "dist/page/index.html");
await bundle("src/cli/main.ts", {
  outfile: "dist/command.js",
  platform: "node",
  minify: false,
  banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
});
await bundle("src/cli/launch.ts", {
  outfile: "dist/cli.js",
  target: "es2020",
  banner: { js: "#!/usr/bin/env node" },
  plugins: [commandApart],
});
chmodSync("dist/cli.js", 0o755);
writeFileSync("dist/third-party-notices.txt", thirdPartyNotices(metafiles));

if (!quick) await (await import("./types.js")).writeTypes();

import { existsSync, readFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { POOL_END, tuneForV8 } from "./tune.js";

/** The module that exports every kernel. It exists only in the build. */
const ENTRY = "assembly/index.ts";

/** Compiles the kernels to WebAssembly. They use standard SIMD only, and no runtime: the bridge owns the memory. */
export async function compileKernels(kernels, withNames) {
  const entry = kernels.map(({ name, module }) => `export { ${name} } from "./${module}";`).join("\n");
  const source = (name) => (name === ENTRY ? entry : existsSync(name) ? readFileSync(name, "utf8") : null);
  let binary;
  const flags = `-O3 --noAssert --runtime stub --enable simd --importMemory --memoryBase ${POOL_END} --use abort= --debug`;
  const { error, stderr } = await asc.main([ENTRY, "--outFile", "kernels.wasm", ...flags.split(" ")], {
    readFile: (name) => source(name)?.replace(/^\/\/ @inline\r?$/gm, "@inline") ?? null,
    writeFile: (name, contents) => {
      if (name === "kernels.wasm") binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  return tuneForV8(binary, withNames);
}

import { existsSync, readFileSync } from "node:fs";
import asc from "assemblyscript/asc";

/** Compiles the kernels to WebAssembly. They use standard SIMD only, and no runtime: the bridge owns the memory. */
export async function compileKernels(withNames) {
  let binary;
  const flags = `-O3 --noAssert --runtime stub --enable simd --importMemory --use abort=${withNames ? " --debug" : ""}`;
  const { error, stderr } = await asc.main(["assembly/index.ts", "--outFile", "kernels.wasm", ...flags.split(" ")], {
    readFile: (name) => (existsSync(name) ? readFileSync(name, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null),
    writeFile: (name, contents) => {
      if (name === "kernels.wasm") binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  return binary;
}

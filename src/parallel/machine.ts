import { nodeModule } from "./tasks.js";

/** The number of cores this machine offers. */
export function coreCount(): number {
  return nodeModule?.("node:os").availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** The bytes of memory that this process may use. Browsers tell little, so 8 GB is assumed there. */
export function memoryLimit(): number {
  return nodeModule ? Math.min(nodeModule("node:os").totalmem(), process.constrainedMemory() || Infinity) : 8e9;
}

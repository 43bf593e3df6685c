import { instantiateSync } from "@assemblyscript/loader";
import { inflateSync } from "fflate";
import encoded from "#inline/kernels";
import type { ForecastFunctions } from "./forecast-functions.js";
import type { IntensityFunctions } from "./intensity-functions.js";
import type { JumpFunctions } from "./jump-functions.js";
import type { MathsFunctions } from "./maths-functions.js";
import { Arena } from "./memory.js";
import type { PathFunctions } from "./path-functions.js";

/** Every function that `assembly/index.ts` exports. */
export type KernelFunctions = MathsFunctions & PathFunctions & JumpFunctions & IntensityFunctions & ForecastFunctions;

let compiled: WebAssembly.Module | undefined;
const spare: Kernel[] = [];

/** The one bridge to WebAssembly: an instance's functions, and the memory that they work on. */
export class Kernel extends Arena {
  private constructor(
    memory: WebAssembly.Memory,
    start: number,
    readonly call: KernelFunctions,
  ) {
    super(memory, start);
  }

  /** An instance with empty memory, for one job. */
  static acquire(): Kernel {
    return spare.pop() ?? Kernel.instantiate();
  }

  private static instantiate(): Kernel {
    compiled ??= new WebAssembly.Module(inflateSync(Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0))));
    const memory = new WebAssembly.Memory({ initial: 4 });
    const { exports } = instantiateSync(compiled, { env: { memory } }).instance;
    const start = 16 * Math.ceil((exports.heapStart as () => number)() / 16);
    return new Kernel(memory, start, { ...exports } as unknown as KernelFunctions);
  }

  /** Hands the instance to the thread's next job, which then needs no new memory. Its arrays are void. */
  release(): void {
    this.clear();
    spare.push(this);
  }
}

import { existsSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import type { CheckpointStore } from "../mcmc/checkpoints.js";
import { onPath } from "./input.js";
import { writeFiles } from "./output.js";

/** The checkpoints of a fit, as files in `checkpoint/` of its output folder. */
export class CheckpointFolder implements CheckpointStore {
  private readonly folder: string;

  /** Unless it is to `resume`, it reads nothing, and clears out an earlier run's checkpoints when it first writes. */
  constructor(
    output: string,
    private resume: boolean,
  ) {
    this.folder = join(output, "checkpoint");
  }

  get exists(): boolean {
    return existsSync(this.folder);
  }

  async get(name: string): Promise<Uint8Array | undefined> {
    const path = join(this.folder, name);
    return this.resume && existsSync(path) ? onPath("read", path, () => readFile(path)) : undefined;
  }

  async set(name: string, bytes: Uint8Array): Promise<void> {
    if (!this.resume) await this.remove();
    this.resume = true;
    await writeFiles(this.folder, [[name, () => bytes]]);
  }

  remove(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }
}

import { existsSync } from "node:fs";
import { readdir, rm, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../errors.js";
import type { CheckpointStore } from "../mcmc/checkpoints.js";
import { isContainer, isPartial, onPath, readWhole, replaceFile } from "./disk.js";

/** The checkpoints of a run, as files in `checkpoint/` of its output folder. Any other files there are left alone. */
export class CheckpointFolder implements CheckpointStore {
  private readonly folder: string;

  /** Unless it is to `resume`, it reads nothing, and clears out an earlier run's checkpoints when it first writes. */
  constructor(
    output: string,
    private resume: boolean,
  ) {
    this.folder = join(output, "checkpoint");
  }

  private async files(): Promise<string[]> {
    const paths: string[] = [];
    for (const name of await readdir(this.folder).catch(() => [])) {
      const path = join(this.folder, name);
      if (isPartial(name) || (await isContainer(path))) paths.push(path);
    }
    return paths;
  }

  async exists(): Promise<boolean> {
    return (await this.files()).length > 0;
  }

  async get(name: string): Promise<Uint8Array | undefined> {
    const path = join(this.folder, name);
    return this.resume && existsSync(path) ? readWhole(path) : undefined;
  }

  async set(name: string, bytes: Uint8Array): Promise<void> {
    if (!this.resume) await this.remove();
    this.resume = true;
    await replaceFile(join(this.folder, name), bytes);
  }

  async remove(): Promise<void> {
    const files = await this.files();
    for (const path of files) await onPath("remove", path, () => rm(path, { force: true }));
    // This fails, as it should, if the folder holds anything else.
    if (files.length > 0) await rmdir(this.folder).catch(() => {});
  }

  /** Runs `work`. If that finds another run's checkpoints here and `force` allows it, it starts again without them. */
  async orAfresh<Result>(force: boolean | undefined, work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (!(force && this.resume && error instanceof InputError && error.code === "mismatch")) throw error;
      this.resume = false;
      return work();
    }
  }
}

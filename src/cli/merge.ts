import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { joinShards, openShard } from "../evaluate/backtest.js";
import { SAVED_FIT } from "../posterior/save.js";
import { BACKTEST_FILES, presentBacktest, SAVED_SHARD } from "./backtest.js";
import { CheckpointFolder } from "./checkpoint-folder.js";
import { onPath, statOf } from "./disk.js";
import { openSaved } from "./fit-files.js";
import { quietOption } from "./options.js";
import { checkOutput } from "./output.js";

interface Flags {
  readonly out: string;
  readonly force?: boolean;
  readonly quiet?: boolean;
}

/** The finished shards in a folder or just below it. A file stands for itself. */
async function shardFiles(path: string): Promise<string[]> {
  if (!(await statOf(path)).isDirectory()) return [path];
  const names = await onPath("read", path, () => readdir(path));
  return [".", ...names.sort()].map((name) => join(path, name, SAVED_SHARD)).filter((file) => existsSync(file));
}

async function run(folders: string[], flags: Flags): Promise<void> {
  await checkOutput(flags.out, [...BACKTEST_FILES, SAVED_FIT], flags.force);
  const files = (await Promise.all(folders.map(shardFiles))).flat();
  if (files.length === 0)
    throw new InputError(
      `There is no finished shard in ${folders.join(", ")}. Give the --out folders of voljump backtest --shard.`,
      "too-little-data",
    );
  const shards = [];
  for (const file of files) shards.push(await openSaved(file, openShard));
  await presentBacktest(await joinShards(shards, new CheckpointFolder(flags.out, !flags.force)), flags);
}

export function addMergeCommand(program: Command): void {
  program
    .command("merge")
    .description("join the shards of a backtest into the results of an unsharded run")
    .argument("<folders...>", "the --out folders of the shards")
    .requiredOption("--out <folder>", "where to write the results")
    .option("--force", "replace earlier results")
    .addOption(quietOption())
    .action(run);
}

// Each output folder has a record of the files that voljump wrote there, so that it never replaces or removes another.
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { checksumOfFile, isContainer, onPath, replaceFile } from "./disk.js";
import { writerByContent } from "./unrecorded.js";

const RECORD = ".voljump-files";

export interface Entry {
  /** The kind of result that the file is part of: a command's name, `report`, `update`, or `other`. */
  readonly writer: string;
  /** Absent for a saved fit and its like, which carry their own. */
  readonly checksum?: number;
}

/** The files of a folder that voljump wrote, by name. */
export type FileRecord = Map<string, Entry>;

/** Saved files are known by their first bytes, wherever they were copied from. */
const SAVED_WRITERS = new Map([
  ["fit.voljump", "fit"],
  ["update.voljump", "update"],
  ["shard.voljump", "backtest"],
  ["report.voljump", "report"],
]);

export const entryFor = (name: string, writer: string, checksum: number): Entry =>
  name.endsWith(".voljump") ? { writer } : { writer, checksum };

/** Null if there is none, or it is damaged. */
async function storedRecord(folder: string): Promise<FileRecord | null> {
  try {
    const entries = Object.entries<Entry>(JSON.parse(await readFile(join(folder, RECORD), "utf8")));
    return entries.every(([, { writer }]) => typeof writer === "string") ? new Map(entries) : null;
  } catch {
    return null;
  }
}

/** It names only files that are in the folder. */
export async function readRecord(folder: string): Promise<FileRecord> {
  const record: FileRecord = new Map();
  if (!existsSync(folder)) return record;
  const stored = await storedRecord(folder);
  for (const name of await onPath("read", folder, () => readdir(folder))) {
    const path = join(folder, name);
    const [entry, saver] = [stored?.get(name), SAVED_WRITERS.get(name)];
    if (entry) record.set(name, entry);
    else if (saver && (await isContainer(path))) record.set(name, { writer: saver });
    else if (!stored) {
      const writer = await writerByContent(folder, name);
      if (writer) record.set(name, entryFor(name, writer, await checksumOfFile(path)));
    }
  }
  return record;
}

export async function writeRecord(folder: string, record: FileRecord): Promise<void> {
  const sorted = Object.fromEntries([...record].sort(([a], [b]) => (a < b ? -1 : 1)));
  await replaceFile(join(folder, RECORD), `${JSON.stringify(sorted, null, 1)}\n`);
}

/** Whether a file differs from what voljump wrote. */
export const isChanged = async (path: string, { checksum }: Entry): Promise<boolean> =>
  checksum !== undefined && checksum !== (await checksumOfFile(path).catch(() => null));

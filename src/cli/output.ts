import { constants, existsSync, lstatSync } from "node:fs";
import { access, rename, rm, stat } from "node:fs/promises";
import { dirname, join, parse, resolve } from "node:path";
import { InputError } from "../errors.js";
import { blocksOf, type Content, onPath, partialPath, writeToDisk } from "./disk.js";
import { type Entry, entryFor, type FileRecord, isChanged, readRecord, writeRecord } from "./record.js";
import { warn } from "./terminal.js";

/** Makes a file. A table also gives its text in `pieces`, and is then written so. */
export type Maker = (() => Content) & { readonly pieces?: () => Content };

/** Files by name. Each is made only when its turn comes, so that they are never all in memory. */
export type Files = Iterable<readonly [name: string, make: Maker]>;

const isThere = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

function refuseForeign(folder: string, names: readonly string[], record: FileRecord): void {
  const foreign = names.find((name) => !record.has(name) && isThere(join(folder, name)));
  if (foreign !== undefined)
    throw new InputError(
      `${join(folder, foreign)} is in the way, and voljump replaces only what it wrote itself. Move that file, or choose another --out.`,
      "output-exists",
    );
}

/**
 * Refuses, before any work, a folder that cannot be written or that holds any of the `results`, unless that is forced or
 * they are from one of the `replaceable` writers.
 */
export async function checkOutput(
  folder: string,
  results: readonly string[],
  force: boolean | undefined,
  replaceable: readonly string[] = [],
): Promise<void> {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!(await stat(existing)).isDirectory())
    throw new InputError(`${existing} is a file, and --out needs a folder. Choose another.`, "no-access");
  await onPath("write to", folder, () => access(existing, constants.W_OK));
  if (force) return;
  const record = await readRecord(folder);
  const found = results.find((name) => record.has(name) && !replaceable.includes(record.get(name)?.writer ?? ""));
  if (found)
    throw new InputError(
      `${folder} already holds results (${found}). Choose another --out, or add --force to replace them.`,
      "output-exists",
    );
}

/** Refuses, before any work, a folder in which a file that is sure to be written would take the place of a user's own. */
export async function checkFree(folder: string, names: readonly string[]): Promise<void> {
  refuseForeign(folder, names, await readRecord(folder));
}

/** Gives a result that the user has changed another name, to make room for the new one. */
async function setAside(path: string): Promise<void> {
  const { dir, name, ext } = parse(path);
  let aside = join(dir, `${name}.edited${ext}`);
  for (let count = 2; isThere(aside); count++) aside = join(dir, `${name}.edited-${count}${ext}`);
  await onPath("rename", path, () => rename(path, aside));
  warn(`${path} was changed after voljump wrote it, and is kept as ${aside}.`);
}

/**
 * Writes all files under temporary names, and only then gives them their own, so that a failure leaves earlier results as
 * they were. They are recorded as this `writer`'s. Recorded files that are `outdated`, and unchanged, are removed.
 */
export async function writeResults(
  folder: string,
  writer: string,
  given: Files,
  outdated: (writer: string, name: string) => boolean = () => false,
): Promise<void> {
  const files = new Map(given);
  const record = await readRecord(folder);
  refuseForeign(folder, [...files.keys()], record);
  const written = new Map<string, Entry>();
  try {
    for (const [name, make] of files) {
      const path = join(folder, name);
      const sum = await onPath("write", path, () => writeToDisk(partialPath(path), make.pieces?.() ?? make()));
      written.set(name, entryFor(name, writer, sum));
    }
    for (const [name, entry] of record) {
      const path = join(folder, name);
      if (!files.has(name) && !outdated(entry.writer, name)) continue;
      const changed = await isChanged(path, entry);
      if (files.has(name)) {
        if (changed && (await isChanged(path, written.get(name) as Entry))) await setAside(path);
      } else if (changed) warn(`${path} is from an earlier run. It was changed since, and so is not removed.`);
      else {
        await onPath("remove", path, () => rm(path, { force: true }));
        record.delete(name);
      }
    }
    // The record comes first: if the process dies here, no file of voljump's passes for a user's.
    await writeRecord(folder, new Map([...record, ...written]));
    for (const path of Array.from(files.keys(), (name) => join(folder, name)))
      await onPath("write", path, () => rename(partialPath(path), path));
  } catch (error) {
    await Promise.allSettled([...files.keys()].map((name) => rm(partialPath(join(folder, name)), { force: true })));
    throw error;
  }
}

/** `writeResults` for files that belong to no fit or forecast. Those of the `outdated` names that are not written again go. */
export const writeFiles = (folder: string, files: Files, outdated: readonly string[] = []): Promise<void> =>
  writeResults(folder, "other", files, (writer, name) => writer === "other" && outdated.includes(name));

/** Writes to standard output, whatever the size. */
export async function printPieces(content: Content): Promise<void> {
  // A failed write is reported to its callback, and as an event too.
  process.stdout.on("error", () => {});
  for (const block of blocksOf(content)) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
      process.stdout.write(block, done),
    );
    // A reader that stops early, such as `head`, is no failure.
    if (error?.code === "EPIPE") return;
    if (error) await onPath("write to", "standard output", () => Promise.reject(error));
  }
}

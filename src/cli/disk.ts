// Files read and written in pieces. Node takes at most 2 GiB in one call, and V8 about 500 MB in one string.
import { createReadStream, type Stats } from "node:fs";
import { mkdir, open, rename, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../errors.js";
import { checksum } from "../storage/checksum.js";
import { MAGIC } from "../storage/container.js";
import { allocate, type Pieces } from "../storage/pieces.js";

type Piece = string | Uint8Array;
export type Content = Piece | Iterable<Piece>;

const BLOCK_BYTES = 2 ** 22;
const PARTIAL = ".voljump-partial";

/** Runs a file operation, and turns its failure into a message about the path. */
export async function onPath<T>(verb: string, path: string, operation: () => Promise<T>): Promise<T> {
  try {
    return await operation();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code || error instanceof InputError) throw error;
    throw new InputError(`Cannot ${verb} ${path}: ${/^\w+: ([^,]+)/.exec(message)?.[1] ?? message}.`, "no-access");
  }
}

export const statOf = (path: string): Promise<Stats> => onPath("read", path, () => stat(path));

/** Where a file is written before it gets its own name, so that no reader sees half of it. */
export const partialPath = (path: string): string => join(dirname(path), `.${basename(path)}${PARTIAL}`);
export const isPartial = (name: string): boolean => name.endsWith(PARTIAL);

/** The content in blocks of a few megabytes, however it was cut. */
export function* blocksOf(content: Content): Generator<Uint8Array> {
  let waiting: Uint8Array[] = [];
  let size = 0;
  for (const piece of typeof content === "string" || ArrayBuffer.isView(content) ? [content] : content) {
    const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    for (let at = 0; at < bytes.length; at += BLOCK_BYTES) {
      waiting.push(bytes.subarray(at, at + BLOCK_BYTES));
      size += waiting[waiting.length - 1].length;
      if (size < BLOCK_BYTES) continue;
      yield Buffer.concat(waiting);
      [waiting, size] = [[], 0];
    }
  }
  if (size > 0) yield Buffer.concat(waiting);
}

/** Writes a file through to the disk, and gives its checksum. */
export async function writeToDisk(path: string, content: Content): Promise<number> {
  await mkdir(dirname(path), { recursive: true });
  const file = await open(path, "w");
  try {
    let sum = 0;
    for (const block of blocksOf(content)) {
      await file.writeFile(block);
      sum = checksum(block, sum);
    }
    await file.sync();
    return sum;
  } finally {
    await file.close();
  }
}

/** Writes a file under its `partialPath`, and then gives it its own name. */
export const replaceFile = (path: string, content: Content): Promise<void> =>
  onPath("write", path, async () => {
    await writeToDisk(partialPath(path), content);
    await rename(partialPath(path), path);
  });

function eachBlock(path: string, take: (block: Uint8Array) => void, length = Infinity): Promise<void> {
  return onPath("read", path, async () => {
    const highWaterMark = Math.min(BLOCK_BYTES, length);
    for await (const block of createReadStream(path, { highWaterMark, end: length - 1 })) take(block);
  });
}

export async function readPieces(path: string, length?: number): Promise<Pieces> {
  const pieces: Uint8Array[] = [];
  await eachBlock(path, (block) => pieces.push(block), length);
  return pieces;
}

/** A file in one array, in shared memory: a checkpoint of gigabytes then reaches its worker without being copied. */
export async function readWhole(path: string): Promise<Uint8Array> {
  const { size } = await statOf(path);
  const bytes = allocate("file", size, (length) => new Uint8Array(new SharedArrayBuffer(length)));
  let at = 0;
  await eachBlock(path, (block) => {
    bytes.set(block, at);
    at += block.length;
  });
  return bytes;
}

export async function checksumOfFile(path: string): Promise<number> {
  let sum = 0;
  await eachBlock(path, (block) => {
    sum = checksum(block, sum);
  });
  return sum;
}

/** The first bytes of a file as text, or nothing if it is no file that can be read. */
export async function startOf(path: string, length: number): Promise<string> {
  const isFile = (await stat(path).catch(() => null))?.isFile();
  return isFile ? Buffer.concat(await readPieces(path, length).catch(() => [])).toString() : "";
}

export const isContainer = async (path: string): Promise<boolean> => (await startOf(path, MAGIC.length)) === MAGIC;

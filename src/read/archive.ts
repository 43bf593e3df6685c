// Gzip and zip. Their checksums are tested here: fflate tests none, and a flipped bit can unpack to plausible digits.
import { Gunzip, unzipSync } from "fflate";
import { InputError } from "../errors.js";
import { checkSize } from "../panel/limits.js";
import { crc32 } from "./crc32.js";

/** Packed bytes are fed in pieces this small, so that the limit is noticed before much more has been unpacked. */
const PIECE = 1 << 14;

const OTHER_METHODS: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};

const startsWith = (bytes: Uint8Array, ...magic: number[]): boolean => magic.every((byte, i) => bytes[i] === byte);
export const isGzip = (bytes: Uint8Array): boolean => startsWith(bytes, 0x1f, 0x8b);
export const isParquet = (bytes: Uint8Array): boolean =>
  startsWith(bytes, 0x50, 0x41, 0x52, 0x31) &&
  bytes.subarray(4, 8).some((byte) => byte < 9 || (byte > 13 && byte < 32));
export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, 0x50, 0x4b, 3, 4);

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function unpacking<T>(format: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The ${format} file is damaged or cut short. Fetch or pack it again.`, {
      code: "unreadable-file",
      cause: error,
    });
  }
}

/** Unpacks gzip. `used` is the number of bytes that already count towards the limit. */
export function gunzip(packed: Uint8Array, used: number): Uint8Array {
  return unpacking("gzip", () => {
    const pieces: Uint8Array[] = [];
    let size = 0;
    let member = { crc: 0, size: 0 };
    const view = viewOf(packed);
    const endsMember = (end: number): boolean =>
      view.getUint32(end - 8, true) === member.crc && view.getUint32(end - 4, true) === member.size;
    const stream = new Gunzip((piece) => {
      size += piece.length;
      checkSize(used + size);
      member = { crc: crc32(piece, member.crc), size: member.size + piece.length };
      pieces.push(piece);
    });
    stream.onmember = (end) => {
      if (!endsMember(end)) throw new Error("wrong checksum");
      member = { crc: 0, size: 0 };
    };
    try {
      for (let at = 0; at < packed.length; at += PIECE) {
        stream.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
      }
    } catch (error) {
      // What follows a whole member may be no member. The checksum below tells.
      if (error instanceof InputError || member.size === 0) throw error;
    }
    let end = packed.length;
    while (!endsMember(end)) if (--end < 18) throw new Error("wrong checksum");
    // Tapes and some servers fill the last block with zeros.
    if (packed.subarray(end).some(Boolean)) {
      throw new InputError(
        `The gzip data are followed by ${packed.length - end} bytes that are no gzip. Fetch or pack the file again.`,
        "unreadable-file",
      );
    }
    const bytes = new Uint8Array(size);
    for (const piece of pieces.reverse()) {
      size -= piece.length;
      bytes.set(piece, size);
    }
    return bytes;
  });
}

/** The names in a zip archive, and the bytes that they unpack to in all. Nothing is unpacked. */
export function listZip(packed: Uint8Array): { names: string[]; size: number } {
  const listing = { names: [] as string[], size: 0 };
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (listing.names.push(name) > packed.length / 46) throw new Error("more entries than fit");
    listing.size += originalSize;
    return false;
  };
  unpacking("zip", () => unzipSync(packed, { filter }));
  return listing;
}

export const isWorkbook = (bytes: Uint8Array): boolean =>
  isZip(bytes) && listZip(bytes).names.includes("xl/workbook.xml");

/** The records of a zip archive's central directory, each of which starts with PK\1\2. */
function directory(packed: Uint8Array, count: number) {
  const view = viewOf(packed);
  const records = [];
  for (let at = packed.length - 46; at >= 0 && records.length < count; at--) {
    if (view.getUint32(at, true) !== 0x02014b50) continue;
    records.push({
      encrypted: (view.getUint16(at + 8, true) & 1) === 1,
      method: view.getUint16(at + 10, true),
      crc: view.getUint32(at + 16, true),
    });
  }
  return records.reverse();
}

/** The entries of a zip archive whose names match. */
export function unzip(packed: Uint8Array, wanted: RegExp, used: number): [name: string, content: Uint8Array][] {
  const { names, size } = listZip(packed);
  checkSize(used + size);
  const records = directory(packed, names.length).filter((_, i) => wanted.test(names[i]));
  if (records.some(({ encrypted }) => encrypted))
    throw new InputError("The zip archive is encrypted. Unpack it with its password first.", "unreadable-file");
  const method = records.map(({ method }) => OTHER_METHODS[method]).find(Boolean);
  if (method) {
    throw new InputError(
      `The zip archive is packed with ${method}, and only Deflate is read. Unpack it first.`,
      "unreadable-file",
    );
  }
  return unpacking("zip", () => {
    const entries = Object.entries(unzipSync(packed, { filter: ({ name }) => wanted.test(name) }));
    const checksums = new Set(records.map(({ crc }) => crc));
    if (!entries.every(([, content]) => checksums.has(crc32(content)))) throw new Error("wrong checksum");
    return entries;
  });
}

import { nodeModule } from "../parallel/tasks.js";
import { crc32 as plainCrc32 } from "../read/crc32.js";

/** Browsers have no native one. */
const crc32 = nodeModule?.("node:zlib").crc32 ?? plainCrc32;
/** zlib counts bytes in 32 bits. */
const MOST_AT_ONCE = 2 ** 30;

/** CRC-32, as in zip. It carries on from the checksum of any `earlier` bytes. */
export function checksum(bytes: Uint8Array, earlier = 0): number {
  let value = earlier;
  for (let at = 0; at < bytes.length; at += MOST_AT_ONCE) value = crc32(bytes.subarray(at, at + MOST_AT_ONCE), value);
  return value;
}

/** The checksum of pieces laid end to end. */
export const checksumOfAll = (pieces: readonly Uint8Array[]): number =>
  pieces.reduce((value, piece) => checksum(piece, value), 0);

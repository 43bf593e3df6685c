import { decode, encode } from "../storage/container.js";
import type { Fit } from "./fit.js";

const SAVED_FIT = "saved fit";

/** The bytes of a `fit.voljump` file. Every later version of voljump opens them. */
export function saveFit(fit: Fit): Uint8Array<ArrayBuffer> {
  return encode(SAVED_FIT, fit, true);
}

/** Opens the bytes of a `fit.voljump` file. A truncated, damaged, foreign or newer file is an `InputError`. */
export function loadFit(bytes: Uint8Array | ArrayBuffer): Fit {
  return decode<Fit>(SAVED_FIT, ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes));
}

import { Vector } from "../kernel/memory.js";
import { Random } from "../kernel/random.js";

// A sampler's state is a tree of plain objects and arrays whose leaves are numbers, typed arrays, vectors and streams.

function elements(leaf: unknown): Float64Array | undefined {
  const array = leaf instanceof Random ? leaf.state.values : leaf instanceof Vector ? leaf.values : leaf;
  return ArrayBuffer.isView(array) ? (array as Float64Array) : undefined;
}

/** The state as plain data. Its arrays are the live ones, so write or copy it before the next sweep. */
export function viewState(state: unknown): unknown {
  if (typeof state !== "object" || state === null) return state;
  return elements(state) ?? Object.fromEntries(Object.entries(state).map(([key, value]) => [key, viewState(value)]));
}

/** Puts what `viewState` gave back into a state of the same shape. */
export function restoreState(state: object, saved: unknown): void {
  if (ArrayBuffer.isView(saved)) {
    elements(state)?.set(saved as Float64Array);
    return;
  }
  const fields = state as Record<string, unknown>;
  for (const [key, value] of Object.entries(saved as object)) {
    if (typeof value === "number") fields[key] = value;
    else if (value) restoreState(fields[key] as object, value);
  }
}

/** The middle of some numbers (the upper of two), or NaN of none. */
export function middle(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1] ?? NaN;
}

/** The values that are not missing. */
export const present = (values: Float64Array): Float64Array => values.filter((value) => !Number.isNaN(value));

/** The values that are neither missing nor zero. */
export function nonZero(values: Float64Array): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i]) kept[count++] = values[i];
  return kept.subarray(0, count);
}

/** The median of `size(i)` over i below `count`, from at most about 250 evenly spaced places. */
export function typical(count: number, size: (index: number) => number): number {
  const sizes: number[] = [];
  for (let i = 0; i < count; i += Math.ceil(count / 250)) sizes.push(Math.abs(size(i)));
  return middle(sizes);
}

/** The median size of some values, as `typical` finds it. */
export const typicalSize = (values: Float64Array): number => typical(values.length, (i) => values[i]);

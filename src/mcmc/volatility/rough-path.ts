/**
 * Writes a path to start from: the log of the squared `values`, averaged both ways in time from a `typical` square, with
 * outliers cut back. A day counts where its increment is above 0.
 */
export function roughPath(
  values: Float64Array,
  increments: ArrayLike<number>,
  typical: number,
  path: Float64Array,
): void {
  path.fill(0);
  for (const direction of [1, -1]) {
    let variance = typical;
    for (let step = 0; step < path.length; step++) {
      const t = direction > 0 ? step : path.length - 1 - step;
      if (increments[t] > 0) variance += 0.06 * (Math.min(values[t] ** 2, 9 * variance) - variance);
      path[t] += 0.5 * Math.log(variance);
    }
  }
}

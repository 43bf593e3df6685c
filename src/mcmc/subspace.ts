// Principal directions and their rotation, for starting values and for showing loadings.

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += left[i] * right[i];
  return sum;
}

/** target += factor × source. */
export function addTimes(target: Float64Array, factor: number, source: ArrayLike<number>): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** Gram and Schmidt. A vector that the earlier ones already span becomes 0. */
function orthonormalise(vectors: readonly Float64Array[]): void {
  for (const [k, vector] of vectors.entries()) {
    const before = Math.sqrt(dot(vector, vector));
    for (const earlier of vectors.slice(0, k)) addTimes(vector, -dot(vector, earlier), earlier);
    const length = Math.sqrt(dot(vector, vector));
    addTimes(vector, length > 1e-8 * before ? 1 / length - 1 : -1, vector);
  }
}

/** Turns `directions` towards the leading principal directions of `rows`, in order, by subspace iteration. */
export function iterateSubspace(
  rows: readonly ArrayLike<number>[],
  directions: readonly Float64Array[],
  rounds: number,
): void {
  orthonormalise(directions);
  for (let round = 0; round < rounds; round++) {
    for (const direction of directions) {
      const weights = rows.map((row) => dot(row, direction));
      direction.fill(0);
      for (const [i, row] of rows.entries()) addTimes(direction, weights[i], row);
    }
    orthonormalise(directions);
  }
}

const VARIMAX_ROUNDS = 12;

/** Rotates `columns` so that each has a few large entries and many small ones (Kaiser's varimax), and `companions` with them. */
export function varimax(columns: readonly Float64Array[], companions: readonly Float64Array[] = []): void {
  for (let round = 0; round < VARIMAX_ROUNDS; round++) {
    for (let k = 0; k < columns.length; k++) {
      for (let l = 0; l < k; l++) {
        const [x, y] = [columns[k], columns[l]];
        let [sumU, sumV, difference, product] = [0, 0, 0, 0];
        for (let i = 0; i < x.length; i++) {
          const [u, v] = [x[i] * x[i] - y[i] * y[i], 2 * x[i] * y[i]];
          sumU += u;
          sumV += v;
          difference += u * u - v * v;
          product += 2 * u * v;
        }
        const angle =
          Math.atan2(product - (2 * sumU * sumV) / x.length, difference - (sumU ** 2 - sumV ** 2) / x.length) / 4;
        for (const all of [columns, companions]) if (all.length > 0) rotate(all[k], all[l], angle);
      }
    }
  }
}

function rotate(x: Float64Array, y: Float64Array, angle: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let i = 0; i < x.length; i++) {
    const turned = cos * x[i] + sin * y[i];
    y[i] = cos * y[i] - sin * x[i];
    x[i] = turned;
  }
}

import { orthogonalize } from "../matrix.js";

/** Component j of v R, or `back` of v Rᵀ, for the vector v over factors that starts at `start`. */
function turned(
  vector: Float64Array,
  start: number,
  rotation: Float64Array,
  factors: number,
  j: number,
  back = false,
): number {
  let sum = 0;
  for (let k = 0; k < factors; k++) sum += vector[start + k] * rotation[back ? j * factors + k : k * factors + j];
  return sum;
}

/**
 * A fixed frame for the factors, whose signs, order and rotation the posterior does not fix. It is a set of loadings Ŵ,
 * and a draw is seen in it through the rotation R that brings W R closest to Ŵ. Then F R goes with W R.
 */
export class Frame {
  /** Ŵ, laid out as the coefficients are; the intercepts' places are unused. */
  readonly loadings: Float64Array;
  /** The latest R, row by row. */
  readonly rotation: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly factors: number,
    coefficients: Float64Array,
  ) {
    this.loadings = coefficients.slice();
    this.rotation = new Float64Array(factors * factors);
    this.scratch = new Float64Array(2 * factors * factors);
  }

  /** Writes WᵀŴ to `output`. */
  overlap(coefficients: Float64Array, output: Float64Array): void {
    const { factors, loadings } = this;
    for (let k = 0; k < factors; k++) {
      for (let j = 0; j < factors; j++) {
        let sum = 0;
        for (let i = 1; i < loadings.length; i += factors + 1) sum += coefficients[i + k] * loadings[i + j];
        output[k * factors + j] = sum;
      }
    }
  }

  /** Sets R from a value of WᵀŴ. */
  rotateBy(overlap: Float64Array): void {
    this.rotation.set(overlap);
    orthogonalize(this.factors, this.rotation, this.scratch);
  }

  /** Sets R for these loadings. */
  align(coefficients: Float64Array): void {
    this.overlap(coefficients, this.rotation);
    this.rotateBy(this.rotation);
  }

  /** Component j in the frame of the vector over factors that starts at `start`. */
  component(vector: Float64Array, start: number, j: number): number {
    return turned(vector, start, this.rotation, this.factors, j);
  }

  /** Moves the loadings in `target` towards W R by the share `weight`. */
  blend(coefficients: Float64Array, weight: number, target: Float64Array): void {
    const { factors } = this;
    for (let i = 1; i < target.length; i += factors + 1) {
      for (let j = 0; j < factors; j++) target[i + j] += weight * (this.component(coefficients, i, j) - target[i + j]);
    }
  }
}

/** The rotation R that brings the factors' `paths`, as F R, closest to `reference`. */
export function rotationTo(reference: Float64Array, paths: Float64Array, factors: number): Float64Array<ArrayBuffer> {
  const stride = paths.length / factors;
  const rotation = new Float64Array(factors * factors).map((_, cell) => {
    const [from, to] = [Math.floor(cell / factors) * stride, (cell % factors) * stride];
    let sum = 0;
    // Kernels leave what they like in the pair after each path.
    for (let t = 0; t < stride - 2; t++) sum += paths[from + t] * reference[to + t];
    return sum;
  });
  orthogonalize(factors, rotation, new Float64Array(2 * rotation.length));
  return rotation;
}

/** One series' b and W, with W turned to W R, or `back`. */
export function turnLoadings(coefficients: Float64Array, rotation: Float64Array, back = false): number[] {
  const factors = coefficients.length - 1;
  const result = [coefficients[0]];
  for (let j = 0; j < factors; j++) result.push(turned(coefficients, 1, rotation, factors, j, back));
  return result;
}

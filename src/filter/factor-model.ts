import { orthogonalize } from "../mcmc/matrix.js";

/** The factor model in each of a fit's end states. Signs, order and rotation differ from draw to draw. */
export interface FactorDraws {
  readonly alpha: readonly Float32Array[];
  /** F on the last row. */
  readonly last: readonly Float32Array[];
  /** For each series, b and then its loadings. */
  readonly coefficients: readonly (readonly Float32Array[])[];
}

/** The factor model with all draws turned to one frame, in which they can be averaged. */
export interface FactorModel {
  /** K. */
  readonly count: number;
  readonly draws: FactorDraws;
  /** For each draw, the rotation R, row by row, that takes its F to the frame as RᵀF. */
  readonly rotations: readonly Float64Array[];
  /** The mean of RᵀAR, row by row. The factors' shocks stay standard normal. */
  readonly transition: Float64Array;
  /** For each series, the posterior mean of (b, w) and then its covariance, row by row. */
  readonly moments: readonly Float64Array[];
}

/** For each draw, the rotation that brings its loadings closest to `frame`, which lists each factor's loadings. */
function rotationsTo(frame: readonly Float32Array[], { coefficients, alpha }: FactorDraws): Float64Array[] {
  const count = frame.length;
  const rotations = Array.from(alpha[0], () => new Float64Array(count * count));
  for (const [series, [, ...loadings]] of coefficients.entries()) {
    for (let cell = 0; cell < count * count; cell++) {
      const own = loadings[Math.floor(cell / count)];
      const target = frame[cell % count][series];
      for (let draw = 0; draw < own.length; draw++) rotations[draw][cell] += own[draw] * target;
    }
  }
  const scratch = new Float64Array(2 * count * count);
  for (const rotation of rotations) orthogonalize(count, rotation, scratch);
  return rotations;
}

function coefficientMoments(
  [intercepts, ...loadings]: readonly Float32Array[],
  rotations: readonly Float64Array[],
): Float64Array {
  const count = loadings.length;
  const width = count + 1;
  const moments = new Float64Array(width * (width + 1));
  const turned = new Float64Array(width);
  for (let draw = 0; draw < rotations.length; draw++) {
    turned[0] = intercepts[draw];
    for (let j = 0; j < count; j++) {
      turned[j + 1] = 0;
      for (let k = 0; k < count; k++) turned[j + 1] += loadings[k][draw] * rotations[draw][k * count + j];
    }
    for (let j = 0; j < width; j++) {
      moments[j] += turned[j];
      for (let k = 0; k < width; k++) moments[(j + 1) * width + k] += turned[j] * turned[k];
    }
  }
  for (let cell = 0; cell < moments.length; cell++) {
    moments[cell] /= rotations.length;
    if (cell >= width) moments[cell] -= moments[Math.floor(cell / width) - 1] * moments[cell % width];
  }
  return moments;
}

export function alignFactors(draws: FactorDraws, frame: readonly Float32Array[]): FactorModel {
  const count = frame.length;
  const rotations = rotationsTo(frame, draws);
  const transition = new Float64Array(count * count).map((_, cell) => {
    let sum = 0;
    for (const [draw, rotation] of rotations.entries()) {
      for (let k = 0; k < count; k++) {
        sum +=
          rotation[k * count + Math.floor(cell / count)] * draws.alpha[k][draw] * rotation[k * count + (cell % count)];
      }
    }
    return sum / rotations.length;
  });
  const moments = draws.coefficients.map((coefficients) => coefficientMoments(coefficients, rotations));
  return { count, draws, rotations, transition, moments };
}

/** A cloud in the frame, one factor after another, from particles that each keep the frame of their own draw. */
export function cloudInFrame(
  { count, rotations }: FactorModel,
  draws: readonly number[],
  factorOf: (k: number, particle: number) => number,
): Float64Array {
  const cloud = new Float64Array(count * draws.length);
  for (const [particle, draw] of draws.entries()) {
    for (let cell = 0; cell < count * count; cell++) {
      cloud[(cell % count) * draws.length + particle] +=
        factorOf(Math.floor(cell / count), particle) * rotations[draw][cell];
    }
  }
  return cloud;
}

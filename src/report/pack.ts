// Numbers rounded to what a chart can show, as small whole numbers that compress well.

export interface Packed {
  readonly step: number;
  /** True for a smooth positive path, which is kept as the differences of its logarithm. */
  readonly smooth: boolean;
  /** 0 for NaN; otherwise 1, 2, 3, 4… for 0, −1, 1, −2… steps. */
  readonly codes: Int32Array;
}

const MOST_STEPS = 2 ** 28;

/** Keeps each value to within half a `step`; when `smooth`, its logarithm. */
export function pack(values: ArrayLike<number>, step: number, smooth = false): Packed {
  const codes = new Int32Array(values.length);
  for (let i = 0, previous = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    const exact = (smooth ? Math.log(values[i]) : values[i]) / step;
    const steps = Math.max(-MOST_STEPS, Math.min(MOST_STEPS, Math.round(exact)));
    const change = steps - previous;
    codes[i] = change < 0 ? -2 * change : 2 * change + 1;
    if (smooth) previous = steps;
  }
  return { step, smooth, codes };
}

export function unpack({ step, smooth, codes }: Packed): Float64Array {
  let steps = 0;
  return Float64Array.from(codes, (code) => {
    if (code === 0) return NaN;
    steps = (smooth ? steps : 0) + (code % 2 === 0 ? -code / 2 : (code - 1) / 2);
    return smooth ? Math.exp(steps * step) : steps * step;
  });
}

/** Where a chain stands. Samplers tune themselves only while `warming`, so the kept draws come from one fixed kernel. */
export interface Phase {
  /** The number of sweeps before this one. */
  readonly sweep: number;
  readonly warming: boolean;
}

/** The weight of the newest sweep in a running mean that forgets the start: sweep i ends up counting as i². */
export function recency({ sweep }: Phase): number {
  return 3 / (sweep + 20);
}

/** A step size, moved in warm-up towards the `target` acceptance rate (Robbins and Monro). */
export function tuned(step: number, logRatio: number, target: number, phase: Phase): number {
  if (!phase.warming) return step;
  const acceptance = Math.exp(Math.min(logRatio, 0)) || 0;
  return step * Math.exp((3 * (acceptance - target)) / (phase.sweep + 10) ** 0.7);
}

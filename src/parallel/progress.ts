/** How far a long call has come. */
export interface Progress {
  /** What is being done, in a word or two. */
  readonly stage: string;
  /** The share of this stage that is done, from 0 to 1. */
  readonly fraction: number;
  /** An estimate for this stage, or null while there is none. */
  readonly secondsLeft: number | null;
}

/** What every long call takes. None of it changes the result. */
export interface RunControls {
  /** Default: all cores. */
  readonly threads?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Aborting makes the call reject with the signal's reason. */
  readonly signal?: AbortSignal;
}

export const RUN_CONTROLS: readonly (keyof RunControls)[] = ["threads", "onProgress", "signal"];

/** Counts units of work towards `total`, and reports them with the time left. */
export class ProgressMeter {
  private readonly start = performance.now();
  private done = 0;
  private skipped = 0;

  constructor(
    private readonly stage: string,
    private readonly total: number,
    private readonly onProgress: RunControls["onProgress"],
  ) {
    this.add(0);
  }

  add(units: number): void {
    this.done += units;
    const seconds = (performance.now() - this.start) / 1000;
    const left = this.total - this.done - this.skipped;
    this.onProgress?.({
      stage: this.stage,
      fraction: 1 - left / this.total,
      secondsLeft: this.done > 0 ? (seconds * left) / this.done : null,
    });
  }

  /** Counts work that an earlier run did, which says nothing of the speed. */
  skip(units: number): void {
    this.skipped += units;
    this.add(0);
  }
}

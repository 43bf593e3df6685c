import { InputError } from "../errors.js";
import type { Settings } from "../model/settings.js";
import { OTHER_CHECKPOINTS } from "../remedies.js";
import { checksumOfAll } from "../storage/checksum.js";
import { decode, encode, encodePieces } from "../storage/container.js";
import { CHECKPOINT, type Checkpoint } from "./chain-task.js";
import type { SeriesData } from "./series.js";

/** Where a long fit keeps its progress, in parts under short names. A `Map` will do; so will files or IndexedDB. */
export interface CheckpointStore {
  get(name: string): Uint8Array | undefined | Promise<Uint8Array | undefined>;
  set(name: string, bytes: Uint8Array): unknown;
}

/** Raise it whenever a chain's state or its use of random numbers changes: older checkpoints cannot give the same bits. */
const SAMPLER_REVISION = 6;

/** A run's dealings with its store. Writes go one at a time, in order. */
export class Checkpoints {
  readonly fingerprint: string;
  private readonly unwritten = new Map<string, unknown>();
  private written = performance.now();
  private writing: Promise<unknown> = Promise.resolve();
  private failure: { readonly error: unknown } | undefined;

  constructor(
    private readonly store: CheckpointStore,
    readonly seconds: number,
    settings: Settings,
    series: readonly SeriesData[],
  ) {
    this.fingerprint = [
      SAMPLER_REVISION,
      checksumOfAll(encodePieces("settings", settings, false)),
      checksumOfAll(encodePieces("data", series, false)),
    ].join("-");
  }

  /** What is stored under a name: a result, or the bytes to carry on from and the sweeps they hold. */
  async read<Result>(name: string): Promise<{ result?: Result; resume?: Uint8Array; sweeps?: number }> {
    const bytes = await this.store.get(name);
    if (!bytes) return {};
    const checkpoint = decode<Checkpoint<Result>>(CHECKPOINT, bytes, { arrays: false });
    if (checkpoint.fingerprint !== this.fingerprint) {
      throw new InputError(
        `The checkpoint is of a run with other data or options, or of another version of voljump. Give the same ones. ${OTHER_CHECKPOINTS}`,
        "mismatch",
      );
    }
    if ("result" in checkpoint) return decode<{ result: Result }>(CHECKPOINT, bytes);
    return { resume: bytes, sweeps: checkpoint.state.sweeps };
  }

  /** It throws if an earlier write failed, so that a run does not go on unprotected. */
  write(name: string, bytes: Uint8Array): void {
    if (this.failure) throw this.failure.error;
    this.writing = this.writing
      .then(() => this.store.set(name, bytes))
      .catch((error) => {
        this.failure = { error };
      });
  }

  /** Notes a finished chain. It is written once the run has gone on for long enough to be worth it. */
  finish(name: string, result: unknown): void {
    this.unwritten.set(name, result);
    if (performance.now() - this.written > 1000 * this.seconds) this.writeFinished();
  }

  /** Waits for the writes under way; if the run is `unfinished`, it first adds the chains not yet written. */
  async settle(unfinished: boolean): Promise<void> {
    if (unfinished) this.writeFinished();
    await this.writing;
    if (unfinished && this.failure) throw this.failure.error;
  }

  private writeFinished(): void {
    for (const [name, result] of this.unwritten)
      this.write(name, encode(CHECKPOINT, { fingerprint: this.fingerprint, result }, false));
    this.unwritten.clear();
    this.written = performance.now();
  }
}

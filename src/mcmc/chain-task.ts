import { Kernel } from "../kernel/kernel.js";
import type { Task } from "../parallel/tasks.js";
import { decode, encode } from "../storage/container.js";
import type { ChainState } from "./chain.js";
import type { Helper } from "./helpers.js";

/** A stored chain, finished or not. The fingerprint tells which data and settings it belongs to. */
export type Checkpoint<Result> = { readonly fingerprint: string } & (
  | { readonly state: ChainState }
  | { readonly result: Result }
);

export const CHECKPOINT = "checkpoint";

/** What a chain of any model offers. */
interface Sweeping<Result> {
  readonly sweeps: number;
  readonly team: { readonly helpers: { dismiss(): void } };
  sweep(): Promise<void>;
  view(): Promise<ChainState>;
  restore(state: ChainState): Promise<void>;
  result(): Promise<Result>;
}

export interface ChainJob<Input> {
  readonly input: Input;
  /** The number of sweeps to run. */
  readonly total: number;
  readonly helpers: readonly Helper[];
  /** A checkpoint to carry on from. */
  readonly resume: Uint8Array | undefined;
  /** How often to send a checkpoint, and its fingerprint; null for never. */
  readonly checkpoints: { readonly seconds: number; readonly fingerprint: string } | null;
}

export type ChainNote = { readonly sweeps: number } | { readonly checkpoint: Uint8Array };

const REPORT_MILLISECONDS = 100;

/** The task that runs a chain to its end. If asked to stop, it sends a checkpoint and gives null. */
export const taskOfChains = <Input, Result>(
  name: string,
  create: (kernel: Kernel, input: Input, helpers: readonly Helper[]) => Sweeping<Result>,
): Task<ChainJob<Input>, Result | null, ChainNote> => ({
  name,
  async run({ input, total, helpers, resume, checkpoints }, { notify, shouldStop }) {
    const kernel = Kernel.acquire();
    const chain = create(kernel, input, helpers);
    if (resume) await chain.restore(decode<{ state: ChainState }>(CHECKPOINT, resume).state);
    let saved = performance.now();
    let stopped = await shouldStop();
    while (chain.sweeps < total && !stopped) {
      const { sweeps } = chain;
      const until = performance.now() + REPORT_MILLISECONDS;
      do await chain.sweep();
      while (chain.sweeps < total && performance.now() < until);
      notify({ sweeps: chain.sweeps - sweeps });
      stopped = await shouldStop();
      if (checkpoints && chain.sweeps < total && (stopped || performance.now() - saved > 1000 * checkpoints.seconds)) {
        const checkpoint = encode(
          CHECKPOINT,
          { fingerprint: checkpoints.fingerprint, state: await chain.view() },
          false,
        );
        notify({ checkpoint }, [checkpoint.buffer]);
        saved = performance.now();
      }
    }
    const result = chain.sweeps === total ? await chain.result() : null;
    chain.team.helpers.dismiss();
    kernel.release();
    return result;
  },
});

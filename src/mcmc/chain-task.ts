import { Kernel } from "../kernel/kernel.js";
import type { Task } from "../parallel/tasks.js";
import { decode, encode } from "../storage/container.js";
import { Chain, type ChainResult, type ChainState, sweepCount } from "./chain.js";
import type { ShardInput } from "./shard.js";
import type { Helper } from "./team.js";

/** A stored chain, finished or not. The fingerprint tells which data and settings it belongs to. */
export type Checkpoint = { readonly fingerprint: string } & (
  | { readonly state: ChainState }
  | { readonly result: ChainResult }
);

export const CHECKPOINT = "checkpoint";

export interface ChainInput extends ShardInput {
  readonly helpers: readonly Helper[];
  /** A checkpoint to carry on from. */
  readonly resume: Uint8Array | undefined;
  /** How often to send a checkpoint, and its fingerprint; null for never. */
  readonly checkpoints: { readonly seconds: number; readonly fingerprint: string } | null;
}

export type ChainNote = { readonly sweeps: number } | { readonly checkpoint: Uint8Array };

const REPORT_MILLISECONDS = 100;

/** Runs a chain to its end. If asked to stop, it sends a checkpoint and gives null. */
export const chainTask: Task<ChainInput, ChainResult | null, ChainNote> = {
  name: "chain",
  async run(input, { notify, shouldStop }) {
    const kernel = Kernel.acquire();
    const chain = new Chain(kernel, input, input.helpers);
    if (input.resume) await chain.restore(decode<{ state: ChainState }>(CHECKPOINT, input.resume).state);
    const total = sweepCount(input.settings);
    let saved = performance.now();
    let stopped = await shouldStop();
    while (chain.sweeps < total && !stopped) {
      const { sweeps } = chain;
      const until = performance.now() + REPORT_MILLISECONDS;
      do await chain.sweep();
      while (chain.sweeps < total && performance.now() < until);
      notify({ sweeps: chain.sweeps - sweeps });
      stopped = await shouldStop();
      if (
        input.checkpoints &&
        chain.sweeps < total &&
        (stopped || performance.now() - saved > 1000 * input.checkpoints.seconds)
      ) {
        const checkpoint = encode(
          CHECKPOINT,
          { fingerprint: input.checkpoints.fingerprint, state: await chain.view() },
          false,
        );
        notify({ checkpoint }, [checkpoint.buffer]);
        saved = performance.now();
      }
    }
    const result = chain.sweeps === total ? await chain.result() : null;
    chain.team.dismiss();
    kernel.release();
    return result;
  },
};

import type { ErrorCode } from "../errors.js";

/** What a running task can ask of its thread. */
export interface TaskContext<Note = never> {
  /** Sends a note, such as progress, to the caller. Buffers in `transfer` are given away. */
  notify(note: Note, transfer?: Transferable[]): void;
  /** Lets the thread read its messages, then says whether to stop. Call it a few times a second. */
  shouldStop(): Promise<boolean>;
}

/** Work that can run in any thread. Input, notes and output must survive a structured clone. */
export interface Task<Input, Output, Note = never> {
  /** The name under which the worker knows it. */
  readonly name: string;
  run(input: Input, context: TaskContext<Note>): Promise<Output>;
}

export type ToWorker = { readonly task: string; readonly input: unknown } | "stop";

export type FromWorker =
  | "ready"
  | { readonly note: unknown }
  | { readonly output: unknown }
  | { readonly error: Pick<Error, "name" | "message" | "stack"> & { readonly code?: ErrorCode } };

/** A module of Node's, or undefined in a browser. An import would break bundlers. */
export const nodeModule: typeof process.getBuiltinModule | undefined = globalThis.process?.getBuiltinModule;

/** Gives the event loop one turn. Browsers throttle timers in hidden tabs, but not messages. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Lets the event loop turn, and throws if the caller has aborted. */
export async function pause({ signal }: { readonly signal?: AbortSignal }): Promise<void> {
  await nextTurn();
  signal?.throwIfAborted();
}

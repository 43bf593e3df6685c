// The page's line to the worker that holds its session.
import type { Progress } from "../index.js";
import type { Session } from "./session.js";

export interface Question {
  readonly id: number;
  readonly method: keyof Session;
  readonly parameters: readonly unknown[];
}

export type Answer =
  { readonly progress: Progress } | { readonly id: number; readonly value?: unknown; readonly error?: string };

export type Ask = <Method extends keyof Session>(
  method: Method,
  ...parameters: Parameters<Session[Method]>
) => Promise<Awaited<ReturnType<Session[Method]>>>;

export function connect(onProgress: (progress: Progress) => void): Ask {
  const worker = new Worker("page-worker.js", { type: "module" });
  const open = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  let asked = 0;
  let failure: Error | undefined;
  worker.onmessage = ({ data }: MessageEvent<Answer>) => {
    if ("progress" in data) return onProgress(data.progress);
    if (data.error === undefined) open.get(data.id)?.resolve(data.value);
    else open.get(data.id)?.reject(new Error(data.error));
    open.delete(data.id);
  };
  worker.onerror = (event) => {
    // An error with a message comes from a worker that runs, and reaches its caller by other ways.
    if (event.message) return;
    failure = new Error(
      "The page's worker could not start. Its server must allow workers, and the browser be from 2023 or later.",
    );
    for (const { reject } of open.values()) reject(failure);
  };
  return (method, ...parameters) =>
    new Promise((resolve, reject) => {
      if (failure) throw failure;
      open.set(++asked, { resolve, reject });
      worker.postMessage({ id: asked, method, parameters } satisfies Question);
    });
}

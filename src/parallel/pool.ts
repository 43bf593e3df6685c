import { nodeModule, type Task } from "./tasks.js";
import { callingThread, type RunOptions, type Thread, workerThread } from "./thread.js";

/** Threads that take tasks in the order given. A task must also be listed in `src/worker.ts`. */
export class Pool {
  private readonly idle: Thread[];
  private readonly waiting: ((thread: Thread) => void)[] = [];

  private constructor(
    private readonly threads: readonly Thread[],
    /** True when workers were wanted and refused, so that everything runs in the calling thread. */
    readonly workersRefused: boolean,
  ) {
    this.idle = [...threads];
  }

  /**
   * Runs `work` with `size` threads, and closes them after it. When `signal` aborts, tasks are asked to stop; `work`
   * decides what to keep and when to throw. In Node one thread is the calling one; a page always gets a worker.
   */
  static async use<Result>(
    size: number,
    signal: AbortSignal | undefined,
    work: (pool: Pool) => Promise<Result>,
  ): Promise<Result> {
    const wanted = nodeModule && size === 1 ? 0 : size;
    const started = await Promise.allSettled(Array.from({ length: wanted }, workerThread));
    const workers = started.flatMap((start) => (start.status === "fulfilled" ? [start.value] : []));
    const threads = workers.length > 0 ? workers : [callingThread()];
    const stop = (): void => {
      for (const thread of threads) thread.stop();
    };
    signal?.addEventListener("abort", stop);
    try {
      signal?.throwIfAborted();
      return await work(new Pool(threads, wanted > 0 && workers.length === 0));
    } finally {
      signal?.removeEventListener("abort", stop);
      for (const thread of threads) thread.close();
    }
  }

  get size(): number {
    return this.threads.length;
  }

  /** Runs a task on the next free thread. The input is made only then, so that waiting tasks hold no memory. */
  async run<Input, Output, Note>(
    task: Task<Input, Output, Note>,
    makeInput: () => Input | Promise<Input>,
    options: RunOptions<Note> = {},
  ): Promise<Output> {
    const thread = this.idle.pop() ?? (await new Promise<Thread>((resolve) => this.waiting.push(resolve)));
    // After a failure the thread is not handed on, so the tasks behind it never start.
    const output = await thread.run(task, await makeInput(), options);
    const next = this.waiting.shift();
    if (next) next(thread);
    else this.idle.push(thread);
    return output;
  }
}

// A long call in the terminal: its progress bar, and Ctrl-C.
import { constants } from "node:os";
import type { Progress, RunControls } from "../parallel/progress.js";
import { duration } from "./terminal.js";

/** The flags that `addRunOptions` adds. */
export interface RunFlags {
  readonly threads?: number;
  readonly quiet?: boolean;
}

type StopSignal = "SIGINT" | "SIGTERM";

/** Ctrl-C or a request to end. The command line prints its message and calls `endBy`. */
export class Interrupted extends Error {
  constructor(
    message: string,
    readonly signal: StopSignal,
  ) {
    super(message);
  }
}

/** Ends with status 128 plus the signal's number. A shell leaves its loop or script only if Ctrl-C itself ended the command. */
export function endBy(signal: StopSignal): never {
  if (signal === "SIGINT") process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;
/** Where stderr is a file, progress is a plain line this often. */
const LOG_MILLISECONDS = 15_000;

function progressBar(): (progress: Progress) => void {
  const { stderr } = process;
  let shown = performance.now();
  return ({ stage, fraction, secondsLeft }) => {
    if (performance.now() - shown < (stderr.isTTY ? REDRAW_MILLISECONDS : LOG_MILLISECONDS)) return;
    shown = performance.now();
    const state = `${Math.floor(100 * fraction)}%${secondsLeft === null ? "" : `, ${duration(secondsLeft)} left`}`;
    const bar = "█".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
    stderr.write(
      stderr.isTTY
        ? `\r${`${stage} ${bar} ${state}`.slice(0, (stderr.columns || 80) - 1)}\x1b[K`
        : `${stage}: ${state}\n`,
    );
  };
}

/**
 * Runs a long call with a progress bar, and lets Ctrl-C stop it in good order: it then rejects with `Interrupted` and
 * the message `whenStopped`. A second Ctrl-C ends the process at once.
 */
export async function withProgress<Result>(
  flags: RunFlags,
  whenStopped: string,
  work: (controls: RunControls) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let interrupted = Infinity;
  const stop = (signal: StopSignal): void => {
    // Under npm one Ctrl-C arrives twice, from the terminal and from npm.
    if (performance.now() - interrupted > 500) endBy(signal);
    interrupted = Math.min(interrupted, performance.now());
    controller.abort(new Interrupted(whenStopped, signal));
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    const result = await work({
      threads: flags.threads,
      signal: controller.signal,
      onProgress: flags.quiet ? undefined : progressBar(),
    });
    controller.signal.throwIfAborted();
    return result;
  } finally {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    if (process.stderr.isTTY && !flags.quiet) process.stderr.write("\r\x1b[K");
  }
}

import type { Settings } from "../model/settings.js";
import { Pool } from "../parallel/pool.js";
import { ProgressMeter, type RunControls } from "../parallel/progress.js";
import type { Task } from "../parallel/tasks.js";
import type { ChainNote } from "./chain-task.js";
import type { Checkpoints } from "./checkpoints.js";
import { sweepCount } from "./rounds.js";

/** One chain of some series. */
interface Job {
  /** Its name among the checkpoints. */
  readonly name: string;
  /** Its series times their days. */
  readonly cells: number;
  /** The inputs of at most `teamSize` threads: the one that leads the chain, and those that hold the last of its series. */
  share(teamSize: number): { leader: object; shards: readonly { readonly series: readonly unknown[] }[] };
}

/** A run as jobs, with the tasks that take their inputs. */
export interface Plan<Result> {
  readonly task: Task<never, Result | null, ChainNote>;
  readonly shardTask: Task<never, void>;
  readonly jobs: readonly Job[];
  /** The most threads that one job can use. */
  readonly largestTeam: number;
}

export interface Run extends RunControls {
  readonly settings: Settings;
  readonly threads: number;
  readonly checkpoints: Checkpoints | undefined;
}

/** Runs one job on `teamSize` threads, which must all be free. It gives null if it was stopped. */
async function runJob<Result>(
  { settings, checkpoints, signal }: Run,
  { task, shardTask }: Plan<Result>,
  pool: Pool,
  meter: ProgressMeter,
  job: Job,
  teamSize: number,
): Promise<Result | null> {
  if (signal?.aborted) return null;
  const total = sweepCount(settings);
  const { result: finished, resume, sweeps = 0 } = (await checkpoints?.read<Result>(job.name)) ?? {};
  meter.skip(job.cells * (finished ? total : sweeps));
  if (finished) return finished;

  const { leader, shards } = job.share(teamSize);
  const channels = shards.map(() => new MessageChannel());
  const helpers = shards.map(({ series }, i) => ({ port: channels[i].port1, series: series.length }));
  const saving = checkpoints ? { seconds: checkpoints.seconds, fingerprint: checkpoints.fingerprint } : null;
  const onNote = (note: ChainNote): void =>
    "sweeps" in note ? meter.add(job.cells * note.sweeps) : checkpoints?.write(job.name, note.checkpoint);
  const [result] = await Promise.all([
    pool.run(task, () => ({ input: leader, total, helpers, resume, checkpoints: saving }) as never, {
      onNote,
      transfer: helpers.map(({ port }) => port),
    }),
    ...channels.map(({ port2: port }, i) =>
      pool.run(shardTask, () => ({ ...shards[i], port }) as never, { transfer: [port] }),
    ),
  ]);
  if (result) checkpoints?.finish(job.name, result);
  return result;
}

/**
 * Runs every job. A job takes one thread while there are enough jobs to fill them all, since that needs no messages;
 * the jobs left over share the threads among them.
 */
export async function runJobs<Result>(
  run: Run,
  plan: Plan<Result>,
  stage = "sampling",
): Promise<{ results: Result[]; workersRefused: boolean }> {
  const { settings, signal } = run;
  const { jobs, largestTeam } = plan;
  const cells = jobs.reduce((sum, job) => sum + job.cells, 0);
  const meter = new ProgressMeter(stage, sweepCount(settings) * cells, run.onProgress);
  return Pool.use(Math.min(run.threads, jobs.length * largestTeam), signal, async (pool) => {
    const results: (Result | null)[] = [];
    const leftOver = largestTeam > 1 ? jobs.length % pool.size : 0;
    let next = 0;
    const lane = async (end: number, teamSize: number): Promise<void> => {
      while (next < end) {
        const index = next++;
        results[index] = await runJob(run, plan, pool, meter, jobs[index], teamSize);
      }
    };
    const lanes = (count: number, end: number): Promise<unknown> =>
      Promise.all(Array.from({ length: count }, () => lane(end, Math.min(largestTeam, Math.floor(pool.size / count)))));
    await lanes(pool.size, jobs.length - leftOver);
    await lanes(leftOver, jobs.length);
    signal?.throwIfAborted();
    return { results: results as Result[], workersRefused: pool.workersRefused };
  });
}

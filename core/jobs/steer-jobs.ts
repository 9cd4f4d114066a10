import * as z from 'zod';
import { OffpeakError } from '../../db/offpeak-error.js';
import { lockJobs, readJob, type JobRow, type LockedJob } from '../../db/queries/jobs.js';
import { alignRanges } from '../../db/queries/task-ranges.js';
import { parse, priority } from '../model/arguments.js';
import type { JobOptions } from '../model/job-options.js';
import { failuresOf, found, isStopping, toJob, type Job } from '../model/job.js';
import { parseJobId, parsePause, type PauseOptions } from '../model/steering.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { advanceJobs } from './advance-jobs.js';
import { moveStart } from './move-start.js';

export interface JobChanges {
  priority?: number;
  /** Null removes the deadline. */
  deadline?: Date | null;
  /** For a job that has not started. Null lets it start now. */
  runAt?: Date | null;
}

const jobChanges = z.strictObject({ priority, deadline: z.date().nullable(), runAt: z.date().nullable() }).partial();

export type Steering = (change: Change, job: LockedJob) => unknown;

/** Locks a job, lets `work` change it, and draws the consequences. */
export function steerJob(
  runtime: Runtime,
  id: number,
  work: Steering,
  transaction?: JobOptions['transaction'],
): Promise<Job> {
  parseJobId(id);
  const steer = async (change: Change): Promise<Job> => {
    const job = found((await lockJobs(change.sql, [id])).get(id), id);
    await work(change, job);
    await advanceJobs(change, [job]);
    return toJob(found(await readJob(change.sql, id), id), change.now);
  };
  return transaction ? runtime.changeWithin(transaction, steer) : runtime.change(steer);
}

export async function pauseJob(runtime: Runtime, id: number, options: PauseOptions): Promise<Job> {
  const { until, by, span } = parsePause(options, runtime.clock.now());
  const paused = await steerJob(runtime, id, async (change, job) => {
    refuseEnded(job, 'paused');
    job.status = 'paused';
    job.wake_ts = until ?? null;
    await alignRanges(change.sql, job, change.now);
    change.log({ type: 'job.paused', jobId: id, by, message: `Job ${id} was paused${span}.` });
  });
  runtime.reconsider();
  return paused;
}

export async function resumeJob(runtime: Runtime, id: number, by: string | undefined): Promise<Job> {
  return steerJob(runtime, id, async (change, job) => {
    refuseEnded(job, 'resumed');
    if (job.status === 'paused') await resume(change, job, by);
  });
}

export async function resume(change: Change, job: LockedJob, by?: string): Promise<void> {
  reactivate(job);
  await alignRanges(change.sql, job, change.now);
  change.log({ type: 'job.resumed', jobId: job.id, by, message: `Job ${job.id} was resumed.` });
}

export function reactivate(job: LockedJob): void {
  job.status = job.start_ts === null ? 'pending' : 'running';
  job.reason = job.wake_ts = job.end_ts = null;
  job.failure_base = failuresOf(job);
}

export async function cancelJob(runtime: Runtime, id: number, by: string | undefined): Promise<Job> {
  let cancelled = await steerJob(runtime, id, async (change, job) => {
    if (job.status === 'cancelled') return;
    refuseEnded(job, 'cancelled');
    await stop(change, job, 'cancelled', null);
    change.log({ type: 'job.cancelled', jobId: id, by, message: `Job ${id} was cancelled.` });
  });
  runtime.reconsider();
  while (cancelled.state === 'cancelled' && cancelled.counts.pending > 0) {
    cancelled = await steerJob(runtime, id, () => undefined);
  }
  return cancelled;
}

export async function stop(
  change: Change,
  job: LockedJob,
  status: 'cancelled' | 'failed',
  reason: string | null,
): Promise<void> {
  Object.assign(job, { status, reason, sealed: 1 });
  await alignRanges(change.sql, job, change.now);
}

export async function updateJob(
  runtime: Runtime,
  id: number,
  changes: JobChanges,
  by: string | undefined,
): Promise<Job> {
  const { priority, deadline, runAt } = parse(jobChanges, changes, 'The changes to the job are not valid');
  const updated = await steerJob(runtime, id, async (change, job) => {
    refuseEnded(job, 'changed');
    job.priority = priority ?? job.priority;
    if (deadline !== undefined) job.deadline_ts = deadline?.getTime() ?? null;
    if (runAt !== undefined) await moveStart(change, job, runAt?.getTime() ?? null);
    await alignRanges(change.sql, job, change.now);
    change.log({ type: 'job.changed', jobId: id, by, message: `Job ${id} set to ${JSON.stringify(changes)}.` });
  });
  runtime.reconsider();
  return updated;
}

function refuseEnded(job: JobRow, verb: string): void {
  if (job.end_ts === null && !isStopping(job)) return;
  throw new OffpeakError('WRONG_STATE', `Job ${job.id} cannot be ${verb}: it has ended as ${job.status}.`);
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { ignoreConflict } from '../../db/connection/database-error.js';
import { endedDependencies, removeDependency, type EndedDependency } from '../../db/queries/job-links.js';
import { jobsToWake, lockJobs, type JobRow, type LockedJob } from '../../db/queries/jobs.js';
import { keepUnmet } from '../../db/queries/retry-memory.js';
import { alignRanges } from '../../db/queries/task-ranges.js';
import { isStopping } from '../model/job.js';
import { SECOND } from '../model/time.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { advanceJobs } from './advance-jobs.js';
import { resume, stop } from './steer-jobs.js';

const PAGE = 200;

/**
 * Moves on the jobs that no result of their own will move: a timed pause is over, a cancel was cut short, or a job
 * that they wait for has ended. That job cannot tell them itself, since their enqueue may not have committed by then.
 * Returns whether there were any. What is left when `isOver` is for the next call.
 */
export async function tendJobs(runtime: Runtime, isOver: () => boolean): Promise<boolean> {
  const { sql } = runtime.database;
  let [tended, justEnded]: [boolean, number[]] = [false, []];
  do {
    const next = justEnded.length > 0 ? await endedDependencies(sql, PAGE, justEnded) : [];
    const dependencies = next.length > 0 ? next : await endedDependencies(sql, PAGE);
    const due = await jobsToWake(sql, runtime.clock.now(), PAGE);
    if (due.length + dependencies.length === 0) break;
    try {
      justEnded = await runtime.change((change) => tend(change, due, dependencies), {
        idempotent: true,
        patienceMs: SECOND,
      });
    } catch (error) {
      ignoreConflict(error);
      break;
    }
    tended = true;
    const wereAll = due.length + next.length === 0 && dependencies.length < PAGE;
    if (wereAll && justEnded.length === 0 && dependencies.every(({ status }) => status === 'succeeded')) break;
    // SQLite answers at once, so a long chain would otherwise starve the event loop.
    await nextTurn();
  } while (!isOver());
  return tended;
}

/** Returns the jobs that have ended. */
async function tend(change: Change, due: number[], dependencies: EndedDependency[]): Promise<number[]> {
  const locked = await lockJobs(change.sql, [...due, ...dependencies.map((row) => row.job_id)]);
  const jobs = [...locked.values()];
  for (const job of jobs) {
    if (job.status === 'paused' && job.wake_ts !== null && job.wake_ts <= change.now) await resume(change, job);
  }
  for (const dependency of dependencies) await release(change, locked.get(dependency.job_id), dependency);
  await advanceJobs(change, jobs);
  return jobs.filter((job) => job.end_ts !== null).map(({ id }) => id);
}

async function release(change: Change, job: LockedJob | undefined, dependency: EndedDependency): Promise<void> {
  if (!(await removeDependency(change.sql, dependency)) || !job) return;
  job.waiting_for--;
  const { status, after_job_id } = dependency;
  if (status === 'failed' || status === 'cancelled') await failAfter(change, job, { id: after_job_id, status });
  else if (job.waiting_for === 0 && !isStopped(job)) await alignRanges(change.sql, job, change.now);
}

export async function failAfter(change: Change, job: LockedJob, other: Pick<JobRow, 'id' | 'status'>): Promise<void> {
  await keepUnmet(change.sql, job.id, other.id);
  if (isStopped(job)) return;
  const fate = other.status === 'failed' ? 'failed' : 'was cancelled';
  await stop(change, job, 'failed', `It waited for job ${other.id}, which ${fate}.`);
}

function isStopped(job: JobRow): boolean {
  return job.end_ts !== null || isStopping(job);
}

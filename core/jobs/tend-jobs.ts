import { ignoreConflict } from '../../db/connection/database-error.js';
import { endedDependencies, removeDependency, type EndedDependency } from '../../db/queries/job-links.js';
import { jobsToWake, lockJobs, type JobRow, type LockedJob } from '../../db/queries/jobs.js';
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
 * Returns whether there were any.
 */
export async function tendJobs(runtime: Runtime): Promise<boolean> {
  const { sql } = runtime.database;
  for (let rounds = 0; ; rounds++) {
    const due = await jobsToWake(sql, runtime.clock.now(), PAGE);
    const dependencies = await endedDependencies(sql, PAGE);
    if (due.length + dependencies.length === 0) return rounds > 0;
    const work = async (change: Change): Promise<void> => {
      const jobs = await lockJobs(change.sql, [...due, ...dependencies.map((row) => row.job_id)]);
      for (const job of jobs.values()) {
        if (job.status === 'paused' && job.wake_ts !== null && job.wake_ts <= change.now) await resume(change, job);
      }
      for (const dependency of dependencies) await release(change, jobs.get(dependency.job_id), dependency);
      await advanceJobs(change, [...jobs.values()]);
    };
    try {
      await runtime.change(work, { idempotent: true, patienceMs: SECOND });
    } catch (error) {
      ignoreConflict(error);
      return rounds > 0;
    }
  }
}

async function release(change: Change, job: LockedJob | undefined, dependency: EndedDependency): Promise<void> {
  if (!(await removeDependency(change.sql, dependency)) || !job) return;
  job.waiting_for--;
  if (job.end_ts !== null || isStopping(job)) return;
  const { status, after_job_id } = dependency;
  if (status === 'failed' || status === 'cancelled') await failAfter(change, job, { id: after_job_id, status });
  else if (job.waiting_for === 0) await alignRanges(change.sql, job, change.now);
}

export function failAfter(change: Change, job: LockedJob, other: Pick<JobRow, 'id' | 'status'>): Promise<void> {
  const fate = other.status === 'failed' ? 'failed' : 'was cancelled';
  return stop(change, job, 'failed', `It waited for job ${other.id}, which ${fate}.`);
}

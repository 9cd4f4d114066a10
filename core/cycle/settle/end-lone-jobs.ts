import { readAlerts } from '../../../db/queries/job-types.js';
import { endLoneJobs } from '../../../db/queries/lone-jobs.js';
import type { Change } from '../../runtime/change.js';
import { ClaimedTask } from '../batch.js';
import type { Outcome } from '../outcome.js';

/**
 * Ends the jobs of one task whose success concerns nobody, and returns their ids. No claim can want a job that has no
 * task in line, so this needs no lock on the task type first, and runs beside the next claim.
 */
export async function endQuietly(
  change: Change,
  outcomes: readonly Outcome[],
  except: ReadonlySet<number>,
): Promise<Set<number>> {
  const jobs = [];
  for (const { task, state, effects, unstarted } of change.isHeard('job.ended') ? [] : outcomes) {
    // The refund for a task that skipped itself needs its job's row.
    const isPlain = state === 'succeeded' && !effects && !unstarted && !except.has(task.job_id);
    if (isPlain && task instanceof ClaimedTask && task.job.isLone) jobs.push(task.job);
  }
  if (jobs.length === 0) return new Set();
  const alerts = await readAlerts(change.sql, [...new Set(jobs.map(({ type }) => type))]);
  const watched = new Set(alerts.filter((alert) => !alert.only_failures).map((alert) => alert.job_type));
  const ids = jobs.filter(({ type }) => !watched.has(type)).map(({ id }) => id);
  ids.sort((a, b) => a - b);
  return new Set(await endLoneJobs(change.sql, ids, change.now));
}

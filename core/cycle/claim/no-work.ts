import type { Sql } from '../../../db/connection/sql.js';
import { firstDueTime, readyInOrder } from '../../../db/queries/task-ranges.js';
import type { Stop } from '../../model/cycle-result.js';
import { dateOrNull } from '../../model/time.js';
import { jobTypeOpensAt, type JobTypeLimit } from './job-type-limits.js';

/** A stop if no task of the type is due, whatever the limits are. It takes no lock. */
export async function stopIfEmpty(sql: Sql, taskType: string, now: number): Promise<Stop | undefined> {
  const due = await firstDueTime(sql, taskType);
  if (due !== null && due <= now) return undefined;
  const reason = due === null ? 'No task is ready to run.' : 'The waiting tasks are not due yet.';
  return { stoppedBy: 'empty', reason, nextRunAt: dateOrNull(due) };
}

/** Why no job could be chosen, though the task type had allowance. */
export async function whyNoJob(
  sql: Sql,
  taskType: string,
  limits: ReadonlyMap<string, JobTypeLimit>,
  now: number,
): Promise<Stop> {
  const empty = await stopIfEmpty(sql, taskType, now);
  if (empty) return empty;
  const [first] = await readyInOrder(sql, { taskType, except: [], limit: 1 });
  const limit = first && limits.get(first.job_type);
  if (!limit || (limit.maxPerHour ?? limit.maxPerSession) === null) {
    const reason = 'Each waiting job already runs as many tasks at once as it may.';
    return { stoppedBy: 'running-limit', reason, nextRunAt: null };
  }
  const reason = `The job type "${first.job_type}" has reached its limit.`;
  return { stoppedBy: 'job-type-limit', reason, nextRunAt: dateOrNull(jobTypeOpensAt(limit, now)) };
}

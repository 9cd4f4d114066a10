import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { conflictWithClaims, lockKey, lockWholeJob } from '../../db/queries/job-keys.js';
import { readJob, type JobRow, type WholeJobRow } from '../../db/queries/jobs.js';
import { deleteSome, rowsOfJobs } from '../../db/queries/removals.js';
import { forgetTimes } from '../../db/queries/retry-memory.js';
import type { Client } from '../model/client.js';
import type { CheckedJobOptions } from '../model/job-options.js';
import { isStopping } from '../model/job.js';
import { MAX_TASKS_PER_JOB } from '../model/size-limits.js';

/** What to do about the job that has the key. With neither, a new job takes the key. */
interface KeyVerdict {
  duplicate?: WholeJobRow;
  replaced?: WholeJobRow;
}

export function checkKeyOptions({ key, keyHolds, replace, after }: CheckedJobOptions): void {
  if (key === undefined && (keyHolds || replace)) {
    throw new OffpeakError('INVALID_ARGUMENT', `"${replace ? 'replace' : 'keyHolds'}" needs a "key".`);
  }
  if (replace && after?.length) {
    throw new OffpeakError(
      'INVALID_ARGUMENT',
      '"replace" cannot go with "after": two jobs could come to wait for each other.',
    );
  }
}

/** Whether the key may pass to another job, or its job be replaced. Other keys need no lock. */
export function needsKeyLock({ keyHolds = 'while-kept', replace = false }: CheckedJobOptions): boolean {
  return keyHolds !== 'while-kept' || replace;
}

/**
 * A job that is found waiting stays locked. It then cannot start before the caller's transaction commits, and so sees
 * the change for which it was enqueued again.
 */
export async function judgeKey(sql: Sql, hash: string, options: CheckedJobOptions): Promise<KeyVerdict> {
  const { keyHolds = 'while-kept', replace } = options;
  const id = await lockKey(sql, hash);
  if (id === undefined) return {};
  const seen = await readJob(sql, id);
  // However old the snapshot, a job that had started has. Locking it would hold up its results.
  if (keyHolds === 'while-waiting' && seen && seen.start_ts !== null) return {};
  const job = await lockWholeJob(sql, id);
  if (!job) return {};
  if (isWaiting(job)) {
    if (replace) return { replaced: job };
    await conflictWithClaims(sql, id);
    return { duplicate: job };
  }
  return keyHolds === 'while-kept' || (keyHolds === 'until-ended' && job.end_ts === null) ? { duplicate: job } : {};
}

function isWaiting(job: JobRow): boolean {
  return job.start_ts === null && job.end_ts === null && !isStopping(job);
}

/** What was stored for the tasks of a job that is being replaced. */
export async function forgetContents(sql: Sql, jobId: number, clients: Iterable<Client>): Promise<void> {
  await forgetTimes(sql, jobId);
  const tables = [...clients].flatMap(({ settings }) => settings.migrations.flatMap(({ tables = [] }) => tables));
  for (const name of new Set(tables.filter((table) => table.belongsToJob).map((table) => table.name))) {
    await deleteSome(sql, rowsOfJobs(name, [jobId]), MAX_TASKS_PER_JOB);
  }
}

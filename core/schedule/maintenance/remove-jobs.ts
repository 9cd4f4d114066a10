import type { Sql } from '../../../db/connection/sql.js';
import { readJobTables } from '../../../db/migrations/migrate.js';
import { lockJobs, type JobRow } from '../../../db/queries/jobs.js';
import { beginRemoval, begunRemovals, expiredJobIds, rowsOfJobs, type Expiry } from '../../../db/queries/removals.js';
import { failuresOf } from '../../model/job.js';
import type { Batches } from './batches.js';

const JOBS_AT_ONCE = 200;

/** Removes the jobs that have expired and that no other waits for, with all their rows. Returns how many. */
export async function removeJobs(
  sql: Sql,
  batches: Batches,
  { endedBy, failedBy }: Omit<Expiry, 'status'>,
): Promise<number> {
  const expiries: Expiry[] = [
    { status: 'succeeded', endedBy, failedBy },
    { status: 'cancelled', endedBy, failedBy },
    { status: 'failed', endedBy: failedBy, failedBy },
  ];
  let removed = 0;
  for (const expiry of expiries) {
    while ((await finishRemovals(sql, batches)) && !batches.isOver()) {
      const ids = await expiredJobIds(sql, expiry, JOBS_AT_ONCE);
      if (ids.length === 0) break;
      removed += (await batches.run((sql) => beginIfExpired(sql, ids, expiry))).result;
    }
  }
  return removed;
}

/** Someone may have retried a job since it was read. A retry that comes after this finds no job. */
async function beginIfExpired(sql: Sql, ids: readonly number[], expiry: Expiry): Promise<number> {
  const expired = [...(await lockJobs(sql, ids)).values()].filter((job) => isExpired(job, expiry)).map(({ id }) => id);
  if (expired.length > 0) await beginRemoval(sql, expired);
  return expired.length;
}

function isExpired(job: JobRow, { status, endedBy, failedBy }: Expiry): boolean {
  return job.status === status && job.end_ts !== null && job.end_ts <= (failuresOf(job) > 0 ? failedBy : endedBy);
}

/** False if the time ran out first. */
async function finishRemovals(sql: Sql, batches: Batches): Promise<boolean> {
  for (let ids; (ids = await begunRemovals(sql, JOBS_AT_ONCE)).length > 0;) {
    for (const table of [...(await readJobTables(sql)), 'job_removals']) {
      if (!(await batches.delete(rowsOfJobs(table, ids)))) return false;
    }
  }
  return true;
}

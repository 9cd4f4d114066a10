// A job is removed in two steps. Its own row goes first, in a transaction that notes it in job_removals, so that nobody
// can retry a job with half its tasks. The rest follows in batches, which any later run can go on with.
import type { Sql } from '../connection/sql.js';
import type { Rows } from '../dialects/dialect.js';
import { dialectOf } from '../dialects/dialects.js';
import { deleteByIds, insertRows } from './bulk.js';
import type { JobState } from './jobs.js';

export interface Expiry {
  status: JobState;
  /** Jobs that ended at or before this are expired. */
  endedBy: number;
  /** The same, for those with a failed or uncertain task. */
  failedBy: number;
}

export async function expiredJobIds(sql: Sql, { status, endedBy, failedBy }: Expiry, limit: number): Promise<number[]> {
  const rows = await sql.query<{ id: number }>(
    `SELECT id FROM {jobs} {index jobs_by_status}
     WHERE status = ? AND end_ts <= ? AND (failed + uncertain = 0 OR end_ts <= ?)
       AND id NOT IN (SELECT after_job_id FROM {job_dependencies}) ORDER BY end_ts LIMIT ?`,
    [status, endedBy, failedBy, limit],
  );
  return rows.map(({ id }) => id);
}

/** The jobs must be locked. */
export async function beginRemoval(sql: Sql, ids: readonly number[]): Promise<void> {
  await deleteByIds(sql, 'jobs', ids);
  // A key that outlived its job would refuse the next enqueue with it.
  await deleteSome(sql, rowsOfJobs('job_keys', ids), ids.length);
  const rows = ids.map((id) => [id]);
  await insertRows(sql, 'job_removals', 'job_id', rows);
}

export async function begunRemovals(sql: Sql, limit: number): Promise<number[]> {
  const rows = await sql.query<{ job_id: number }>('SELECT job_id FROM {job_removals} ORDER BY job_id LIMIT ?', [
    limit,
  ]);
  return rows.map(({ job_id }) => job_id);
}

export type { Rows };

/** Returns how many rows there were, up to the limit. */
export function deleteSome(sql: Sql, rows: Rows, limit: number): Promise<number> {
  return dialectOf(sql).deleteSome(sql, rows, limit);
}

export function rowsOfJobs(table: string, ids: readonly number[]): Rows {
  return { table, where: 'job_id IN (?)', values: [ids] };
}

export function eventsBefore(time: number, type?: string): Rows {
  const where = `created_ts < ? ${type ? 'AND type = ?' : ''}`;
  return { table: 'events', where, values: type ? [time, type] : [time] };
}

/** An open row is still to be moved to the time at which its tasks ran. */
export function ledgerBefore(time: number, taskType: string): Rows {
  return { table: 'queue_stats', where: 'task_type = ? AND counted_ts < ? AND closed = 1', values: [taskType, time] };
}

export function workersSilentSince(time: number): Rows {
  return { table: 'workers', where: 'seen_ts < ?', values: [time] };
}

export function schedulesOverdueSince(time: number, except: readonly string[]): Rows {
  return { table: 'schedules', where: 'next_ts < ? AND name NOT IN (?)', values: [time, ['', ...except]] };
}

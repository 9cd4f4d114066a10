// For keys that pass from job to job. A caller's transaction may have an old snapshot, in which a scan would also lock
// its neighbours. So rows are read with a lock, and written by their unique keys.
import type { Sql, SqlValue } from '../connection/sql.js';
import { deleteByIds } from './bulk.js';
import type { JobRow, LockedJob, NewJob, WholeJobRow } from './jobs.js';

const NO_JOB = 0;

/** Makes those who enqueue with one key take turns, and returns the job that has it. Else `giveKey` must follow. */
export async function lockKey(sql: Sql, hash: string): Promise<number | undefined> {
  await sql.execute('INSERT INTO {job_keys} (key_hash, job_id) VALUES (?) {on conflict key_hash update key_hash}', [
    [hash, NO_JOB],
  ]);
  const text = 'SELECT job_id FROM {job_keys} WHERE key_hash = ? {for update}';
  const [row] = await sql.query<{ job_id: number }>(text, [hash]);
  return row?.job_id === NO_JOB ? undefined : row?.job_id;
}

export async function giveKey(sql: Sql, hash: string, jobId: number): Promise<void> {
  await sql.execute('UPDATE {job_keys} SET job_id = ? WHERE key_hash = ?', [jobId, hash]);
}

export async function lockWholeJob(sql: Sql, id: number): Promise<WholeJobRow | undefined> {
  return (await sql.query<WholeJobRow>('SELECT * FROM {jobs} WHERE id = ? {for update}', [id]))[0];
}

/** A cluster detects conflicts only between writes that change something. */
export async function conflictWithClaims(sql: Sql, id: number): Promise<void> {
  for (const step of [1, -1]) await sql.execute('UPDATE {jobs} SET total = total + ? WHERE id = ?', [step, id]);
}

/** Takes every task from a locked job that has not started, and gives it these values. */
export async function resetJob(sql: Sql, job: WholeJobRow, given: NewJob): Promise<LockedJob<WholeJobRow>> {
  await deleteTasksIn(sql, job, 'task_ranges', 'last_seq - first_seq + 1 + rest_count');
  await deleteTasksIn(sql, job, 'tasks', '1');
  const { created_ts, waiting_for } = job;
  const values = { ...given, created_ts, waiting_for, stage: 1, last_stage: 1, total: 0, cancelled: 0 };
  const columns = Object.keys(values).map((column) => `${column} = ?`);
  await sql.execute(`UPDATE {jobs} SET ${columns.join(', ')} WHERE id = ?`, [
    ...(Object.values(values) as SqlValue[]),
    job.id,
  ]);
  const stored = { ...job, ...values };
  return { ...stored, stored };
}

/** Locks a span of the index only if the snapshot proves to be out of date. */
async function deleteTasksIn(sql: Sql, job: JobRow, table: 'tasks' | 'task_ranges', size: string): Promise<void> {
  const text = `SELECT id, ${size} AS size FROM {${table}} {index ${table}_by_job} WHERE job_id = ?`;
  const remove = (rows: { id: number }[]): Promise<number> =>
    deleteByIds(
      sql,
      table,
      rows.map(({ id }) => id),
    );
  const seen = await sql.query<{ id: number; size: number }>(text, [job.id]);
  const wereAll = (await remove(seen)) === seen.length && seen.reduce((sum, row) => sum + row.size, 0) === job.total;
  if (!wereAll) await remove(await sql.query(`${text} {for update}`, [job.id]));
}

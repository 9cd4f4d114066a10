import { createHash } from 'node:crypto';
import type { Sql } from '../connection/sql.js';
import { insertRows } from './bulk.js';
import type { JobState } from './jobs.js';

export function hashKey(scope: string, key: string): string {
  return createHash('sha256').update(`${scope}\n${key}`).digest('base64url');
}

export async function jobWithKey(sql: Sql, hash: string): Promise<number | undefined> {
  const [row] = await sql.query<{ job_id: number }>('SELECT job_id FROM {job_keys} WHERE key_hash = ?', [hash]);
  return row?.job_id;
}

export async function addDependencies(sql: Sql, jobId: number, after: readonly number[]): Promise<void> {
  const rows = after.map((id) => [jobId, id]);
  await insertRows(sql, 'job_dependencies', 'job_id, after_job_id', rows);
}

/** Those of the oldest jobs that wait. */
export function firstDependencies(sql: Sql, limit: number): Promise<{ job_id: number; after_job_id: number }[]> {
  return sql.query('SELECT job_id, after_job_id FROM {job_dependencies} ORDER BY job_id, after_job_id LIMIT ?', [
    limit,
  ]);
}

export interface EndedDependency {
  job_id: number;
  after_job_id: number;
  /** Null if that job has been removed since. */
  status: JobState | null;
}

/** `among` names the jobs that are waited for, and spares reading every dependency. */
export function endedDependencies(sql: Sql, limit: number, among?: readonly number[]): Promise<EndedDependency[]> {
  return sql.query(
    `SELECT d.job_id, d.after_job_id, j.status FROM {job_dependencies} d LEFT JOIN {jobs} j ON j.id = d.after_job_id
     WHERE (j.id IS NULL OR j.end_ts IS NOT NULL) ${among ? 'AND d.after_job_id IN (?)' : ''} LIMIT ?`,
    among ? [among, limit] : [limit],
  );
}

export async function removeDependency(sql: Sql, { job_id, after_job_id }: EndedDependency): Promise<boolean> {
  const text = 'DELETE FROM {job_dependencies} WHERE job_id = ? AND after_job_id = ?';
  return (await sql.execute(text, [job_id, after_job_id])).changes > 0;
}

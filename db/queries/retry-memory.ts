// What a job or task that ended without running was waiting for, so that a retry waits for it again. Also a task's
// own time while its job's is later.
import type { Sql } from '../connection/sql.js';
import { chunks, deleteByKeys, insertIfAbsent } from './bulk.js';

export async function keepTimes(
  sql: Sql,
  rows: (readonly [jobId: number, seq: number, runAt: number])[],
): Promise<void> {
  const text =
    'INSERT INTO {offpeak_cancelled_times} (job_id, seq, run_ts) VALUES ? {on conflict job_id, seq update run_ts}';
  for (const part of chunks(rows)) await sql.execute(text, [part.map((row) => [...row])]);
}

export async function readTimes(sql: Sql, jobId: number): Promise<Map<number, number>> {
  const text = 'SELECT seq, run_ts FROM {offpeak_cancelled_times} WHERE job_id = ?';
  const rows = await sql.query<{ seq: number; run_ts: number }>(text, [jobId]);
  return new Map(rows.map(({ seq, run_ts }) => [seq, run_ts]));
}

export async function forgetTimes(sql: Sql, jobId: number): Promise<void> {
  const keys = [...(await readTimes(sql, jobId)).keys()].map((seq) => [jobId, seq]);
  await deleteByKeys(sql, 'offpeak_cancelled_times', ['job_id', 'seq'], keys);
}

/** Reads and forgets the times of these tasks, by `seq`. `seqs` ascend. */
export async function takeTimes(sql: Sql, jobId: number, seqs: readonly number[]): Promise<Map<number, number>> {
  if (seqs.length === 0) return new Map();
  const wanted = new Set(seqs);
  const rows = await sql.query<{ seq: number; run_ts: number }>(
    'SELECT seq, run_ts FROM {offpeak_cancelled_times} WHERE job_id = ? AND seq BETWEEN ? AND ?',
    [jobId, seqs[0], seqs.at(-1)],
  );
  const times = new Map(rows.filter(({ seq }) => wanted.has(seq)).map(({ seq, run_ts }) => [seq, run_ts]));
  const keys = [...times.keys()].map((seq) => [jobId, seq]);
  await deleteByKeys(sql, 'offpeak_cancelled_times', ['job_id', 'seq'], keys);
  return times;
}

export async function keepUnmet(sql: Sql, job_id: number, after_job_id: number): Promise<void> {
  await insertIfAbsent(sql, 'offpeak_unmet_dependencies', { job_id, after_job_id });
}

/** Reads and forgets the jobs that this one waited for in vain. */
export async function takeUnmet(sql: Sql, jobId: number): Promise<number[]> {
  const text = 'SELECT after_job_id FROM {offpeak_unmet_dependencies} WHERE job_id = ?';
  const ids = (await sql.query<{ after_job_id: number }>(text, [jobId])).map((row) => row.after_job_id);
  const keys = ids.map((id) => [jobId, id]);
  await deleteByKeys(sql, 'offpeak_unmet_dependencies', ['job_id', 'after_job_id'], keys);
  return ids;
}

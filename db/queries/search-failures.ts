// Failures across jobs. Unless a search names tasks or a text, it reads an index of `task_failures` and no task.
import type { Sql, SqlValue } from '../connection/sql.js';
import { chunks } from './bulk.js';
import { inOrderJoin, type Span } from './tasks.js';

export type FailureState = 'failed' | 'uncertain';

export interface FailureSearch {
  errors?: readonly string[];
  taskType?: string;
  jobId?: number;
  taskIds?: readonly number[];
  states?: readonly FailureState[];
  text?: string;
  since?: number;
  until?: number;
}

/** The time of a failure that an admin has put aside, which takes it out of every list and count. */
const DISMISSED = 0;

function matching(sql: Sql, search: FailureSearch): [from: string, values: SqlValue[]] {
  const { errors, taskIds, states, jobId, text } = search;
  const conditions: [string, SqlValue][] = [
    ['f.failed_ts >= ?', Math.max(search.since ?? 0, DISMISSED + 1)],
    ['f.failed_ts <= ?', search.until],
    ['f.error_key IN (?)', errors],
    ['f.task_type = ?', search.taskType],
    ['f.job_id = ?', jobId],
    ['f.state IN (?)', states],
    ['t.id IN (?)', taskIds],
    ["LOWER(t.message) LIKE LOWER(?) ESCAPE '!'", text ? `%${text.replace(/[!%_]/g, '!$&')}%` : undefined],
  ];
  const given = conditions.filter(([, value]) => value !== undefined);
  const [failures, on] = ['{task_failures} f', 'ON t.job_id = f.job_id AND t.seq = f.seq'];
  const indexed = errors ? `${failures} {index task_failures_by_error}` : failures;
  const withTasks = text ? `${indexed} ${inOrderJoin(sql)} {tasks} t ${on}` : indexed;
  const from = taskIds ? `{tasks} t ${inOrderJoin(sql)} ${failures} ${on}` : withTasks;
  return [`${from} WHERE ${given.map(([condition]) => condition).join(' AND ')}`, given.map(([, value]) => value)];
}

interface FailureTotals {
  failed: number;
  uncertain: number;
  jobs: number;
  errors: number;
  last_ts: number | null;
}

export async function sumFailures(sql: Sql, search: FailureSearch): Promise<FailureTotals> {
  const [from, values] = matching(sql, search);
  const [totals] = await sql.query<FailureTotals>(
    `SELECT COUNT(CASE WHEN f.state = 'failed' THEN 1 END) AS failed,
       COUNT(CASE WHEN f.state = 'uncertain' THEN 1 END) AS uncertain, COUNT(DISTINCT f.job_id) AS jobs,
       COUNT(DISTINCT f.error_key) AS errors, MAX(f.failed_ts) AS last_ts FROM ${from}`,
    values,
  );
  return totals as FailureTotals;
}

interface ErrorRow {
  error_key: string;
  task_type: string;
  state: FailureState;
  tasks: number;
  jobs: number;
  first_ts: number;
  last_ts: number;
}

/** The commonest first. */
export function groupFailures(sql: Sql, search: FailureSearch, limit: number): Promise<ErrorRow[]> {
  const [from, values] = matching(sql, search);
  return sql.query(
    `SELECT f.error_key, MIN(f.task_type) AS task_type, MIN(f.state) AS state, COUNT(*) AS tasks,
       COUNT(DISTINCT f.job_id) AS jobs, MIN(f.failed_ts) AS first_ts, MAX(f.failed_ts) AS last_ts
     FROM ${from} GROUP BY f.error_key ORDER BY COUNT(*) DESC, MAX(f.failed_ts) DESC, f.error_key LIMIT ?`,
    [...values, limit],
  );
}

/** Backwards from the task with the id `before`, or from the last task of the newest job. */
export async function findFailures(sql: Sql, search: FailureSearch, limit: number, before?: number): Promise<Span[]> {
  type Place = { job_id: number; seq: number };
  const [from, values] = matching(sql, search);
  let earlier = '';
  if (before !== undefined) {
    const [last] = await sql.query<Place>('SELECT job_id, seq FROM {tasks} WHERE id = ?', [before]);
    if (!last) return [];
    earlier = `AND f.job_id <= ${last.job_id} AND (f.job_id < ${last.job_id} OR f.seq < ${last.seq})`;
  }
  const text = `SELECT f.job_id, f.seq FROM ${from} ${earlier} ORDER BY f.job_id DESC, f.seq DESC LIMIT ?`;
  return (await sql.query<Place>(text, [...values, limit])).map(({ job_id, seq }) => [job_id, seq, seq]);
}

/** The oldest first. */
export async function jobsWithFailures(sql: Sql, search: FailureSearch): Promise<number[]> {
  const [from, values] = matching(sql, search);
  const rows = await sql.query<{ job_id: number }>(`SELECT DISTINCT f.job_id FROM ${from} ORDER BY f.job_id`, values);
  return rows.map((row) => row.job_id);
}

/** The next of one job's failures, in their order. */
export async function failuresOfJob(
  sql: Sql,
  search: FailureSearch & { jobId: number },
  afterSeq: number,
  limit: number,
): Promise<Span[]> {
  const [from, values] = matching(sql, search);
  const text = `SELECT f.seq FROM ${from} AND f.seq > ? ORDER BY f.seq LIMIT ?`;
  return (await sql.query<{ seq: number }>(text, [...values, afterSeq, limit])).map(({ seq }) => [
    search.jobId,
    seq,
    seq,
  ]);
}

export async function dismissFailures(sql: Sql, jobId: number, seqs: readonly number[]): Promise<void> {
  for (const part of chunks(seqs)) {
    const text = 'UPDATE {task_failures} SET failed_ts = ? WHERE job_id = ? AND seq IN (?)';
    await sql.execute(text, [DISMISSED, jobId, part]);
  }
}

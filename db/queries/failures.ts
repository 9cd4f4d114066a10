import type { Sql } from '../connection/sql.js';
import { errorKey } from '../error-key.js';
import { chunks, insertRows, STATEMENT_TEXT } from './bulk.js';
import type { TaskPlace } from './tasks.js';

interface Failure {
  task: TaskPlace;
  state: string;
  message?: string | null;
  stack?: string;
  /** The last cause of its error. */
  cause?: string;
}

export async function addFailures(sql: Sql, failures: readonly Failure[], now: number): Promise<void> {
  const longest = failures.reduce((most, { stack = '' }) => Math.max(most, stack.length), 1);
  for (const part of chunks(failures, Math.ceil(STATEMENT_TEXT / longest))) {
    const rows = part.map(({ task, state, message, stack, cause }) => {
      return [task.job_id, task.seq, task.type, state, now, stack, errorKey(task.type, state, message, cause)];
    });
    await insertRows(sql, 'task_failures', 'job_id, seq, task_type, state, failed_ts, stack, error_key', rows);
  }
}

export async function removeFailures(sql: Sql, jobId: number, seqs: readonly number[]): Promise<void> {
  for (const part of chunks(seqs)) {
    await sql.execute('DELETE FROM {task_failures} WHERE job_id = ? AND seq IN (?)', [jobId, part]);
  }
}

/** By the tasks' places in their job. */
export async function readStacks(
  sql: Sql,
  jobId: number,
  seqs: readonly number[],
): Promise<Map<number, string | null>> {
  const stacks = new Map<number, string | null>();
  for (const part of chunks(seqs)) {
    const text = 'SELECT seq, stack FROM {task_failures} WHERE job_id = ? AND seq IN (?)';
    const rows = await sql.query<{ seq: number; stack: string | null }>(text, [jobId, part]);
    for (const { seq, stack } of rows) stacks.set(seq, stack);
  }
  return stacks;
}

export interface FailureCount {
  task_type: string;
  state: 'failed' | 'uncertain';
  tasks: number;
  last_ts: number;
}

/** It reads one index, and no task. */
export function countFailures(sql: Sql, after: number): Promise<FailureCount[]> {
  return sql.query(
    `SELECT task_type, state, COUNT(*) AS tasks, MAX(failed_ts) AS last_ts
     FROM {task_failures} {index task_failures_by_time} WHERE failed_ts > ? GROUP BY task_type, state`,
    [after],
  );
}

export async function readLastFailure(
  sql: Sql,
  taskType: string,
  at: number,
): Promise<{ id: number; job_id: number; message: string | null } | undefined> {
  const rows = await sql.query<{ id: number; job_id: number; message: string | null }>(
    `SELECT t.id, t.job_id, t.message FROM {task_failures} f {index task_failures_by_time}
     JOIN {tasks} t ON t.job_id = f.job_id AND t.seq = f.seq WHERE f.failed_ts = ? AND f.task_type = ? LIMIT 1`,
    [at, taskType],
  );
  return rows[0];
}

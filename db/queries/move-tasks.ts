import type { Sql } from '../connection/sql.js';
import { updateByIds } from './bulk.js';

/** Whether a task of the type waits whose job has another priority than this. */
export async function hasOtherWork(sql: Sql, taskType: string, priority: number): Promise<boolean> {
  const text = `SELECT r.id FROM {task_ranges} r JOIN {jobs} j ON j.id = r.job_id
    WHERE r.task_type = ? AND j.priority <> ? LIMIT 1`;
  return (await sql.query(text, [taskType, priority])).length > 0;
}

/** Gives the waiting tasks of the jobs with this priority to another task type. */
export async function moveTasks(sql: Sql, from: string, to: string, priority: number): Promise<void> {
  const rows = await sql.query<{ range_id: number; task_id: number }>(
    `SELECT r.id AS range_id, t.id AS task_id FROM {task_ranges} r JOIN {jobs} j ON j.id = r.job_id
     JOIN {tasks} t ON t.job_id = r.job_id AND t.seq BETWEEN r.first_seq AND r.last_seq
     WHERE r.task_type = ? AND j.priority = ?`,
    [from, priority],
  );
  await updateByIds(sql, 'task_ranges', rows, (row) => row.range_id, { task_type: () => to });
  await updateByIds(sql, 'tasks', rows, (row) => row.task_id, { type: () => to });
}

import type { Sql } from '../connection/sql.js';
import { updateByIds } from './bulk.js';
import { unparkRanges } from './parked-ranges.js';

/** Whether a task of the type waits whose job has another priority than this. */
export async function hasOtherWork(sql: Sql, taskType: string, priority: number): Promise<boolean> {
  const text = `SELECT r.id FROM {task_ranges} r JOIN {jobs} j ON j.id = r.job_id
    WHERE r.task_type = ? AND j.priority <> ? LIMIT 1`;
  return (await sql.query(text, [taskType, priority])).length > 0;
}

/** Gives the waiting tasks of the jobs with this priority to another task type. */
export async function moveTasks(sql: Sql, from: string, to: string, priority: number): Promise<void> {
  const rows = await sql.query<{ range_id: number; task_id: number; urgency: number }>(
    `SELECT r.id AS range_id, t.id AS task_id, j.urgency FROM {task_ranges} r JOIN {jobs} j ON j.id = r.job_id
     JOIN {tasks} t ON t.job_id = r.job_id AND t.seq BETWEEN r.first_seq AND r.last_seq + r.rest_span
       AND COALESCE(t.group_key, '') = r.group_key
     WHERE r.task_type = ? AND j.priority = ?`,
    [from, priority],
  );
  const ranges = [...new Map(rows.map(({ range_id: id, urgency }) => [id, { id, urgency }])).values()];
  // No group of the other type would wake them.
  await unparkRanges(sql, ranges);
  await updateByIds(sql, 'task_ranges', ranges, ({ id }) => id, { task_type: () => to });
  await updateByIds(sql, 'tasks', rows, (row) => row.task_id, { type: () => to });
}

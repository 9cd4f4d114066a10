import type { Sql } from '../connection/sql.js';
import { inOrderJoin } from './tasks.js';

export interface BacklogRow {
  task_type: string;
  ready: number;
  /** Of the ready tasks, those whose time has come since the last claim. */
  unwoken: number;
  postponed: number;
  held: number;
  jobs: number;
  /** Since when the longest-waiting ready task could have run. */
  ready_ts: number | null;
  /** When the first postponed task is due. */
  due_ts: number | null;
}

/** The waiting tasks by type, of all jobs or of one. It reads their ranges, and no task. */
export async function readBacklog(sql: Sql, now: number, jobId?: number): Promise<BacklogRow[]> {
  const postponed = `state = 'delayed' AND run_ts > ${now}`;
  const unwoken = `state = 'delayed' AND run_ts <= ${now}`;
  const parked = "shelf <> '' AND shelf = group_key";
  const ready = `state = 'ready' OR (${unwoken}) OR (${parked})`;
  const count = (condition: string): string =>
    `SUM(CASE WHEN ${condition} THEN last_seq - first_seq + 1 + rest_count ELSE 0 END)`;
  const byJob = `
    SELECT task_type, job_id, ${count(ready)} AS ready, ${count(unwoken)} AS unwoken, ${count(postponed)} AS postponed,
      ${count(`state = 'held' AND NOT (${parked})`)} AS held, MIN(CASE WHEN ${ready} THEN run_ts END) AS ready_ts,
      MIN(CASE WHEN ${postponed} THEN run_ts END) AS due_ts
    FROM {task_ranges} ${jobId === undefined ? '' : 'WHERE job_id = ?'} GROUP BY job_id, task_type`;
  const rows = await sql.query<BacklogRow>(
    `SELECT r.task_type, SUM(r.ready) AS ready, SUM(r.unwoken) AS unwoken, SUM(r.postponed) AS postponed,
       SUM(r.held) AS held, COUNT(*) AS jobs, MIN(r.due_ts) AS due_ts,
       MIN(CASE WHEN r.ready_ts < j.created_ts THEN j.created_ts ELSE r.ready_ts END) AS ready_ts
     FROM (${byJob}) r ${inOrderJoin(sql)} {jobs} j ON j.id = r.job_id GROUP BY r.task_type ORDER BY r.task_type`,
    jobId === undefined ? [] : [jobId],
  );
  // MySQL gives a sum as text.
  return rows.map((row) => ({
    ...row,
    ready: Number(row.ready),
    unwoken: Number(row.unwoken),
    postponed: Number(row.postponed),
    held: Number(row.held),
  }));
}

/** Paused by its own failures, and not since then by someone who set an end. */
const HALTED = "status = 'paused' AND reason IS NOT NULL AND wake_ts IS NULL";

export function readHaltedJobs(
  sql: Sql,
  limit: number,
): Promise<{ id: number; reason: string; halted_ts: number | null }[]> {
  return sql.query(
    `SELECT id, reason,
       (SELECT MAX(e.created_ts) FROM {events} e WHERE e.job_id = j.id AND e.type = 'job.halted') AS halted_ts
     FROM {jobs} j {index jobs_by_status} WHERE ${HALTED} ORDER BY id LIMIT ?`,
    [limit],
  );
}

export async function countUnfinishedJobs(
  sql: Sql,
  now: number,
): Promise<{ status: 'pending' | 'running' | 'paused'; jobs: number; late: number; halted: number }[]> {
  return sql.query(
    `SELECT status, COUNT(*) AS jobs, COUNT(CASE WHEN deadline_ts < ? THEN 1 END) AS late,
       COUNT(CASE WHEN ${HALTED} THEN 1 END) AS halted
     FROM {jobs} {index jobs_by_status} WHERE status IN ('pending', 'running', 'paused') GROUP BY status`,
    [now],
  );
}

export async function awaitedJobIds(sql: Sql, jobId: number): Promise<number[]> {
  const text = 'SELECT after_job_id AS id FROM {job_dependencies} WHERE job_id = ? ORDER BY after_job_id';
  return (await sql.query<{ id: number }>(text, [jobId])).map(({ id }) => id);
}

/** One of the job's tasks that wait by themselves after an outage. */
export async function refusedTask(
  sql: Sql,
  jobId: number,
  taskType: string,
): Promise<{ id: number; message: string; run_ts: number } | undefined> {
  const [task] = await sql.query<{ id: number; message: string; run_ts: number }>(
    `SELECT t.id, t.message, r.run_ts FROM {task_ranges} r {index task_ranges_by_job}
     ${inOrderJoin(sql)} {tasks} t {index tasks_by_job} ON t.job_id = r.job_id AND t.seq = r.first_seq
     WHERE r.job_id = ? AND r.task_type = ? AND r.state = 'delayed' AND t.outages > 1 LIMIT 1`,
    [jobId, taskType],
  );
  return task;
}

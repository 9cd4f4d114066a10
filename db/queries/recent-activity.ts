import type { Sql } from '../connection/sql.js';
import type { EventRow } from './events.js';
import type { JobState, WholeJobRow } from './jobs.js';

const JOBS = 'FROM {jobs} {index jobs_by_status}';

/** Jobs of `quietPriority` count only if they did not succeed. */
export function countEndedJobs(
  sql: Sql,
  after: number,
  quietPriority: number,
): Promise<{ status: JobState; jobs: number }[]> {
  return sql.query(
    `SELECT status, COUNT(*) AS jobs ${JOBS} WHERE status IN ('succeeded', 'failed', 'cancelled') AND end_ts > ?
       AND (priority <> ? OR status <> 'succeeded') GROUP BY status`,
    [after, quietPriority],
  );
}

export function failedJobs(sql: Sql, after: number, limit: number): Promise<WholeJobRow[]> {
  return sql.query(`SELECT * ${JOBS} WHERE status = 'failed' AND end_ts > ? ORDER BY end_ts LIMIT ?`, [after, limit]);
}

export function pausedOrLateJobs(sql: Sql, now: number, limit: number): Promise<WholeJobRow[]> {
  return sql.query(
    `SELECT * ${JOBS} WHERE status IN ('pending', 'running', 'paused') AND (status = 'paused' OR deadline_ts < ?)
     ORDER BY id LIMIT ?`,
    [now, limit],
  );
}

/** Newest first. */
export function recentEvents(sql: Sql, types: readonly string[], after: number, limit: number): Promise<EventRow[]> {
  return sql.query(
    `SELECT * FROM {events} {index events_by_time} WHERE created_ts > ? AND type IN (?)
     ORDER BY created_ts DESC, id DESC LIMIT ?`,
    [after, types, limit],
  );
}

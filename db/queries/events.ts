import type { Sql, SqlValue } from '../connection/sql.js';
import { insertRows } from './bulk.js';

export interface EventRow {
  id: number;
  created_ts: number;
  type: string;
  task_type: string | null;
  job_id: number | null;
  actor: string | null;
  message: string;
}

export async function insertEvents(sql: Sql, events: readonly Omit<EventRow, 'id'>[]): Promise<void> {
  const rows = events.map((row) => [row.created_ts, row.type, row.task_type, row.job_id, row.actor, row.message]);
  await insertRows(sql, 'events', 'created_ts, type, task_type, job_id, actor, message', rows);
}

interface EventSearch {
  type?: string;
  taskType?: string;
  jobId?: number;
  since?: number;
  before?: number;
  limit: number;
}

/** Newest first. */
export function searchEvents(sql: Sql, search: EventSearch): Promise<EventRow[]> {
  const given = Object.entries<SqlValue>({
    'type = ?': search.type,
    'task_type = ?': search.taskType,
    'job_id = ?': search.jobId,
    'created_ts >= ?': search.since,
    'id < ?': search.before,
  }).filter(([, value]) => value !== undefined);
  const where = ['1 = 1', ...given.map(([condition]) => condition)].join(' AND ');
  return sql.query(`SELECT * FROM {events} WHERE ${where} ORDER BY id DESC LIMIT ?`, [
    ...given.map(([, value]) => value),
    search.limit,
  ]);
}

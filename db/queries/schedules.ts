import type { Sql } from '../connection/sql.js';
import { insertIfAbsent } from './bulk.js';

export interface ScheduleRow {
  name: string;
  /** 0 until it first fires. */
  fired_ts: number;
  next_ts: number | null;
  /** When `next_ts` was worked out, or 0 if that is not known. */
  planned_ts?: number;
  cron: string | null;
  time_zone: string | null;
}

export async function readSchedules(sql: Sql): Promise<Map<string, ScheduleRow>> {
  const rows = await sql.query<ScheduleRow>('SELECT * FROM {schedules} ORDER BY name');
  return new Map(rows.map((row) => [row.name, row]));
}

/** Writes the row unless another host has changed it since it was read as `before`. Returns whether it did. */
export async function saveScheduleIfUnchanged(
  sql: Sql,
  before: ScheduleRow | undefined,
  row: ScheduleRow,
): Promise<boolean> {
  if (!before) return insertIfAbsent(sql, 'schedules', { ...row });
  const { changes } = await sql.execute(
    `UPDATE {schedules} SET fired_ts = ?, next_ts = ?, planned_ts = ?, cron = ?, time_zone = ?
     WHERE name = ? AND fired_ts = ? AND COALESCE(next_ts, 0) = ?`,
    [
      row.fired_ts,
      row.next_ts,
      row.planned_ts ?? 0,
      row.cron,
      row.time_zone,
      row.name,
      before.fired_ts,
      before.next_ts ?? 0,
    ],
  );
  return changes > 0;
}

export async function markScheduleFired(sql: Sql, name: string, now: number): Promise<void> {
  await sql.execute('INSERT INTO {schedules} (name, fired_ts) VALUES (?, ?) {on conflict name update fired_ts}', [
    name,
    now,
  ]);
}

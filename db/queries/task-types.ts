import type { Sql, SqlValue } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';

export interface TaskTypeRow {
  name: string;
  max_attempts: number | null;
  max_running: number | null;
  default_priority: number | null;
  default_duration: number | null;
  defaults_json: string;
  profile_version: number;
  profile_edited: number;
  claim_number: number;
  edited_claim_number: number;
  rotation_after: number;
  rotation_until: number;
  spread_ts: number;
  paused_until_ts: number;
  outage_reason: string | null;
  outage_count: number;
  probe_ts: number;
  /** When the latest outage began. */
  outage_ts: number;
  /** When a probe's success ended it. 0 while it lasts, or if it ended otherwise. */
  answered_ts: number;
  task_ms: number | null;
  last_cycle_json: string | null;
  ledger_json: string | null;
  /** Counts the pauses and outages of its groups. While it is 0, no group is held by anything but a limit. */
  group_edition: number;
  group_turns_json: string | null;
}

export function readTaskTypes(sql: Sql): Promise<TaskTypeRow[]> {
  return sql.query('SELECT * FROM {task_types} ORDER BY name');
}

export async function readTaskType(sql: Sql, name: string): Promise<TaskTypeRow | undefined> {
  return (await sql.query<TaskTypeRow>('SELECT * FROM {task_types} WHERE name = ?', [name]))[0];
}

/** `by_entry` is null unless an entry of the profile has a default priority. */
type StoredDefaults = Pick<TaskTypeRow, 'default_priority' | 'default_duration'> & { by_entry: number | null };

export async function readStoredDefaults(sql: Sql, name: string): Promise<StoredDefaults | undefined> {
  const text = `SELECT default_priority, default_duration,
      (SELECT 1 FROM {profiles} p WHERE p.task_type = ? AND p.default_priority IS NOT NULL LIMIT 1) AS by_entry
    FROM {task_types} WHERE name = ?`;
  return (await sql.query<StoredDefaults>(text, [name, name]))[0];
}

export async function lockTaskType(sql: Sql, name: string): Promise<TaskTypeRow | undefined> {
  // Write the row instead of selecting it for update: a cluster detects conflicts only between writes.
  const text = 'UPDATE {task_types} SET claim_number = claim_number + 1 WHERE name = ?';
  if (dialectOf(sql).updateReturns) return (await sql.query<TaskTypeRow>(`${text} RETURNING *`, [name]))[0];
  await sql.execute(text, [name]);
  return readTaskType(sql, name);
}

export async function updateTaskType(sql: Sql, name: string, changes: Partial<TaskTypeRow>): Promise<void> {
  await updateByName(sql, 'task_types', name, changes);
}

export async function updateByName(
  sql: Sql,
  table: string,
  name: string,
  changes: Record<string, SqlValue>,
): Promise<void> {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  if (given.length === 0) return;
  const sets = given.map(([column]) => `${column} = ?`).join(', ');
  await sql.execute(`UPDATE {${table}} SET ${sets} WHERE name = ?`, [...given.map(([, value]) => value), name]);
}

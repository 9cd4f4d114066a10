import type { Sql } from '../connection/sql.js';
import { insertRows } from './bulk.js';

export type EntryRow = Record<'sat' | 'sun' | 'mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'spread', number> & {
  name: string;
  start_time: string | null;
  end_time: string | null;
  max_per_hour: number | null;
  max_per_sess: number | null;
  max_per_day: number | null;
  default_priority: number | null;
  block_size: number | null;
  entry_rank: number | null;
  conditions_json: string;
  /** The limits that have no column. */
  limits_json: string | null;
};

interface VersionRow {
  version: number;
  entries_json: string;
  changed_by: string | null;
  changed_ts: number;
}

const KEPT_VERSIONS = 100;

export function readEntryRows(sql: Sql, taskType: string): Promise<EntryRow[]> {
  return sql.query('SELECT * FROM {profiles} WHERE task_type = ? ORDER BY seq', [taskType]);
}

export async function replaceEntryRows(sql: Sql, taskType: string, entries: EntryRow[]): Promise<void> {
  await sql.execute('DELETE FROM {profiles} WHERE task_type = ?', [taskType]);
  const columns = ['task_type', 'seq', ...Object.keys(entries[0] ?? {})].join(', ');
  const rows = entries.map((entry, at) => [taskType, at + 1, ...Object.values(entry)]);
  await insertRows(sql, 'profiles', columns, rows);
}

export function readVersions(sql: Sql, taskType: string): Promise<VersionRow[]> {
  return sql.query('SELECT * FROM {profile_versions} WHERE task_type = ? ORDER BY version DESC', [taskType]);
}

export async function addVersion(sql: Sql, taskType: string, row: VersionRow): Promise<void> {
  await insertRows(sql, 'profile_versions', 'task_type, version, entries_json, changed_by, changed_ts', [
    [taskType, row.version, row.entries_json, row.changed_by, row.changed_ts],
  ]);
  await sql.execute('DELETE FROM {profile_versions} WHERE task_type = ? AND version <= ?', [
    taskType,
    row.version - KEPT_VERSIONS,
  ]);
}

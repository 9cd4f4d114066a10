import type { Sql } from '../connection/sql.js';
import { insertIfAbsent } from './bulk.js';

export interface JobTypeRow {
  name: string;
  max_tasks_per_hour: number | null;
  max_tasks_per_sess: number | null;
  max_task_attempts: number | null;
  default_priority: number | null;
  default_duration: number | null;
  defaults_json: string;
  /** The limits that an admin has set, besides the two that have columns. */
  limits_json: string | null;
  ledger_json: string | null;
}

export interface AlertRow {
  job_type: string;
  address: string;
  only_failures: number;
}

export function readJobTypes(sql: Sql): Promise<JobTypeRow[]> {
  return sql.query('SELECT * FROM {job_types} ORDER BY name');
}

export async function readJobType(sql: Sql, name: string): Promise<JobTypeRow | undefined> {
  return (await sql.query<JobTypeRow>('SELECT * FROM {job_types} WHERE name = ?', [name]))[0];
}

/** A job type's limits span task types, whose claims would otherwise not wait for each other. */
export async function lockJobTypes(sql: Sql, names: readonly string[]): Promise<void> {
  await sql.execute('UPDATE {job_types} SET claim_number = claim_number + 1 WHERE name IN (?)', [names]);
}

export function readAlerts(sql: Sql, jobTypes: readonly string[]): Promise<AlertRow[]> {
  return sql.query('SELECT * FROM {job_alerts} WHERE job_type IN (?) ORDER BY address', [jobTypes]);
}

export async function replaceAlerts(sql: Sql, jobType: string, alerts: Omit<AlertRow, 'job_type'>[]): Promise<void> {
  await sql.execute('DELETE FROM {job_alerts} WHERE job_type = ?', [jobType]);
  if (alerts.length === 0) return;
  await sql.execute('INSERT INTO {job_alerts} (job_type, address, only_failures) VALUES ?', [
    alerts.map((alert) => [jobType, alert.address, alert.only_failures]),
  ]);
}

export async function ensureJobType(sql: Sql, name: string): Promise<void> {
  await insertIfAbsent(sql, 'job_types', { name, defaults_json: '{}' });
}

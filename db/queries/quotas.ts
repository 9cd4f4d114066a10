import type { Sql } from '../connection/sql.js';
import { insertIfAbsent } from './bulk.js';
import { updateByName } from './task-types.js';

export interface QuotaRow {
  name: string;
  entries_json: string;
  /** 0 until it is defined. */
  profile_version: number;
  profile_edited: number;
  ledger_json: string | null;
  spenders_json: string | null;
}

export function readAllQuotas(sql: Sql): Promise<QuotaRow[]> {
  return sql.query('SELECT * FROM {offpeak_quotas} ORDER BY name');
}

export async function readQuotas(sql: Sql, names: readonly string[]): Promise<QuotaRow[]> {
  return names.length === 0 ? [] : sql.query('SELECT * FROM {offpeak_quotas} WHERE name IN (?) ORDER BY name', [names]);
}

export async function readQuotaVersions(
  sql: Sql,
  names: readonly string[],
): Promise<Pick<QuotaRow, 'profile_version'>[]> {
  if (names.length === 0) return [];
  return sql.query('SELECT profile_version FROM {offpeak_quotas} WHERE name IN (?) ORDER BY name', [names]);
}

/** After a task type and job types, and before jobs. One at a time: a single statement takes its locks in any order. */
export async function lockQuotas(sql: Sql, names: readonly string[]): Promise<QuotaRow[]> {
  for (const name of names.toSorted())
    await sql.execute('UPDATE {offpeak_quotas} SET claim_number = claim_number + 1 WHERE name = ?', [name]);
  return readQuotas(sql, names);
}

export async function ensureQuota(sql: Sql, name: string): Promise<void> {
  const blank = { entries_json: '[]', profile_version: 0, profile_edited: 0, claim_number: 0 };
  await insertIfAbsent(sql, 'offpeak_quotas', { name, ...blank });
}

export async function updateQuota(sql: Sql, name: string, changes: Partial<QuotaRow>): Promise<void> {
  await updateByName(sql, 'offpeak_quotas', name, changes);
}

/** Its versions are kept with those of the task types, none of which can have this name. */
export function versionsKey(name: string): string {
  return `@${name}`;
}

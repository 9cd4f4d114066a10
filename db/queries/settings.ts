import type { Sql } from '../connection/sql.js';
import { insertIfAbsent } from './bulk.js';

export async function readSetting(sql: Sql, name: string): Promise<string | undefined> {
  const [row] = await sql.query<{ value: string }>('SELECT value FROM {settings} WHERE name = ?', [name]);
  return row?.value;
}

export async function writeSetting(sql: Sql, name: string, value: string): Promise<void> {
  await sql.execute('INSERT INTO {settings} (name, value) VALUES (?, ?) {on conflict name update value}', [
    name,
    value,
  ]);
}

/** Whether the value was still `expected`. Of hosts that race, one succeeds. */
export async function replaceSetting(sql: Sql, name: string, expected: string, value: string): Promise<boolean> {
  const text = 'UPDATE {settings} SET value = ? WHERE name = ? AND value = ?';
  return (await sql.execute(text, [value, name, expected])).changes > 0;
}

/** The stored value, which is `create()`'s if there was none. Hosts that race agree on one. */
export async function ensureSetting(sql: Sql, name: string, create: () => string): Promise<string> {
  const stored = await readSetting(sql, name);
  if (stored !== undefined) return stored;
  const value = create();
  return (await insertIfAbsent(sql, 'settings', { name, value })) ? value : ensureSetting(sql, name, create);
}

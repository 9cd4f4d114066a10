import type { Sql } from '../connection/sql.js';
import type { ServerFacts } from '../dialects/dialect.js';
import { dialectOf } from '../dialects/dialects.js';
import type { Table } from '../migrations/migration.js';

export function readServerFacts(sql: Sql): Promise<ServerFacts> {
  return dialectOf(sql).readServerFacts(sql);
}

/** Changes nothing, but needs all that a change would. */
export async function tryWriting(sql: Sql): Promise<void> {
  await sql.execute("UPDATE {settings} SET value = value WHERE name = 'time_zone'");
}

/** Reads no row. It throws if the table, one of its columns or one of its indexes is missing. */
export async function touchTable(sql: Sql, { name, columns, indexes, uniqueIndexes }: Table): Promise<void> {
  const list = Object.keys(columns).map((column) => dialectOf(sql).syntax.name(column));
  await sql.query(`SELECT ${list.join(', ')} FROM {${name}} LIMIT 0`);
  for (const index of Object.keys({ ...indexes, ...uniqueIndexes })) {
    await touchIndex(sql, name, index);
  }
}

/** Throws if the index is missing. */
export async function touchIndex(sql: Sql, table: string, index: string): Promise<void> {
  const name = `${table}_${index}`;
  await sql.query(dialectOf(sql).syntax.touchIndex?.(name) ?? `SELECT 1 FROM {${table}} {index ${name}} LIMIT 0`);
}

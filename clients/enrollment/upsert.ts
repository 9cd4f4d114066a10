import type { Sql, SqlValue } from '../../core/index.js';

interface Upsert {
  table: string;
  key: readonly string[];
  /** The key's columns first. */
  columns: readonly string[];
  /** What changes in a row that exists. With none, the row stays as it is. */
  update?: readonly string[];
}

// Text beyond ASCII travels in hexadecimal, and the smallest max_allowed_packet in use is 1 MB.
const STATEMENT_CHARACTERS = 100_000;

/** Inserts the rows, in as many statements as their size needs. Of two rows with one key, the later wins. */
export async function upsert(
  sql: Sql,
  { table, key, columns, update = [] }: Upsert,
  rows: SqlValue[][],
): Promise<void> {
  const onConflict = `{on conflict ${key.join()} ${update.length > 0 ? `update ${update.join()}` : 'keep'}}`;
  const statement = `INSERT INTO {${table}} (${columns.join()}) VALUES ? ${onConflict}`;

  let first = 0;
  let size = 0;
  for (const [index, row] of rows.entries()) {
    for (const value of row) size += typeof value === 'string' ? value.length : 8;
    if (size < STATEMENT_CHARACTERS && index < rows.length - 1) continue;
    await sql.execute(statement, [rows.slice(first, index + 1)]);
    [first, size] = [index + 1, 0];
  }
}

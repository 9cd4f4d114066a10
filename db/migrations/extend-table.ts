import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';
import { touchIndex } from '../queries/health.js';
import type { Table } from './migration.js';

/** Adds those of the columns and indexes that the table lacks. A column must allow NULL, or be a number or a string, which begins empty. */
export async function extendTable(sql: Sql, { name, columns, indexes = {} }: Table): Promise<void> {
  const { syntax } = dialectOf(sql);
  for (const [column, type] of Object.entries(columns)) {
    if (await works(sql.query(`SELECT ${column} FROM {${name}} LIMIT 0`))) continue;
    await sql.execute(
      `ALTER TABLE {${name}} ADD COLUMN ${column} ${syntax.columnType(type)}${type === 'string' ? " DEFAULT ''" : ''}`,
    );
  }
  for (const [index, indexed] of Object.entries(indexes)) {
    const own = `${name}_${index}`;
    if (await works(touchIndex(sql, name, index))) continue;
    await sql.execute(`CREATE INDEX ${syntax.indexName(own)} ON {${name}} (${indexed.join(', ')})`);
  }
}

/** A fault of any other kind shows again in the statement that follows. */
function works(query: Promise<unknown>): Promise<boolean> {
  return query.then(
    () => true,
    () => false,
  );
}

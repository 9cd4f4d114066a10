import type { Dialect, Sql } from '../connection/sql.js';

type BaseType = 'integer' | 'bigint' | 'real' | 'string' | 'text' | 'blob';

/**
 * `id` is a 64-bit key that counts up. A `string` has up to 191 characters and can be indexed; `text` and `blob` hold
 * 16 MB. A `?` allows NULL, and other numbers default to 0. An array lists the allowed words, the default first.
 */
export type ColumnType = 'id' | BaseType | `${BaseType}?` | readonly string[];

export interface Table {
  name: string;
  columns: Record<string, ColumnType>;
  /** Required unless a column has the type `id`. */
  primaryKey?: readonly string[];
  indexes?: Record<string, readonly string[]>;
  uniqueIndexes?: Record<string, readonly string[]>;
  /** The table has an indexed `job_id` column, and its rows are removed with their job. */
  belongsToJob?: boolean;
}

/** One step of a schema. Once released it is never edited: a change is a new step. */
export interface Migration {
  name: string;
  tables?: readonly Table[];
  /** SELECT statements by view name. They are left out where the account may not create views. */
  views?: Record<string, string>;
  /** Any other change. MySQL cannot roll back a schema change, so after a crash this may run again. */
  up?: (sql: Sql) => Promise<void>;
}

const TYPES: Record<Dialect, Record<BaseType | 'id', string>> = {
  mysql: {
    id: 'BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY',
    integer: 'INT',
    bigint: 'BIGINT',
    real: 'DOUBLE',
    string: 'VARCHAR(191)',
    text: 'MEDIUMTEXT',
    blob: 'MEDIUMBLOB',
  },
  sqlite: {
    id: 'INTEGER PRIMARY KEY AUTOINCREMENT',
    integer: 'INTEGER',
    bigint: 'INTEGER',
    real: 'REAL',
    string: 'TEXT',
    text: 'TEXT',
    blob: 'BLOB',
  },
};

/** Creates the table unless it is there, with `mark` in its definition to show later who made it. */
export async function createTable(sql: Sql, table: Table, mark: string): Promise<void> {
  const list = (columns: readonly string[]): string => `(${columns.map((name) => `\`${name}\``).join(', ')})`;
  const parts = Object.entries(table.columns).map(([name, type]) => `\`${name}\` ${define(type, sql.dialect)}`);
  if (table.primaryKey) parts.push(`PRIMARY KEY ${list(table.primaryKey)}`);
  const indexes = [
    ...Object.entries(table.indexes ?? {}).map(([name, columns]) => ({ kind: 'INDEX', name, columns })),
    ...Object.entries(table.uniqueIndexes ?? {}).map(([name, columns]) => ({ kind: 'UNIQUE INDEX', name, columns })),
  ];
  if (sql.dialect === 'mysql') {
    parts.push(...indexes.map(({ kind, name, columns }) => `${kind} ${table.name}_${name} ${list(columns)}`));
    await sql.execute(
      `CREATE TABLE IF NOT EXISTS {${table.name}} (${parts.join(', ')})
       ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin COMMENT = ?`,
      [mark],
    );
    return;
  }
  await sql.execute(`CREATE TABLE IF NOT EXISTS {${table.name}} (/* ${mark} */ ${parts.join(', ')})`);
  for (const { kind, name, columns } of indexes) {
    await sql.execute(`CREATE ${kind} IF NOT EXISTS {${table.name}_${name}} ON {${table.name}} ${list(columns)}`);
  }
}

/** Adds those of the columns and indexes that the table lacks. A column must be a number or allow NULL. */
export async function extendTable(sql: Sql, { name, columns, indexes = {} }: Table): Promise<void> {
  for (const [column, type] of Object.entries(columns)) {
    if (await works(sql, `SELECT ${column} FROM {${name}} LIMIT 0`)) continue;
    await sql.execute(`ALTER TABLE {${name}} ADD COLUMN ${column} ${define(type, sql.dialect)}`);
  }
  for (const [index, indexed] of Object.entries(indexes)) {
    const own = `${name}_${index}`;
    if (await works(sql, `SELECT 1 FROM {${name}} {index ${own}} LIMIT 0`)) continue;
    await sql.execute(
      `CREATE INDEX ${sql.dialect === 'mysql' ? own : `{${own}}`} ON {${name}} (${indexed.join(', ')})`,
    );
  }
}

/** A fault of any other kind shows again in the statement that follows. */
function works(sql: Sql, query: string): Promise<boolean> {
  return sql.query(query).then(
    () => true,
    () => false,
  );
}

function define(type: ColumnType, dialect: Dialect): string {
  if (typeof type !== 'string') {
    const words = type.map((word) => `'${word}'`);
    return `${dialect === 'mysql' ? `ENUM(${words.join(', ')})` : 'TEXT'} NOT NULL DEFAULT ${words[0]}`;
  }
  const base = TYPES[dialect][type.replace('?', '') as BaseType];
  if (type === 'id' || type.endsWith('?')) return base;
  return `${base} NOT NULL${['integer', 'bigint', 'real'].includes(type) ? ' DEFAULT 0' : ''}`;
}

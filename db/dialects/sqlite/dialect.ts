import { chunks } from '../../chunks.js';
import type { SqlDialect, Syntax } from '../dialect.js';
import { defineColumn, defineTable, type TypeNames } from '../table-definition.js';

const quote = (identifier: string): string => `\`${identifier}\``;

const TYPES: TypeNames = {
  id: 'INTEGER PRIMARY KEY AUTOINCREMENT',
  integer: 'INTEGER',
  bigint: 'INTEGER',
  real: 'REAL',
  string: 'TEXT',
  text: 'TEXT',
  blob: 'BLOB',
};

const syntax: Syntax = {
  name: quote,
  text: (value) =>
    value.includes('\0')
      ? `CAST(X'${Buffer.from(value).toString('hex')}' AS TEXT)`
      : `'${value.replaceAll("'", "''")}'`,
  bytes: (hex) => `X'${hex}'`,
  time: (column) => `strftime('%Y-%m-%d %H:%M:%f', NULLIF(${column}, 0) / 1000.0, 'unixepoch')`,
  columnType: (type) => defineColumn(type, TYPES, () => 'TEXT'),
  // Indexes share their names with the whole database, so they get the prefix.
  indexName: (index) => `{${index}}`,
  useIndex: (index, prefix) => (index === 'primary' ? '' : `INDEXED BY ${quote(prefix + index)}`),
  onConflict: (key, update) => {
    const changes = update.map(quote).map((column) => `${column} = excluded.${column}`);
    return `ON CONFLICT (${key.map(quote).join()}) DO ${update.length > 0 ? `UPDATE SET ${changes.join()}` : 'NOTHING'}`;
  },
  forUpdate: '',
  skipLocked: '',
  pastSnapshot: '',
  inOrderJoin: 'CROSS JOIN',
  divide: '/',
  createView: 'CREATE VIEW',
};

export const sqlite: SqlDialect = {
  name: 'sqlite',
  aliases: ['sqlite'],
  singleWriter: true,
  migratesInTransaction: true,
  syntax,
  open: async (given) => (await import('./open.js')).openSqlite(given),
  borrow: async (given) => (await import('./open.js')).borrowSqlite(given),
  databaseName: "(SELECT file FROM pragma_database_list WHERE name = 'main')",

  async readServerFacts(sql) {
    const [row] = await sql.query<{ version: string }>('SELECT sqlite_version() AS version');
    return { product: 'SQLite', version: row?.version ?? '', oldest: [3, 24], maxPacket: Infinity };
  },

  async createTable(sql, table, mark) {
    const { parts, indexes } = defineTable(table, syntax);
    await sql.execute(`CREATE TABLE IF NOT EXISTS {${table.name}} (/* ${mark} */ ${parts.join(', ')})`);
    for (const { kind, name, columns } of indexes) {
      await sql.execute(`CREATE ${kind} IF NOT EXISTS ${name} ON {${table.name}} ${columns}`);
    }
  },

  tablesQuery: 'SELECT name, sql AS definition FROM sqlite_master',

  async insertIfAbsent(sql, table, row) {
    const text = `INSERT OR IGNORE INTO {${table}} (${Object.keys(row).join(', ')}) VALUES (?)`;
    return (await sql.execute(text, [Object.values(row)])).changes > 0;
  },

  async deleteByKeys(sql, table, columns, keys) {
    const text = `DELETE FROM {${table}} WHERE (${columns.map(quote).join()}) IN (VALUES ?)`;
    let deleted = 0;
    for (const part of chunks(keys, 300)) deleted += (await sql.execute(text, [part])).changes;
    return deleted;
  },

  async deleteSome(sql, { table, where, values }, limit) {
    const text = `DELETE FROM {${table}} WHERE rowid IN (SELECT rowid FROM {${table}} WHERE ${where} LIMIT ?)`;
    return (await sql.execute(text, [...values, limit])).changes;
  },
};

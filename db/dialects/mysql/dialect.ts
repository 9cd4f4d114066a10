import { chunks } from '../../chunks.js';
import type { Sql, SqlValue } from '../../connection/sql.js';
import type { SqlDialect, Syntax } from '../dialect.js';
import { defineColumn, defineTable, type TypeNames } from '../table-definition.js';

const quote = (identifier: string): string => `\`${identifier}\``;

// Printable ASCII without a backslash means the same in every SQL mode and connection character set.
const PLAIN = /^[\x20-\x5b\x5d-\x7e]*$/;

const TYPES: TypeNames = {
  id: 'BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY',
  integer: 'INT',
  bigint: 'BIGINT',
  real: 'DOUBLE',
  string: 'VARCHAR(191)',
  text: 'MEDIUMTEXT',
  blob: 'MEDIUMBLOB',
};

const syntax: Syntax = {
  name: quote,
  text: (value) =>
    PLAIN.test(value) ? `'${value.replaceAll("'", "''")}'` : `_utf8mb4 X'${Buffer.from(value).toString('hex')}'`,
  bytes: (hex) => `X'${hex}'`,
  time: (column) => `TIMESTAMPADD(MICROSECOND, NULLIF(${column}, 0) * 1000, TIMESTAMP '1970-01-01 00:00:00.000')`,
  columnType: (type) => defineColumn(type, TYPES, (words) => `ENUM(${words.join(', ')})`),
  indexName: (index) => index,
  useIndex: (index) => `FORCE INDEX (${index === 'primary' ? 'PRIMARY' : index})`,
  onConflict: (key, update) => {
    // MySQL 8 deprecates VALUES(), but MariaDB lacks the row alias that replaces it.
    const changes = update.map(quote).map((column) => `${column} = VALUES(${column})`);
    const unchanged = key.map(quote).map((column) => `${column} = ${column}`);
    return `ON DUPLICATE KEY UPDATE ${(update.length > 0 ? changes : unchanged).join()}`;
  },
  forUpdate: 'FOR UPDATE',
  skipLocked: 'SKIP LOCKED',
  pastSnapshot: 'LOCK IN SHARE MODE',
  inOrderJoin: 'STRAIGHT_JOIN',
  divide: 'DIV',
  createView: 'CREATE SQL SECURITY INVOKER VIEW',
};

export const mysql: SqlDialect = {
  name: 'mysql',
  aliases: ['mysql', 'mariadb'],
  singleWriter: false,
  sessions: {
    identify: "SELECT CONNECTION_ID() AS id, CONCAT(@@hostname, ':', @@port) AS server",
    interrupt: 'KILL QUERY ?',
  },
  migratesInTransaction: false,
  syntax,
  open: async (...given) => (await import('./open.js')).openMysql(...given),
  borrow: async (...given) => (await import('./open.js')).borrowMysql(...given),
  databaseName: 'DATABASE()',
  timeQuery: "SELECT TIMESTAMPDIFF(MICROSECOND, '1970-01-01 00:00:00', UTC_TIMESTAMP(3)) DIV 1000 AS now",

  async readServerFacts(sql) {
    const [row] = await sql.query<{ version: string; packet: number }>(
      'SELECT VERSION() AS version, @@max_allowed_packet AS packet',
    );
    const { version = '', packet } = row ?? {};
    const facts = { version: version.replace(/-.*/, ''), maxPacket: Number(packet) };
    return version.includes('MariaDB')
      ? { ...facts, product: 'MariaDB', oldest: [10, 6] }
      : { ...facts, product: 'MySQL', oldest: [8, 0] };
  },

  async createTable(sql, table, mark) {
    const { parts, indexes } = defineTable(table, syntax);
    parts.push(...indexes.map(({ kind, name, columns }) => `${kind} ${name} ${columns}`));
    await sql.execute(
      `CREATE TABLE IF NOT EXISTS {${table.name}} (${parts.join(', ')})
       ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin COMMENT = ?`,
      [mark],
    );
  },

  tablesQuery: `SELECT table_name AS name, table_comment AS definition FROM information_schema.tables
    WHERE table_schema = DATABASE()`,

  // Only MariaDB reads the comment.
  canReturnIds: async (sql) => Number((await sql.query<{ can: number }>('SELECT 0 /*M! + 1 */ AS can'))[0]?.can) === 1,

  async insertIfAbsent(sql, table, row) {
    const text = `INSERT IGNORE INTO {${table}} (${Object.keys(row).join(', ')}) VALUES (?)`;
    return (await sql.execute(text, [Object.values(row)])).changes > 0;
  },

  deleteByKeys,

  // A DELETE that searches may scan, and then waits for the rows of an application's open enqueue. A read does not.
  async deleteSome(sql, { table, where, values }, limit) {
    const key = await sql.query<{ Column_name: string }>(`SHOW INDEX FROM {${table}} WHERE Key_name = 'PRIMARY'`);
    const columns = key.map(({ Column_name }) => Column_name);
    const text = `SELECT ${columns.map(quote).join(', ')} FROM {${table}} WHERE ${where} LIMIT ?`;
    const rows = await sql.query<object>(text, [...values, limit]);
    await deleteByKeys(sql, table, columns, rows.map(Object.values));
    return rows.length;
  },
};

/** Given a list that names much of a table, MariaDB scans it even with the index forced. A join looks each row up. */
async function deleteByKeys(
  sql: Sql,
  table: string,
  columns: readonly string[],
  keys: readonly SqlValue[][],
): Promise<number> {
  const names = columns.map(quote);
  const term = (value: SqlValue, at: number): string =>
    `${typeof value === 'string' ? 'CONVERT(? USING utf8mb4) COLLATE utf8mb4_bin' : '?'} AS ${names[at]}`;
  const same = names.map((name) => `t.${name} = k.${name}`).join(' AND ');
  let deleted = 0;
  for (const part of chunks(keys, 300)) {
    const rows = part.map((key) => `SELECT ${key.map(term).join()}`).join(' UNION ALL ');
    const text = `DELETE t FROM (${rows}) k STRAIGHT_JOIN {${table}} t {index primary} ON ${same}`;
    deleted += (await sql.execute(text, part.flat())).changes;
  }
  return deleted;
}

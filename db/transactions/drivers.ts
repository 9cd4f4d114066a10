// Statements go to the driver itself, past a library's plugins, logging and placeholders.
import type BetterSqlite from 'better-sqlite3';
import type { Connection, QueryOptions, ResultSetHeader } from 'mysql2';
import type { Client } from 'pg';
import { bigintsAsNumbers } from '../dialects/mysql/callers-channel.js';
import { valueReaders } from '../dialects/postgres/values.js';
import type { Link } from './link.js';

/** Bits of the status that MySQL sends with each answer. */
const [IN_TRANSACTION, AUTOCOMMIT] = [1, 2];

export function has<Name extends string>(given: unknown, ...names: Name[]): given is Record<Name, unknown> {
  return Object(given) === given && names.every((name) => (given as Record<Name, unknown>)[name] !== undefined);
}

export function linkToDriver(connection: unknown): Link | undefined {
  if (has(connection, 'query', 'getTypeParser')) return overPg(connection as Client);
  if (has(connection, 'query', 'promise')) return overMysql(connection as Connection);
  // mysql2/promise wraps that.
  if (has(connection, 'query', 'connection')) return linkToDriver(connection.connection);
  if (has(connection, 'prepare', 'inTransaction')) return overSqlite(connection as BetterSqlite.Database);
  return undefined;
}

function overPg(client: Client & { getTransactionStatus?(): string | null }): Link {
  return {
    dialect: 'postgres',
    connection: client,
    hasEnded: () => client.getTransactionStatus?.() === 'I',
    send: async (text) => {
      const { rows, rowCount } = await client.query({ text, types: valueReaders(client) });
      return { rows, changes: rowCount ?? 0 };
    },
  };
}

/** Overrides what the application may have set for the whole connection. */
export function mysqlQuery(sql: string): QueryOptions {
  return { sql, values: [], typeCast: bigintsAsNumbers, rowsAsArray: false, nestTables: false };
}

function overMysql(connection: Connection & { serverStatus?: number }): Link {
  return {
    dialect: 'mysql',
    connection,
    hasEnded: () => ((connection.serverStatus ?? 0) & (IN_TRANSACTION | AUTOCOMMIT)) === AUTOCOMMIT,
    send: async (statement) => {
      const [result] = await connection.promise().query(mysqlQuery(statement));
      if (Array.isArray(result)) return { rows: result, changes: 0 };
      const { affectedRows, insertId } = result as ResultSetHeader;
      return { rows: [], changes: affectedRows, insertId: Number(insertId) };
    },
  };
}

function overSqlite(handle: BetterSqlite.Database): Link {
  return {
    dialect: 'sqlite',
    connection: handle,
    hasEnded: () => !handle.inTransaction,
    send: async (text) => {
      const statement = handle.prepare(text).safeIntegers(false);
      if (statement.reader) return { rows: statement.all(), changes: 0 };
      const { changes, lastInsertRowid } = statement.run();
      return { rows: [], changes, insertId: Number(lastInsertRowid) };
    },
  };
}

/** For libraries that keep their driver to themselves. */
export function convertValues(rows: unknown[], convert: (value: unknown) => unknown): unknown[] {
  return rows.map((row) =>
    Object.fromEntries(Object.entries(row as object).map(([name, value]) => [name, convert(value)])),
  );
}

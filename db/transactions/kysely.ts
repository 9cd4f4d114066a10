import type { Dialect } from '../connection/sql.js';
import { valueReaders } from '../dialects/postgres/values.js';
import { convertValues, mysqlQuery } from './drivers.js';
import { notATransaction, notOpen, type Link } from './link.js';

export interface Kysely {
  isTransaction: boolean;
  getExecutor(): { adapter: { supportsReturning: boolean; supportsTransactionalDdl: boolean } };
  withoutPlugins(): Kysely;
  executeQuery(query: object): Promise<{ rows: unknown[]; numAffectedRows?: bigint; insertId?: bigint }>;
}

const ENDED = /^Transaction is already /;
const BYTEA = 17;

const pgTypes = valueReaders({
  getTypeParser: (type) => (type === BYTEA ? (text: string) => Buffer.from(text.slice(2), 'hex') : String),
});

// Kysely hands `sql` to its driver as it is. A plain text would bring big numbers back as text, with no types to tell by.
const FOR_DRIVER: Record<Dialect, (text: string) => unknown> = {
  postgres: (text) => ({ text, types: pgTypes, toString: () => text }),
  mysql: (text) => ({ ...mysqlQuery(text), toString: () => text }),
  sqlite: (text) => text,
};

export function linkToKysely(transaction: Kysely): Link {
  if (!transaction.isTransaction) throw notATransaction('Kysely itself', 'what db.transaction().execute gives you');
  const { supportsReturning, supportsTransactionalDdl } = transaction.getExecutor().adapter;
  const dialect = supportsTransactionalDdl ? 'postgres' : supportsReturning ? 'sqlite' : 'mysql';
  return {
    dialect,
    connection: transaction,
    send: async (text) => {
      const query = { kind: 'RawNode', sqlFragments: [text], parameters: [] };
      const compiled = { sql: FOR_DRIVER[dialect](text), parameters: [], query, queryId: { queryId: 'offpeak' } };
      try {
        const { rows, numAffectedRows = 0, insertId = 0 } = await transaction.withoutPlugins().executeQuery(compiled);
        return {
          rows: convertValues(rows, (value) => (typeof value === 'bigint' ? Number(value) : value)),
          changes: Number(numAffectedRows),
          insertId: Number(insertId),
        };
      } catch (error) {
        throw ENDED.test((error as Error).message) ? notOpen() : error;
      }
    },
  };
}

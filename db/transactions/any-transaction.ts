import type { Transaction } from 'sequelize';

type Method = (...values: never[]) => unknown;

/** An open transaction of the application. The libraries are described by shape, so that none has to be installed. */
export type AnyTransaction =
  | Transaction
  // Knex, Kysely, Drizzle and Prisma.
  | { isCompleted: Method }
  | { isTransaction: true }
  | { rollback: Method }
  | { $executeRawUnsafe: Method }
  // TypeORM, pg and mysql2.
  | { query: Method }
  // better-sqlite3.
  | { inTransaction: boolean };

export function isSequelizeTransaction(given: unknown): given is Transaction & SequelizeInsides {
  return typeof (given as Transaction).afterCommit === 'function' && 'sequelize' in (given as object);
}

interface SequelizeInsides {
  sequelize: { getDialect(): string };
  finished?: string;
}

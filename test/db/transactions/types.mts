import type Database from 'better-sqlite3';
import type { MySql2Database } from 'drizzle-orm/mysql2';
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import type { Knex } from 'knex';
import type { Kysely, Transaction } from 'kysely';
import type { Connection } from 'mysql2';
import type { PoolConnection } from 'mysql2/promise';
import type { Offpeak } from 'offpeak';
import type { MessageQueue } from 'offpeak/messaging';
import type { Client, PoolClient } from 'pg';
import type { Transaction as SequelizeTransaction } from 'sequelize';
import type { EntityManager, QueryRunner } from 'typeorm';

type Inside<Db extends { transaction(work: never): unknown }> = Parameters<Db['transaction']>[0] extends (
  tx: infer Tx,
) => unknown
  ? Tx
  : never;

declare const offpeak: Offpeak, mail: MessageQueue, kysely: Kysely<{ users: { id: number } }>;
declare const transaction:
  | SequelizeTransaction
  | Knex.Transaction
  | Transaction<{ users: { id: number } }>
  | Inside<NodePgDatabase>
  | Inside<MySql2Database>
  // Prisma's own type exists only after `prisma generate`.
  | { $executeRawUnsafe<T = unknown>(query: string, ...values: unknown[]): Promise<T> }
  | EntityManager
  | QueryRunner
  | Client
  | PoolClient
  | Connection
  | PoolConnection
  | Database.Database;

await offpeak.publish('signup', [1], { transaction });
await offpeak.jobs.create({ type: 'work', transaction }, () => undefined);
await mail.enqueue([], { transaction });
await mail.add(1, [], { transaction });
await mail.suppressions.add('ana@example.edu', { transaction });
offpeak.sql(transaction);
// @ts-expect-error It is no transaction.
offpeak.sql(kysely);

// Libraries are told apart by shape. None is imported, and an application may have bundled or renamed them.
import { has, linkToDriver } from './drivers.js';
import { linkToKysely, type Kysely } from './kysely.js';
import { notATransaction, notOpen, refused, type Link } from './link.js';
import { linkToPrisma, type Prisma } from './prisma.js';

interface Knex {
  isCompleted?(): boolean;
  client: { acquireConnection(): Promise<unknown> };
}

interface QueryRunner {
  isTransactionActive: boolean;
  isReleased: boolean;
  connect(): Promise<unknown>;
}

export async function findLink(given: unknown): Promise<Link> {
  if (has(given, '$executeRawUnsafe')) return linkToPrisma(given as Prisma);
  if (has(given, 'getExecutor', 'isTransaction')) return linkToKysely(given as Kysely);
  if (has(given, 'client', 'queryBuilder')) return linkToKnex(given as Knex);
  if (has(given, 'session', 'select')) return linkToDrizzle(given);
  if (has(given, 'isTransactionActive')) return linkToTypeorm(given as QueryRunner);
  if (has(given, 'getRepository')) {
    if (has(given, 'queryRunner')) return findLink(given.queryRunner);
    throw notATransaction('a TypeORM data source or its manager', 'what dataSource.transaction gives its function');
  }
  if (has(given, 'getDialect')) throw notATransaction('Sequelize itself', 'what sequelize.transaction gives you');
  if (has(given, 'getConnection') || has(given, 'totalCount')) {
    throw notATransaction('a pool', 'one of its connections, after BEGIN');
  }
  if (has(given, 'then')) throw notATransaction('a promise', 'what it resolves to');
  const link = linkToDriver(given);
  if (link) return link;
  throw refused(
    'must be a transaction of Sequelize, Knex, Kysely, Drizzle, Prisma or TypeORM, ' +
      'or a pg, mysql2 or better-sqlite3 connection after BEGIN.',
  );
}

async function linkToKnex(knex: Knex): Promise<Link> {
  if (!knex.isCompleted) throw notATransaction('Knex itself', 'what knex.transaction gives you');
  // In a transaction, this is always the same connection, and needs no release.
  return through('Knex', await knex.client.acquireConnection(), () => knex.isCompleted?.() === true);
}

function linkToDrizzle(drizzle: { session: unknown }): Link {
  if (!has(drizzle, 'rollback')) throw notATransaction('Drizzle itself', 'what db.transaction gives its function');
  if (has(drizzle, 'resultKind') && drizzle.resultKind === 'sync') {
    throw refused("is Drizzle's on SQLite, which cannot wait for a promise. Insert a row into offpeak_inbox instead.");
  }
  // Drizzle does not mark a transaction that has ended, so only the connection can tell.
  return through('Drizzle', (drizzle.session as { client?: unknown }).client, () => false);
}

async function linkToTypeorm(runner: QueryRunner): Promise<Link> {
  const hasEnded = (): boolean => runner.isReleased || !runner.isTransactionActive;
  if (hasEnded()) throw notOpen();
  return through('TypeORM', await runner.connect(), hasEnded);
}

/** Once the library's transaction has ended, its connection may be in somebody else's. */
function through(library: string, connection: unknown, hasEnded: () => boolean): Link {
  const link = linkToDriver(connection);
  if (!link) throw refused(`is on a driver that Offpeak cannot use. Give ${library} pg, mysql2 or better-sqlite3.`);
  return { ...link, hasEnded: () => hasEnded() || link.hasEnded?.() === true };
}

import { setTimeout as sleep } from 'node:timers/promises';
import { faultOf } from '../connection/database-error.js';
import type { Database } from '../connection/database.js';
import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';
import { OffpeakError } from '../offpeak-error.js';
import { serverTime } from '../queries/server-time.js';
import type { Migration, Table } from './migration.js';

/** The migrations of the core, or of the client of one task type. */
export interface Schema {
  owner: string;
  migrations: readonly Migration[];
  /** Other code records migrations under this owner too, so an unknown one does not mean a newer version. */
  hasOthers?: boolean;
}

interface Applied {
  owner: string;
  name: string;
  job_tables: string;
}

const RECORD: Table = {
  name: 'offpeak_migrations',
  columns: { owner: 'string', name: 'string', applied_ts: 'bigint', job_tables: 'text' },
  primaryKey: ['owner', 'name'],
};

/** The lock of a process that died while migrating is taken over after this long. */
const LOCK_LEASE_MS = 30_000;

/** Applies what is missing, and returns the names. With nothing to do it costs one query. */
export async function migrate(database: Database, schemas: readonly Schema[]): Promise<string[]> {
  // The table is missing the first time. Any other cause shows again below.
  const pending = pendingOf(schemas, await readApplied(database.sql).catch(() => []));
  if (pending.length === 0) return [];
  await refuseForeignTables(database, pending);
  return exclusively(database, async (sql) => {
    const names: string[] = [];
    // Another process may have applied some while this one waited for the lock.
    for (const { owner, migration } of pendingOf(schemas, await readApplied(sql))) {
      const name = `${owner}/${migration.name}`;
      await apply(sql, database.prefix, owner, migration).catch((error: unknown) => {
        const cause = error instanceof Error ? error.message : String(error);
        throw new OffpeakError('DATABASE_ERROR', `The migration ${name} failed: ${cause}`);
      });
      names.push(name);
    }
    return names;
  });
}

/** The clients' tables whose rows go with their job, also those of clients that this process has no code for. */
export async function readJobTables(sql: Sql): Promise<string[]> {
  return (await readApplied(sql)).flatMap((row) => JSON.parse(row.job_tables) as string[]);
}

function readApplied(sql: Sql): Promise<Applied[]> {
  return sql.query("SELECT owner, name, job_tables FROM {offpeak_migrations} WHERE owner <> ''");
}

function pendingOf(schemas: readonly Schema[], applied: Applied[]): { owner: string; migration: Migration }[] {
  return schemas.flatMap(({ owner, migrations, hasOthers }) => {
    const done = applied.filter((row) => row.owner === owner).map(({ name }) => name);
    const unknown = done.find((name) => !migrations.some((migration) => migration.name === name));
    if (unknown && !hasOthers) {
      throw new OffpeakError(
        'SCHEMA_TOO_NEW',
        `The database has the migration "${owner}/${unknown}", which this version does not know. Upgrade this host.`,
      );
    }
    return migrations.filter(({ name }) => !done.includes(name)).map((migration) => ({ owner, migration }));
  });
}

function markOf(prefix: string, owner: string): string {
  return `[offpeak ${prefix}/${owner}]`;
}

async function refuseForeignTables(
  { sql, prefix }: Database,
  pending: { owner: string; migration: Migration }[],
): Promise<void> {
  const existing = await sql.query<{ name: string; definition: string | null }>(dialectOf(sql).tablesQuery);
  for (const { owner, migration } of pending) {
    for (const table of migration.tables ?? []) {
      const found = existing.find(({ name }) => name.toLowerCase() === (prefix + table.name).toLowerCase());
      if (!found || found.definition?.includes(markOf(prefix, owner))) continue;
      throw new OffpeakError(
        'TABLE_EXISTS',
        `The database already has a table "${found.name}" that Offpeak did not create, and nothing was changed. ` +
          `Set tablePrefix (OFFPEAK_TABLE_PREFIX on the command line), for example to "offpeak_".`,
      );
    }
  }
}

async function apply(sql: Sql, prefix: string, owner: string, migration: Migration): Promise<void> {
  const { name, tables = [], views = {} } = migration;
  const dialect = dialectOf(sql);
  for (const table of tables) await dialect.createTable(sql, table, markOf(prefix, owner));
  await migration.up?.(sql);
  for (const [view, select] of Object.entries(views)) {
    await sql.execute(`${dialect.syntax.createView} {${view}} AS ${select}`).catch((error: Error) => {
      if (!/denied|already exists/.test(error.message)) throw error;
    });
  }
  const jobTables = tables.filter((table) => table.belongsToJob).map((table) => table.name);
  await sql.execute('INSERT INTO {offpeak_migrations} (owner, name, applied_ts, job_tables) VALUES (?)', [
    [owner, name, await serverTime(sql), JSON.stringify(jobTables)],
  ]);
}

async function exclusively<Result>(database: Database, work: (sql: Sql) => Promise<Result>): Promise<Result> {
  const mark = markOf(database.prefix, '');
  const dialect = dialectOf(database.sql);
  if (dialect.migratesInTransaction) {
    return database.transaction(async (sql) => {
      await dialect.createTable(sql, RECORD, mark);
      return work(sql);
    });
  }
  // A row serves as the lock, because GET_LOCK does not reach the other nodes of a cluster.
  const { sql } = database;
  await dialect.createTable(sql, RECORD, mark);
  while (!(await tryLock(sql))) await sleep(50 + Math.random() * 100);
  const renew = async (): Promise<unknown> =>
    sql.execute("UPDATE {offpeak_migrations} SET applied_ts = ? WHERE owner = ''", [await serverTime(sql)]);
  const renewal = setInterval(() => void renew().catch(() => undefined), LOCK_LEASE_MS / 6);
  try {
    return await work(sql);
  } finally {
    clearInterval(renewal);
    await sql.execute("DELETE FROM {offpeak_migrations} WHERE owner = ''");
  }
}

async function tryLock(sql: Sql): Promise<boolean> {
  const now = await serverTime(sql);
  await sql.execute("DELETE FROM {offpeak_migrations} WHERE owner = '' AND applied_ts < ?", [now - LOCK_LEASE_MS]);
  try {
    await sql.execute("INSERT INTO {offpeak_migrations} VALUES ('', 'lock', ?, '[]')", [now]);
    return true;
  } catch (error) {
    if (faultOf(error) === 'duplicate') return false;
    throw error;
  }
}

import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startMariaDb } from '../test/support/mariadb-server.js';
import { dropDatabase } from '../test/support/mysql-databases.js';
import * as postgres from '../test/support/postgres-databases.js';
import { startPostgres } from '../test/support/postgres-server.js';
import { startRedis } from './redis-server.js';

export type Store = 'MariaDB' | 'SQLite' | 'PostgreSQL' | 'Redis';

export const OFFPEAK_STORES = ['MariaDB', 'PostgreSQL', 'SQLite'] as const;

export const SERVER_STORES = ['MariaDB', 'PostgreSQL'] as const;

export interface Database {
  url: string;
  /** Does the upkeep that the store's own background work would do before long. */
  tidy?(): Promise<void>;
  drop(): Promise<void>;
}

/** Starts each server when it is first needed, and stops them all at the end. */
export class Servers {
  readonly versions: string[] = [];
  readonly #made = new Map<string, Promise<unknown>>();
  readonly #stops: (() => Promise<unknown>)[] = [];
  #databases = 0;

  /** Makes something once for the whole run, however many rounds and measures ask for it. */
  once<Thing>(key: string, make: () => Promise<Thing>): Promise<Thing> {
    if (!this.#made.has(key)) this.#made.set(key, make());
    return this.#made.get(key) as Promise<Thing>;
  }

  /** A folder that is removed at the end. */
  directory(): Promise<string> {
    return this.once('directory', async () => {
      const directory = await mkdtemp(join(tmpdir(), 'offpeak-bench-'));
      this.#stops.push(() => rm(directory, { recursive: true, force: true }));
      return directory;
    });
  }

  createDatabase(store: Store): Promise<Database> {
    const name = `bench_${++this.#databases}`;
    switch (store) {
      case 'MariaDB':
        return this.#inMariaDb(name);
      case 'SQLite':
        return this.#inSqlite(name);
      case 'PostgreSQL':
        return this.#inPostgres(name);
      case 'Redis':
        return this.#inRedis();
    }
  }

  async withDatabase<Result>(store: Store, use: (database: Database) => Promise<Result>): Promise<Result> {
    const database = await this.createDatabase(store);
    const result = await use(database);
    await database.drop();
    return result;
  }

  async stop(): Promise<void> {
    await Promise.allSettled(this.#stops.splice(0).map((stop) => stop()));
  }

  #server<Server extends { stop(): Promise<void>; version: string }>(
    store: Store,
    start: () => Promise<Server>,
  ): Promise<Server> {
    return this.once(store, async () => {
      const server = await start();
      this.#stops.push(() => server.stop());
      this.versions.push(server.version);
      return server;
    });
  }

  async #inMariaDb(name: string): Promise<Database> {
    const server = await this.#server('MariaDB', async () => {
      const started = await startMariaDb({ durability: 'default' });
      const [row] = await started.query<{ version: string }>('SELECT VERSION() AS version');
      return Object.assign(started, { version: `MariaDB ${row!.version.split('-')[0]}` });
    });
    const url = await server.createDatabase(name);
    return { url, drop: () => dropDatabase(url) };
  }

  async #inSqlite(name: string): Promise<Database> {
    const folder = join(await this.directory(), name);
    await mkdir(folder);
    return { url: `sqlite:${join(folder, 'offpeak.db')}`, drop: () => rm(folder, { recursive: true }) };
  }

  async #inPostgres(name: string): Promise<Database> {
    const server = await this.#server('PostgreSQL', async () => {
      const started = await startPostgres({ durability: 'default' });
      const [row] = await started.query<{ server_version: string }>('SHOW server_version');
      return Object.assign(started, { version: `PostgreSQL ${row!.server_version.split(' ')[0]}` });
    });
    const url = await server.createDatabase(name);
    // Without fresh statistics the planner takes a table that was just filled for an empty one.
    const tidy = async (): Promise<void> => void (await postgres.query(url, 'VACUUM ANALYZE'));
    return { url, tidy, drop: () => postgres.dropDatabase(url) };
  }

  async #inRedis(): Promise<Database> {
    const { url } = await this.#server('Redis', startRedis);
    const { Redis } = await import('ioredis');
    const drop = async (): Promise<void> => {
      const redis = new Redis(url);
      await redis.flushall().finally(() => redis.disconnect());
    };
    return { url, drop };
  }
}

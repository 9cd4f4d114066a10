import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { test as base, inject, type TestContext } from 'vitest';
import type { connect } from '../../core/index.js';
import { spawnScript, type Script } from './child-process.js';
import { createClock, type Clock } from './clock.js';
import * as mysql from './mysql-databases.js';
import * as postgres from './postgres-databases.js';
import { scratchFolder } from './scratch-folder.js';

type ConnectOptions = Parameters<typeof connect>[0];
type Connection = Awaited<ReturnType<typeof connect>>;

interface Fixtures {
  dialect: 'sqlite' | 'mysql' | 'postgres';
  /** An empty folder. */
  directory: string;
  /** The URL of an empty database, kept if the test fails. */
  database: string;
  clock: Clock;
  /** Connects to `database` in UTC on `clock`, and closes after the test. */
  open: (options?: Partial<ConnectOptions>) => Promise<Connection>;
  /** Runs a TypeScript file in a real process, and kills it after the test. */
  spawn: typeof spawnScript;
}

const hasFailed = (task: TestContext['task']): boolean => task.result?.state === 'fail';
const removeFolder = (folder: string): Promise<void> => rm(folder, { recursive: true, force: true, maxRetries: 3 });

/* eslint-disable no-empty-pattern -- Vitest reads a fixture's needs from the pattern, so there must be one. */
export const test = base.extend<Fixtures>({
  dialect: [
    async ({ skip }, use) => {
      const dialect = inject('dialect') ?? 'sqlite';
      if (dialect !== 'sqlite' && !inject(`${dialect}Server`)) skip('there is no server');
      await use(dialect);
    },
    { auto: true },
  ],

  directory: async ({}, use) => {
    const directory = await scratchFolder('test');
    await use(directory);
    await removeFolder(directory);
  },

  database: async ({ dialect, task }, use) => {
    // The file has a folder of its own, so that `directory` starts empty.
    const folder = dialect === 'sqlite' ? await scratchFolder('test', { inMemory: true }) : undefined;
    const { createDatabase, dropDatabase } = dialect === 'postgres' ? postgres : mysql;
    const url = folder ? `sqlite:${join(folder, 'offpeak.db')}` : await createDatabase(inject(`${dialect}Server`)!);
    await use(url);
    if (hasFailed(task)) console.warn(`Kept the database of "${task.name}": ${folder ? url : mysql.databaseName(url)}`);
    else await (folder ? removeFolder(folder) : dropDatabase(url));
  },

  clock: async ({}, use) => {
    await use(createClock());
  },

  open: async ({ database, clock }, use) => {
    const opened: Connection[] = [];
    await use(async (options) => {
      const { connect } = await import('../../core/index.js');
      const connection = await connect({ database, timeZone: 'UTC', now: clock.now, ...options });
      opened.push(connection);
      return connection;
    });
    await Promise.all(opened.map((connection) => connection.close()));
  },

  spawn: async ({}, use) => {
    const scripts: Script[] = [];
    await use((file, options) => {
      const script = spawnScript(file, options);
      scripts.push(script);
      return script;
    });
    await Promise.all(scripts.map((script) => script.kill()));
  },
});

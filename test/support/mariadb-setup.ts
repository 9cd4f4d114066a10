import type { TestProject } from 'vitest/node';
import { hasMariaDb, startMariaDb, type MariaDbServer } from './mariadb-server.js';
import { query, TEST_DATABASE_PREFIX } from './mysql-databases.js';

declare module 'vitest' {
  interface ProvidedContext {
    dialect?: 'sqlite' | 'mysql' | 'postgres';
    mysqlServer?: string;
  }
}

const REMEDY = 'Install mariadb-server, or set TEST_DATABASE_URL to a MySQL account that may create databases.';

/** Vitest calls this only when the run has a test of the mariadb project, and calls what it returns at the end. */
export default async function provideServer(project: TestProject): Promise<(() => unknown) | undefined> {
  const given = process.env.TEST_DATABASE_URL;
  if (given) {
    await query(given, 'SELECT 1').catch((error) => {
      throw new Error(`Cannot use the server in TEST_DATABASE_URL: ${error.message || error.code}`);
    });
    project.provide('mysqlServer', given);
    return;
  }
  if (hasMariaDb()) {
    const server = await startMariaDb();
    project.provide('mysqlServer', server.url);
    return () => stopOrKeep(server);
  }
  if (process.env.CI) throw new Error(`The MariaDB tests may not be skipped in CI, and there is no server. ${REMEDY}`);
  return () => console.warn(`The MariaDB tests were SKIPPED: there is no server. ${REMEDY}\n`);
}

async function stopOrKeep(server: MariaDbServer): Promise<void> {
  const kept = await server.query('SHOW DATABASES LIKE ?', [`${TEST_DATABASE_PREFIX}%`]).catch(() => []);
  if (kept.length === 0) return server.stop();
  await server.shutDown();
  console.warn(`The databases of failed tests are kept. To read them, start:\n  ${server.command.join(' ')}\n`);
}

import type { TestProject } from 'vitest/node';
import { TEST_DATABASE_PREFIX } from './mysql-databases.js';
import { query } from './postgres-databases.js';
import { hasPostgres, startPostgres, type PostgresServer } from './postgres-server.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgresServer?: string;
  }
}

const REMEDY = 'Install postgresql, or set TEST_POSTGRES_URL to a superuser in the database "postgres".';

/** Vitest calls this only when the run has a test of the postgres project, and calls what it returns at the end. */
export default async function provideServer(project: TestProject): Promise<(() => unknown) | undefined> {
  const given = process.env.TEST_POSTGRES_URL;
  if (given) {
    await query(given, 'SELECT 1').catch((error) => {
      throw new Error(`Cannot use the server in TEST_POSTGRES_URL: ${error.message || error.code}`);
    });
    project.provide('postgresServer', given);
    return;
  }
  if (hasPostgres()) {
    const server = await startPostgres();
    project.provide('postgresServer', server.url);
    return () => stopOrKeep(server);
  }
  if (process.env.CI)
    throw new Error(`The PostgreSQL tests may not be skipped in CI, and there is no server. ${REMEDY}`);
  return () => console.warn(`The PostgreSQL tests were SKIPPED: there is no server. ${REMEDY}\n`);
}

async function stopOrKeep(server: PostgresServer): Promise<void> {
  const text = 'SELECT 1 FROM pg_database WHERE datname LIKE $1';
  const kept = await server.query(text, [`${TEST_DATABASE_PREFIX}%`]).catch(() => []);
  if (kept.length === 0) return server.stop();
  await server.shutDown();
  console.warn(
    `The databases of failed tests are kept. To read them, start as their owner:\n  ${server.command.join(' ')}\n`,
  );
}

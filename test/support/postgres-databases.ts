import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { databaseName, TEST_DATABASE_PREFIX, withDatabase } from './mysql-databases.js';

/** Runs statements on a connection of their own. */
export async function query<Row = Record<string, unknown>>(
  url: string,
  sql: string,
  values?: unknown[],
): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** Returns the URL of a new, empty database on the server. */
export async function createDatabase(
  serverUrl: string,
  name = TEST_DATABASE_PREFIX + randomBytes(6).toString('hex'),
): Promise<string> {
  await query(serverUrl, `CREATE DATABASE ${name} TEMPLATE template0`);
  return withDatabase(serverUrl, name);
}

export async function dropDatabase(url: string): Promise<void> {
  await query(withDatabase(url, 'postgres'), `DROP DATABASE IF EXISTS ${databaseName(url)} WITH (FORCE)`);
}

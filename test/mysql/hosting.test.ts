// What only real MySQL has. `npm run test:mysql` runs this file.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { test as base } from '../support/fixtures.js';
import { createDatabase, databaseName, query } from '../support/mysql-databases.js';
import { gate, items, named, recordingQueue } from '../support/recording-queue.js';
import { commandOf } from './install.js';
import { startMysql } from './server.js';

let server;
const asRoot = (sql, values) => query(server.url, sql, values);

beforeAll(async () => {
  server = await startMysql('--gtid-mode=ON', '--enforce-gtid-consistency=ON');
  await asRoot("CREATE USER app IDENTIFIED BY 'secret'");
});
afterAll(() => server?.stop());

/** An empty database, as an ordinary account. */
async function createAppDatabase() {
  const url = await createDatabase(server.url);
  await asRoot('GRANT ALL ON ??.* TO app', [databaseName(url)]);
  return url.replace('root@', 'app:secret@');
}

// eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from the pattern.
const test = base.extend({ database: async ({}, use) => use(await createAppDatabase()) });

test.for(['', '?ssl-mode=DISABLED', '?ssl-mode=REQUIRED', '?ssl-ca=CA'])(
  'an account with a password logs in while the cache of logins is cold, with "%s"',
  async (options, { open, database }) => {
    await asRoot('FLUSH PRIVILEGES');
    const offpeak = await open({ database: database + options.replace('CA', join(server.data, 'ca.pem')) });
    const [{ Value }] = await offpeak.sql().query("SHOW STATUS LIKE 'Ssl_cipher'");
    expect(Value !== '').toBe(!options.includes('DISABLED'));
  },
);

const FAILOVERS = {
  offline_mode: [3032, (on) => `SET GLOBAL offline_mode = ${on}`],
  super_read_only: [1290, (on) => (on ? 'SET GLOBAL super_read_only = 1' : 'SET GLOBAL read_only = 0')],
  'a read-only database': [3989, (on, name) => `ALTER DATABASE ${name} READ ONLY = ${on}`],
};
const GUARANTEES = ['at-least-once', 'at-most-once', 'transactional'];

async function refusals(code) {
  const text =
    'SELECT sum_error_raised AS n FROM performance_schema.events_errors_summary_global_by_error WHERE error_number = ?';
  return Number((await asRoot(text, [code]))[0].n);
}

test.for(Object.keys(FAILOVERS).flatMap((kind) => GUARANTEES.map((guarantee) => [kind, guarantee])))(
  '%s costs a task that is %s no attempt, write or result',
  async ([kind, guarantee], { open, database }) => {
    const [code, statement] = FAILOVERS[kind];
    const [began, failingOver] = [gate(), gate()];
    const run = async ({ data, sql }) => {
      const write = () => sql.execute('INSERT INTO notes (name) VALUES (?)', [data.name]);
      // In one case only the result meets the failover, and in the others the task's own write does.
      if (guarantee === 'at-most-once') await write();
      began.open();
      await failingOver.opened;
      if (guarantee !== 'at-most-once') await write();
    };
    const { queue } = recordingQueue({ guarantee, maxAttempts: 1, concurrency: 1, run });
    const offpeak = await open({ queues: [queue] });
    await query(database, 'CREATE TABLE notes (id SERIAL, name TEXT)');
    const job = await queue.enqueue(items('a', 3));
    const cycle = queue.runCycle();
    await began.opened;
    const before = await refusals(code);
    await asRoot(statement(1, databaseName(database)));
    try {
      failingOver.open();
      await expect.poll(() => refusals(code)).toBeGreaterThan(before + 20);
    } finally {
      await asRoot(statement(0, databaseName(database)));
    }
    await cycle;
    await queue.runCycle();
    expect(await offpeak.jobs.get(job.id)).toMatchObject({ state: 'succeeded', counts: { succeeded: 3 } });
    expect((await query(database, 'SELECT name FROM notes ORDER BY name')).map(({ name }) => name)).toEqual([
      'a1',
      'a2',
      'a3',
    ]);
  },
);

test('the documented backup is made and restored by an ordinary account, with GTIDs on', async ({ open, database }) => {
  const { queue } = recordingQueue();
  await open({ queues: [queue] });
  await queue.enqueue(named('é😀'));
  const options = /^mysqldump (.*) app > app\.sql$/m.exec(readFileSync('docs/production.md', 'utf8'))[1].split(' ');
  const login = ['-h127.0.0.1', `-P${server.port}`, '-uapp', '-psecret'];
  const input = execFileSync(...commandOf('mysqldump', ...login, ...options, databaseName(database)), {
    stdio: 'pipe',
  });
  const copy = await createAppDatabase();
  execFileSync(...commandOf('mysql', ...login, databaseName(copy)), { input, stdio: 'pipe' });

  const restored = recordingQueue();
  await open({ database: copy, queues: [restored.queue] });
  await restored.queue.runCycle();
  expect(restored.ran).toEqual(['é😀']);
});

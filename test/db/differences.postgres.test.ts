import pg from 'pg';
import { expect, onTestFinished, vi } from 'vitest';
import { runtimeOf } from '../../core/api/connection.js';
import { findLongTransaction } from '../../db/dialects/postgres/server-facts.js';
import { applicationsSequelize } from '../support/applications-sequelize.js';
import { test } from '../support/fixtures.js';
import { databaseName } from '../support/mysql-databases.js';
import { hasPgBouncer, startPgBouncer } from '../support/pgbouncer.js';
import { dropDatabase, createDatabase, query } from '../support/postgres-databases.js';
import { dumpDatabase } from '../support/postgres-server.js';
import { items, named, recordingQueue } from '../support/recording-queue.js';

const SCHEMAS = "SELECT DISTINCT table_schema AS name FROM information_schema.tables WHERE table_name = 'tasks'";
const LISTENERS = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND query = 'LISTEN offpeak'";
const troubleOf = async (offpeak) => (await offpeak.doctor()).filter(({ check }) => /database|schema/.test(check));

test.for([
  ['schema= in the URL', (url) => `${url}?schema=My%20Queue`],
  ['search_path in the URL', (url) => `${url}?options=${encodeURIComponent('-c search_path="My\\ Queue"')}`],
  ["Sequelize's schema", (url) => applicationsSequelize(url, { schema: 'My Queue' })],
])(
  'with %s, the tables are there, also for a transaction that has another path',
  async ([how, source], { open, database }) => {
    await query(
      database,
      `CREATE TABLE jobs (title text); ${how.startsWith('search') ? 'CREATE SCHEMA "My Queue"' : ''}`,
    );
    const { queue, ran } = recordingQueue();
    const [offpeak] = await Promise.all([
      open({ database: source(database), queues: [queue] }),
      open({ database: source(database) }),
    ]);
    await applicationsSequelize(database).transaction((transaction) => queue.enqueue(named('a'), { transaction }));
    await queue.runCycle();
    expect(ran).toEqual(['a']);
    expect(await query(database, SCHEMAS)).toEqual([{ name: 'My Queue' }]);
    expect(await query(database, 'SELECT status FROM "My Queue".job_tasks')).toEqual([{ status: 'succeeded' }]);
    expect(await troubleOf(offpeak)).toMatchObject([{ level: 'ok' }, { level: 'ok' }]);
  },
);

test('tables stay in use when a schema comes before theirs on the path', async ({ open, database }) => {
  await open();
  await query(database, 'CREATE SCHEMA AUTHORIZATION CURRENT_USER');
  await open();
  expect(await query(database, SCHEMAS)).toEqual([{ name: 'public' }]);
});

test("a server's and an application's defaults change nothing", async ({ open, database }) => {
  const settings = [
    'standard_conforming_strings = off',
    'default_transaction_isolation = serializable',
    'bytea_output = escape',
  ];
  for (const setting of settings) await query(database, `ALTER DATABASE ${databaseName(database)} SET ${setting}`);
  const readBigint = pg.types.getTypeParser(20);
  pg.types.setTypeParser(20, BigInt);
  onTestFinished(() => pg.types.setTypeParser(20, readBigint));
  const { queue, ran } = recordingQueue({ concurrency: 4 });
  const app = applicationsSequelize(database, { standardConformingStrings: false, pool: { max: 2 } });
  const offpeak = await open({ database: app, queues: [queue], tablePrefix: 'a_rather_long_prefix_of_' });
  const title = "\\'\0\\";
  const { id } = await queue.enqueue(named(title), { title });
  await queue.runCycle();
  expect([ran, await offpeak.jobs.get(id)]).toMatchObject([[title], { id: 1, title }]);
  expect(await app.query('SHOW enable_seqscan', { plain: true })).toEqual({ enable_seqscan: 'on' });
});

test('an aborted transaction is named as the cause, and never passes for committed', async ({ open }) => {
  const abort = (transaction) => offpeak.sequelize.query('SELECT 1 / 0', { transaction }).catch(() => undefined);
  const { queue } = recordingQueue({
    guarantee: 'transactional',
    maxAttempts: 1,
    run: ({ transaction }) => abort(transaction),
  });
  const offpeak = await open({ queues: [queue] });
  const cause = /an earlier statement failed/;
  const enqueue = (transaction) => queue.enqueue(named('a'), { transaction });
  await expect(
    offpeak.transaction((_, transaction) => abort(transaction).then(() => enqueue(transaction))),
  ).rejects.toThrow(cause);
  await expect(
    offpeak.transaction((_, transaction) => enqueue(transaction).then(() => abort(transaction))),
  ).rejects.toThrow(cause);
  expect(await offpeak.jobs.list()).toEqual([]);

  const { id } = await enqueue(undefined);
  await queue.runCycle();
  expect(await offpeak.jobs.tasks(id)).toMatchObject([{ state: 'failed', message: expect.stringMatching(cause) }]);
});

test('a listener hears of its own jobs when they commit, also after losing its connection', async ({
  open,
  database,
}) => {
  const [{ queue }, { queue: foreign }] = [recordingQueue(), recordingQueue()];
  const offpeak = await open({ queues: [queue] });
  const other = await open({ queues: [foreign], tablePrefix: 'other_' });
  for (const worker of [offpeak, other]) void worker.work();
  for (const worker of [offpeak, other]) await expect.poll(async () => (await worker.status()).workers).toHaveLength(1);
  await expect.poll(() => query(database, LISTENERS)).toHaveLength(2);

  const [heard, stop] = [vi.fn(), new AbortController()];
  const listening = runtimeOf(offpeak).database.listen(heard, stop.signal);
  // Once as it begins, for what it may have missed.
  await expect.poll(() => heard).toHaveBeenCalledTimes(1);
  await foreign.enqueue(named('a'));
  await queue.enqueue(named('b'));
  await expect.poll(() => heard).toHaveBeenCalledTimes(2);
  await query(database, `SELECT pg_terminate_backend(pid) FROM (${LISTENERS}) listeners`);
  await expect.poll(() => heard).toHaveBeenCalledTimes(3);
  await queue.enqueue(named('c'));
  await expect.poll(() => heard).toHaveBeenCalledTimes(4);
  stop.abort();
  await Promise.all([listening, offpeak.close(), other.close()]);
  await expect.poll(() => query(database, LISTENERS)).toEqual([]);
});

test.runIf(hasPgBouncer())(
  'it works behind PgBouncer, and leaves nothing on its connections',
  async ({ open, database }) => {
    const pooler = await startPgBouncer(database);
    onTestFinished(() => pooler.stop());
    const workers = [1, 2].map(() => recordingQueue({ guarantee: 'transactional', concurrency: 3 }));
    const [offpeak, second] = await Promise.all(
      workers.map(({ queue }) => open({ database: `${pooler.url}?schema=q`, queues: [queue] })),
    );
    for (const worker of [offpeak, second]) void worker.work();
    const { id } = await offpeak.transaction((_, transaction) =>
      workers[0].queue.enqueue(items('a', 40), { transaction, key: 'k' }),
    );
    await expect.poll(() => offpeak.jobs.get(id)).toMatchObject({ state: 'succeeded' });
    expect(workers.flatMap(({ ran }) => ran)).toHaveLength(40);
    expect(await troubleOf(offpeak)).toMatchObject([{ level: 'ok' }, { level: 'ok' }]);
    await Promise.all([offpeak.close(), second.close()]);

    const left =
      "SELECT name FROM pg_settings WHERE source = 'session' AND setting <> reset_val AND name <> 'application_name' UNION SELECT pg_listening_channels()";
    for (let turn = 0; turn < 20; turn++) expect(await query(pooler.url, left)).toEqual([]);
  },
);

test('a backup opens, and its work is finished', async ({ open, database }) => {
  const before = recordingQueue().queue;
  await open({ queues: [before] });
  await before.enqueue(named('a\0'), { key: 'k' });
  const copy = await createDatabase(database);
  onTestFinished(() => dropDatabase(copy));
  await query(copy, dumpDatabase(database));

  const { queue, ran } = recordingQueue();
  await open({ database: copy, queues: [queue] });
  expect(await queue.enqueue(named('again'), { key: 'k' })).toMatchObject({ id: 1, duplicate: true });
  expect(await queue.enqueue(named('b'))).toMatchObject({ id: 2 });
  await queue.runCycle();
  expect(ran).toEqual(['a\0', 'b']);
});

test('the doctor names a transaction that holds dead rows, and an encoding that lacks characters', async ({
  open,
  database,
}) => {
  const offpeak = await open();
  expect(await findLongTransaction(offpeak.sql(), 0)).toEqual([]);
  await offpeak.sequelize.transaction({ isolationLevel: 'REPEATABLE READ' }, async (transaction) => {
    const [{ pid }] = await offpeak.sql(transaction).query('SELECT pg_backend_pid() AS pid');
    expect(await findLongTransaction(offpeak.sql(), 0)).toMatchObject([
      { remedy: expect.stringContaining(`process ${pid} `) },
    ]);
    expect(await findLongTransaction(offpeak.sql(), 600)).toEqual([]);
  });

  const latin = `${database}_latin`;
  await query(database, `CREATE DATABASE ${databaseName(latin)} TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'`);
  onTestFinished(() => dropDatabase(latin));
  expect(await troubleOf(await open({ database: latin }))).toMatchObject([
    { level: 'warning', message: expect.stringContaining('LATIN1') },
    { level: 'ok' },
  ]);
});

test('names that are too long for the server stay apart', async ({ open }) => {
  const name = 'a_table_whose_name_leaves_little_room_for_those_of_its_indexes';
  const table = { name, columns: { id: 'id', a: 'integer', b: 'integer' }, indexes: { by_a: ['a'], by_b: ['b'] } };
  const offpeak = await open({ queues: [recordingQueue({ migrations: [{ name: '001', tables: [table] }] }).queue] });
  expect(await troubleOf(offpeak)).toMatchObject([{ level: 'ok' }, { level: 'ok' }]);
  expect(await offpeak.sql().query('SELECT 1 FROM pg_indexes WHERE tablename = ?', [name])).toHaveLength(3);
});

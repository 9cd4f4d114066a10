import { expect, onTestFinished } from 'vitest';
import { applicationsSequelize } from '../support/applications-sequelize.js';
import { test } from '../support/fixtures.js';
import { databaseName, query } from '../support/mysql-databases.js';
import { named, recordingQueue } from '../support/recording-queue.js';

test('a table that Offpeak did not create is left alone, and tablePrefix gets out of its way', async ({
  open,
  database,
}) => {
  const app = applicationsSequelize(database);
  await app.query('CREATE TABLE jobs (title VARCHAR(20))');
  await app.query("INSERT INTO jobs VALUES ('Baker')");
  await expect(open()).rejects.toMatchObject({ code: 'TABLE_EXISTS', message: expect.stringContaining('tablePrefix') });
  expect(await app.getQueryInterface().showAllTables()).toEqual(['jobs']);

  const { queue } = recordingQueue();
  const offpeak = await open({ database: app, queues: [queue], tablePrefix: 'q_' });
  await queue.enqueue(named('a'));
  expect((await queue.runCycle()).succeeded).toBe(1);
  await offpeak.close();
  const tables = await app.getQueryInterface().showAllTables();
  expect(tables.filter((name) => !name.startsWith('q_'))).toEqual(['jobs']);
  expect(await app.query('SELECT * FROM jobs', { type: 'SELECT' })).toEqual([{ title: 'Baker' }]);
});

test('a schema newer than the code is refused', async ({ open }) => {
  const offpeak = await open();
  await offpeak.sql().execute("INSERT INTO {offpeak_migrations} VALUES ('@core', '999-future', 0, '[]')");
  await expect(open()).rejects.toMatchObject({ code: 'SCHEMA_TOO_NEW' });
});

test("a client's migrations are applied once, in order, as they are added", async ({ open }) => {
  const create = { name: '001', tables: [{ name: 'scores', columns: { id: 'id', score: 'integer' } }] };
  const fill = { name: '002', up: (sql) => sql.execute('INSERT INTO {scores} (score) VALUES (7)') };
  let offpeak;
  for (const migrations of [[create], [create, fill], [create, fill]]) {
    offpeak = await open({ queues: [recordingQueue({ migrations }).queue] });
  }
  expect(await offpeak.sql().query('SELECT score FROM {scores}')).toEqual([{ score: 7 }]);
});

test('the code sets defaults, and what an admin has set outlives a deploy', async ({ open }) => {
  const deploy = async (maxPerHour, timeZone) => {
    const jobTypes = [{ name: 'bulk', maxPerHour, maxAttempts: maxPerHour }];
    const { queue } = recordingQueue({ profile: [{ maxPerHour }], maxAttempts: maxPerHour, jobTypes });
    return open({ queues: [queue], timeZone });
  };
  await deploy(1, 'Asia/Riyadh');
  const second = await deploy(2, undefined);
  expect(await second.taskTypes.get('work')).toMatchObject({ profile: [{ maxPerHour: 2 }], maxAttempts: 2 });
  await second.taskTypes.setProfile('work', [{ maxPerHour: 50 }]);
  await second.taskTypes.set('work', { maxAttempts: 50 });
  await second.jobTypes.set('bulk', { maxPerHour: 50 });

  const third = await deploy(3, undefined);
  expect(third.timeZone).toBe('Asia/Riyadh');
  expect(await third.taskTypes.get('work')).toMatchObject({ profile: [{ maxPerHour: 50 }], maxAttempts: 50 });
  expect(await third.jobTypes.list()).toContainEqual(
    expect.objectContaining({ name: 'bulk', maxPerHour: 50, maxAttempts: 3 }),
  );
});

test('the views show jobs and tasks in their order, with readable times', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a', 'b'), { title: 'Second' });
  await queue.enqueue(named('c'), { title: 'First', priority: 1 });
  const select = (columns, view) => offpeak.sql().query(`SELECT ${columns} FROM {${view}}`);
  expect(await select('title, CAST(created_at AS CHAR) AS at', 'jobs_ordered')).toEqual([
    { title: 'First', at: expect.stringMatching(/^2027-01-04 12:00:00/) },
    { title: 'Second', at: expect.any(String) },
  ]);
  const names = (await select('data_json', 'tasks_ordered')).map((row) => JSON.parse(row.data_json).name);
  expect(names).toEqual(['c', 'a', 'b']);
  expect(await select('title', 'job_tasks')).toHaveLength(3);
});

test("text, times and 64-bit ids survive the server's and the application's defaults", async ({
  open,
  database,
  dialect,
  clock,
}) => {
  if (dialect === 'mysql') await query(database, 'ALTER DATABASE ?? CHARACTER SET latin1', [databaseName(database)]);
  const dialectOptions = { charset: 'latin1', supportBigNumbers: true, bigNumberStrings: true };
  const app = applicationsSequelize(database, { timezone: '+09:00', dialectOptions });
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ database: app, queues: [queue] });
  const id = 2 ** 40;
  for (const table of ['jobs', 'tasks']) {
    await (dialect === 'mysql'
      ? app.query(`ALTER TABLE ${table} AUTO_INCREMENT = ${id}`)
      : dialect === 'postgres'
        ? app.query(`ALTER TABLE ${table} ALTER id RESTART ${id}`)
        : app.query(`INSERT INTO sqlite_sequence VALUES ('${table}', ${id - 1})`));
  }
  clock.advance({ ms: 123 });
  const text = 'مرحبا 😀 é';
  const enqueue = (transaction) => queue.enqueue(named(text), { title: text, key: 'k', transaction });
  await app.transaction(enqueue);
  expect(await app.transaction(enqueue)).toMatchObject({ id, title: text, counts: { total: 1 }, duplicate: true });
  await queue.runCycle();
  expect(ran).toEqual([text]);
  expect(await offpeak.jobs.get(id)).toMatchObject({ title: text, createdAt: clock.now(), state: 'succeeded' });
});

test('an account that may not create views runs the queue', async ({ open, database, dialect }) => {
  let url = database;
  if (dialect === 'mysql') {
    const name = databaseName(database);
    await query(database, "CREATE USER ?@'127.0.0.1' IDENTIFIED BY 'p@ss/word'", [name]);
    onTestFinished(() => query(database.replace(`/${name}`, '/'), "DROP USER ?@'127.0.0.1'", [name]));
    await query(database, "GRANT SELECT, INSERT, UPDATE, DELETE, CREATE, ALTER, INDEX ON ??.* TO ?@'127.0.0.1'", [
      name,
      name,
    ]);
    url = Object.assign(new URL(database), { username: name, password: encodeURIComponent('p@ss/word') }).href;
  }
  const { queue } = recordingQueue();
  await open({ database: url, queues: [queue] });
  await queue.enqueue(named('a'));
  expect((await queue.runCycle()).succeeded).toBe(1);
});

test('a database that cannot be opened is named, and its password is not', async ({ open, database, dialect }) => {
  const wrong =
    dialect !== 'sqlite'
      ? Object.assign(new URL(database), { username: 'nobody', password: 'hunter2' }).href
      : 'oracle://app:hunter2@127.0.0.1/app';
  const error = await open({ database: wrong }).catch((thrown) => thrown);
  expect(error.message).toContain(
    dialect !== 'sqlite' ? databaseName(database) : 'not for PostgreSQL, MySQL, MariaDB or SQLite',
  );
  expect(`${error.stack} ${JSON.stringify(error)}`).not.toContain('hunter2');
});

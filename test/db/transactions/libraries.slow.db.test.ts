import { join } from 'node:path';
import { expect, inject, onTestFinished } from 'vitest';
import * as z from 'zod';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { connect } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import * as mysql from '../../support/mysql-databases.js';
import * as postgres from '../../support/postgres-databases.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { LIBRARIES, openDrizzle, openKnex, openKysely, openPrisma, sqliteHandle } from './libraries.js';

const AWKWARD = `it's "?" ?? :name $1 $$ \\ \\? {jobs} %s \0 é 😀 \uFDD0 123 -- /*`;
const NAMES = Object.keys(LIBRARIES);

// Each library goes through all of this on one database, because a new one for each test would cost most of the time.
test('every call works in the transaction of each library', async ({ open, database, dialect }) => {
  const { queue, ran } = recordingQueue({ subscribes: ['topic'] });
  const mail = new MessageQueue({ smtp: { host: '127.0.0.1', port: 1 }, from: 'office@example.edu' });
  const offpeak = await open({ queues: [queue, mail] });
  await offpeak.sql().execute('CREATE TABLE own (n INTEGER)');
  const counts = async () => ({
    own: (await offpeak.sql().query('SELECT n FROM own')).length,
    jobs: (await offpeak.jobs.list({ limit: 200 })).length,
    suppressions: (await mail.suppressions.list()).length,
  });

  for (const [at, name] of NAMES.entries()) {
    const app = await LIBRARIES[name](database, dialect);
    const address = `gone${at}@example.edu`;
    let first;
    const work = async (transaction, write) => {
      const options = { transaction, key: `${name} ${AWKWARD}`, title: AWKWARD, sealed: false };
      first = await queue.enqueue(named(AWKWARD), options);
      await write('INSERT INTO own VALUES (1)');
      const same = { id: first.id, title: AWKWARD, createdAt: first.createdAt };
      expect(await queue.enqueue(named('twice'), options), name).toMatchObject({ ...same, duplicate: true });
      expect(await queue.add(first.id, named('added'), { transaction })).toMatchObject({
        ...same,
        counts: { total: 2 },
      });

      await Promise.all([
        offpeak.publish('topic', named('published'), { transaction }),
        offpeak.jobs.create({ type: 'work', transaction }, (job) => job.add(queue, named('created'))),
      ]);
      const recipients = [{ email: 'ana@example.edu' }, { email: 'nobody' }];
      const mailing = await mail.enqueueMailing({ recipients, subject: 'Hi', text: AWKWARD }, { transaction });
      expect(mailing).toMatchObject({ counts: { total: 1 }, skipped: [expect.anything()] });
      const attachments = [{ filename: 'a.bin', content: Buffer.from([0, 39, 92, 255]) }];
      await mail.enqueue([{ to: 'ana@example.edu', subject: 'Hi', text: 'Hi', attachments }], { transaction });
      for (const isNew of [true, false])
        expect(await mail.suppressions.add(address, { transaction }), name).toBe(isNew);
    };

    const before = await counts();
    const undone = app.transaction(async (...given) => {
      await work(...given);
      throw new Error('undone');
    });
    await expect(undone, name).rejects.toThrow('undone');
    expect(await counts(), name).toEqual(before);

    if (dialect !== 'sqlite') await queue.enqueue(named('meanwhile'));
    await app.transaction(async (transaction, write) => {
      await work(transaction, write);
      if (dialect !== 'sqlite') {
        await queue.runCycle();
        expect(ran.splice(0), name).toEqual(['meanwhile']);
      }
      const debounce = { transaction, key: name, keyHolds: 'while-waiting', replace: true };
      for (const item of ['replaced', 'kept']) await queue.enqueue(named(item), debounce);

      // It fails after it has written some tasks, and then in the database.
      const failing = queue.enqueue([...items('lost', 1100), {}], { transaction });
      await expect(failing).rejects.toMatchObject({ code: 'INVALID_DATA' });
      const broken = (job) => job.sql.execute('INSERT INTO missing VALUES (1)');
      await expect(offpeak.jobs.create({ type: 'work', transaction }, broken)).rejects.toThrow(/missing/);
      await expect(offpeak.sql(transaction).query('SELECT 1 FROM missing')).rejects.toThrow(/missing/);

      await write('INSERT INTO own VALUES (2)');
    });
    const jobs = before.jobs + (dialect === 'sqlite' ? 6 : 7);
    expect(await counts(), name).toEqual({ own: before.own + 2, jobs, suppressions: before.suppressions + 1 });
    await queue.runCycle();
    expect(ran.splice(0).sort(), name).toEqual([AWKWARD, 'added', 'created', 'kept', 'published'].sort());
    expect((await offpeak.jobs.get(first.id)).title).toBe(AWKWARD);
  }
});

test("a pool, a finished transaction and another database's are refused", async ({
  open,
  database,
  dialect,
  directory,
}) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const enqueue = (transaction) => queue.enqueue(named('a'), { transaction });
  const { createDatabase, dropDatabase } = dialect === 'postgres' ? postgres : mysql;
  const other =
    dialect === 'sqlite' ? `sqlite:${join(directory, 'other.db')}` : await createDatabase(inject(`${dialect}Server`));
  if (dialect !== 'sqlite') onTestFinished(() => dropDatabase(other));

  const strangers = [];
  for (const name of NAMES) {
    const app = await LIBRARIES[name](database, dialect);
    await expect(enqueue(app.pool), name).rejects.toThrow(/^"transaction" is .*, not a transaction\. Pass /);
    let finished;
    await app.transaction(async (transaction) => void (finished = transaction));
    await expect(enqueue(finished), name).rejects.toThrow('the transaction has ended');
    await expect(offpeak.sql(finished).query('SELECT 1'), name).rejects.toThrow('the transaction has ended');
    strangers.push(await LIBRARIES[name](other, dialect));
  }
  const expectRefusals = async (reason) => {
    for (const app of strangers) {
      await app.transaction(async (transaction, write) => {
        await expect(enqueue(transaction)).rejects.toThrow(reason);
        await write('SELECT 1');
      });
    }
  };
  await expectRefusals(/on another database than Offpeak: Offpeak's tables are not in it/);
  await (await connect({ database: other })).close();
  await expectRefusals(/on another database than Offpeak: ".+", not ".+"/);

  const memory = await sqliteHandle('sqlite::memory:');
  await expect(enqueue(memory.exec('BEGIN'))).rejects.toThrow('on another database');
  await expect(enqueue({})).rejects.toThrow('must be a transaction of Sequelize, Knex');
  await expect(enqueue('BEGIN')).rejects.toThrow('expected a transaction');
  expect(await offpeak.jobs.list()).toEqual([]);
});

test("a key that a transaction's snapshot hides gives the earlier job", async ({ open, database, dialect }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  for (const key of NAMES.slice(1)) {
    const app = await LIBRARIES[key](database, dialect);
    await app.transaction(async (transaction, write) => {
      if (dialect === 'postgres') await write('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ');
      await write('SELECT id FROM jobs');
      const { id } = await queue.enqueue(named('first'), { key });
      const second = queue.enqueue(named('second'), { key, transaction });
      // SQLite lets no transaction write from an old snapshot.
      if (dialect === 'sqlite') await expect(second, key).rejects.toThrow('begin it with a write or as IMMEDIATE');
      else expect(await second, key).toMatchObject({ id, duplicate: true });
    });
  }
  expect(await offpeak.jobs.list()).toHaveLength(NAMES.length - 1);
});

test("an enqueue waits for a transaction of Offpeak's own without stopping it", async ({ open, database, dialect }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const app = await LIBRARIES.Kysely(database, dialect);
  let enqueued;
  await offpeak.transaction(async () => {
    enqueued = app.transaction((transaction) => queue.enqueue(named('a'), { transaction, type: 'new' }));
    await new Promise((resolve) => setTimeout(resolve, 100));
  });
  expect(await enqueued).toMatchObject({ counts: { total: 1 } });
  await expect.poll(() => offpeak.jobTypes.list()).toContainEqual(expect.objectContaining({ name: 'new' }));
});

test('what a library cannot do is said', async ({ open, database, dialect }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const enqueue = (transaction) => queue.enqueue(named('a'), { transaction });
  if (dialect === 'sqlite') {
    const { refused } = (await openDrizzle(database, dialect)).transaction((tx) => ({ refused: enqueue(tx) }));
    return expect(refused).rejects.toThrow('cannot wait for a promise');
  }
  await offpeak.sql().execute('CREATE TABLE own (n INTEGER)');
  const prisma = await openPrisma(database, dialect, {});
  const [{ version }] = await offpeak.sql().query('SELECT VERSION() AS version');
  if (/^\d[^M]*$/.test(version)) return expect(prisma.$transaction(enqueue)).rejects.toThrow('useTextProtocol');
  expect(await prisma.$transaction(enqueue)).toMatchObject({ counts: { total: 1 } });

  const crowded = prisma.$transaction(async (tx) => {
    let ended = false;
    const [result] = await Promise.allSettled([
      enqueue(tx).finally(() => (ended = true)),
      (async () => {
        while (!ended) await tx.$executeRawUnsafe('INSERT INTO own VALUES (1)');
      })(),
    ]);
    return result.reason?.message ?? result.value.counts.total;
  });
  expect(await crowded).toEqual(dialect === 'mysql' ? expect.stringContaining('Await each call') : 1);
});

test('a transactional task writes through a query builder, with its result or not at all', async ({
  open,
  database,
  dialect,
}) => {
  const [knex, kysely] = [await openKnex(database, dialect), await openKysely(database, dialect)];
  const drizzle = await openDrizzle(database, dialect);
  const module = `drizzle-orm/${dialect === 'postgres' ? 'pg' : dialect}-core`;
  const core = await import(module);
  const own = (core.pgTable ?? core.mysqlTable ?? core.sqliteTable)('own', { name: core.text(), n: core.text() });
  const { queue } = recordingQueue({
    guarantee: 'transactional',
    maxAttempts: 1,
    schema: z.object({ name: z.string() }),
    run: async ({ data: { name }, sql }) => {
      for (const query of [
        knex('own').insert({ name, n: 'Knex' }).toSQL(),
        kysely.insertInto('own').values({ name, n: 'Kysely' }).compile(),
        drizzle.insert(own).values({ name, n: 'Drizzle' }).toSQL(),
      ]) {
        await sql.execute(query.sql.replace(/\$\d+/g, '?'), query.bindings ?? query.parameters ?? query.params);
      }
      if (name === 'fails') throw new Error('undone');
    },
  });
  const offpeak = await open({ queues: [queue] });
  const charset = dialect === 'mysql' ? 'CHARACTER SET utf8mb4' : '';
  await offpeak.sql().execute(`CREATE TABLE own (name TEXT, n TEXT) ${charset}`);
  await queue.enqueue(named('fails', AWKWARD));
  expect(await queue.runCycle()).toMatchObject({ succeeded: 1, failed: 1 });
  const written = await offpeak.sql().query('SELECT name, n FROM own ORDER BY n');
  expect(written).toEqual(['Drizzle', 'Knex', 'Kysely'].map((n) => ({ name: AWKWARD, n })));
});

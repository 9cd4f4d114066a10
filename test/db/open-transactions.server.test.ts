import { expect } from 'vitest';
import { applicationsSequelize } from '../support/applications-sequelize.js';
import { test } from '../support/fixtures.js';
import { named, recordingQueue } from '../support/recording-queue.js';

const REPEATABLE_READ = { isolationLevel: 'REPEATABLE READ' };

test("when a key's holder rolls back, one of those who waited gets the key, and builds its job once", async ({
  open,
  database,
  dialect,
}) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const transaction = await applicationsSequelize(database).transaction();
  await offpeak.jobs.create({ type: 'work', key: 'k', transaction }, (job) => job.add(queue, named('holder')));
  let builds = 0;
  const build = (job) => (builds++, job.add(queue, named('a')));
  const waiting = Promise.all([1, 2, 3].map(() => offpeak.jobs.create({ type: 'work', key: 'k' }, build)));
  const blocked =
    dialect === 'postgres'
      ? "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
      : "SELECT 1 FROM information_schema.processlist WHERE db = DATABASE() AND info LIKE 'INSERT INTO `job_keys`%'";
  await expect.poll(() => offpeak.sql().query(blocked)).toHaveLength(3);
  await transaction.rollback();
  const jobs = await waiting;
  expect(jobs.map(({ duplicate }) => duplicate).sort()).toEqual([false, true, true]);
  expect([new Set(jobs.map(({ id }) => id)).size, builds]).toEqual([1, 1]);
});

test("`after` finds a job that was committed since the caller's transaction began, and does not lock it", async ({
  open,
  database,
}) => {
  const app = applicationsSequelize(database);
  const { queue, ran } = recordingQueue();
  await open({ queues: [queue] });
  await app.transaction(REPEATABLE_READ, async (transaction) => {
    const own = await queue.enqueue(named('own'), { transaction });
    const newer = await queue.enqueue(named('newer'));
    await queue.enqueue(named('last'), { after: [own.id, newer.id], priority: 9, transaction });
    await expect(queue.enqueue(named('x'), { after: [999], transaction })).rejects.toMatchObject({ code: 'NOT_FOUND' });
    expect((await queue.runCycle()).succeeded).toBe(1);
  });
  await queue.runCycle();
  await queue.runCycle();
  expect(ran).toEqual(['newer', 'own', 'last']);
});

test("a key that was taken since the caller's transaction began gives that job, and the transaction goes on", async ({
  open,
  database,
}) => {
  const { queue, ran } = recordingQueue();
  await open({ queues: [queue] });
  await applicationsSequelize(database).transaction(REPEATABLE_READ, async (transaction) => {
    await queue.enqueue(named('before'), { transaction });
    const { id } = await queue.enqueue(named('first'), { key: 'k' });
    expect(await queue.enqueue(named('second'), { key: 'k', transaction })).toMatchObject({ id, duplicate: true });
    await queue.enqueue(named('after'), { transaction });
  });
  await queue.runCycle();
  expect(ran).toEqual(['before', 'first', 'after']);
});

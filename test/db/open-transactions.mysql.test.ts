import { expect } from 'vitest';
import { applicationsSequelize } from '../support/applications-sequelize.js';
import { test } from '../support/fixtures.js';
import { databaseName, query } from '../support/mysql-databases.js';
import { named, recordingQueue } from '../support/recording-queue.js';

test("when a key's holder rolls back, one of those who waited gets the key, and builds its job once", async ({
  open,
  database,
}) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const transaction = await applicationsSequelize(database).transaction();
  await offpeak.jobs.create({ type: 'work', key: 'k', transaction }, (job) => job.add(queue, named('holder')));
  let builds = 0;
  const build = (job) => (builds++, job.add(queue, named('a')));
  const waiting = Promise.all([1, 2, 3].map(() => offpeak.jobs.create({ type: 'work', key: 'k' }, build)));
  const blocked = "SELECT id FROM information_schema.processlist WHERE db = ? AND info LIKE 'INSERT INTO `job_keys`%'";
  await expect.poll(() => query(database, blocked, [databaseName(database)])).toHaveLength(3);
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
  await app.transaction(async (transaction) => {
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

import { expect } from 'vitest';
import { applicationsSequelize } from '../../support/applications-sequelize.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

test("replace sees past the caller's snapshot", async ({ open, database }) => {
  const { queue, ran } = recordingQueue();
  await open({ queues: [queue] });
  const options = { key: 'k', keyHolds: 'while-waiting', replace: true };
  await queue.enqueue(named('a'), options);
  const sequelize = applicationsSequelize(database);
  await sequelize.transaction({ isolationLevel: 'REPEATABLE READ' }, async (transaction) => {
    await sequelize.query('SELECT * FROM jobs', { transaction });
    await queue.enqueue(named('b', 'c'), options);
    await queue.enqueue(named('d'), { ...options, transaction });
  });
  await queue.runCycle();
  expect(ran).toEqual(['d']);
});

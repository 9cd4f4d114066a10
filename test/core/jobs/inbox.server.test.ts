import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { gate, recordingQueue } from '../../support/recording-queue.js';

const insert = (sql, name) =>
  sql.execute("INSERT INTO {offpeak_inbox} (task_type, data) VALUES ('work', ?)", [JSON.stringify({ name })]);

test('a lower id that commits later is taken, and blocks nothing meanwhile', async ({ open }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const [inserted, commit] = [gate(), gate()];
  const slow = offpeak.transaction(async (sql) => {
    await insert(sql, 'lower');
    inserted.open();
    await commit.opened;
  });
  await inserted.opened;
  await insert(offpeak.sql(), 'higher');
  await queue.runCycle().finally(commit.open);
  await slow;
  await queue.runCycle();
  expect(ran).toEqual(['higher', 'lower']);
});

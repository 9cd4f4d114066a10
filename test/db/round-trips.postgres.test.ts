import pg from 'pg';
import { expect, onTestFinished, vi } from 'vitest';
import { test } from '../support/fixtures.js';
import { named, recordingQueue } from '../support/recording-queue.js';

test('BEGIN and small inserts travel with the next statement, and fail with it', async ({ open }) => {
  const { queue, ran } = recordingQueue({ concurrency: 1 });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('first'));
  const query = vi.spyOn(pg.Client.prototype, 'query');
  onTestFinished(() => query.mockRestore());
  await queue.enqueue(named('second'));
  expect(query).toHaveBeenCalledTimes(5);

  await offpeak.sql().execute("ALTER TABLE {tasks} ADD CHECK (data_json NOT LIKE '%refused%')");
  const results = await Promise.allSettled(['a', 'refused', 'b'].map((name) => queue.enqueue(named(name))));
  expect(results.map(({ reason }) => reason?.code)).toEqual([undefined, 'DATABASE_ERROR', undefined]);
  expect(await offpeak.jobs.list()).toHaveLength(4);
  await queue.runCycle();
  expect(ran).toEqual(['first', 'second', 'a', 'b']);
});

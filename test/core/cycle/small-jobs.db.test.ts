import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { trafficOf } from '../../support/traffic.js';

test('jobs of one task are started and ended by the batch, without being read', async ({ open, clock }) => {
  const users = [];
  const { queue } = recordingQueue({ concurrency: 300, run: ({ userId }) => void users.push(userId) });
  const offpeak = await open({ queues: [queue] });
  const jobs = await Promise.all(items('a', 300).map((item) => queue.enqueue([item], { userId: item.name })));
  const { statements, rows } = await trafficOf(offpeak, () => queue.runCycle());
  // One to start them and one to end them, and another for each tick of the cycle that falls between their results.
  expect(statements.filter((text) => /^\s*UPDATE \Wjobs\W/.test(text)).length).toBeLessThan(15);
  expect(statements.filter((text) => /^\s*SELECT id, type.* FROM \Wjobs\W/s.test(text))).toEqual([]);
  // A range and a task for each.
  expect(rows).toBeLessThan(2 * 300 + 50);
  expect(users).toEqual(jobs.toSorted((a, b) => a.id - b.id).map(({ userId }) => userId));
  expect(await offpeak.jobs.get(jobs[7].id)).toMatchObject({
    state: 'succeeded',
    startedAt: clock.now(),
    endedAt: clock.now(),
    counts: { total: 1, succeeded: 1, running: 0, pending: 0 },
  });
});

test('those of a batch that fail, grow or are steered end as any job does', async ({ open }) => {
  const { queue } = recordingQueue({
    concurrency: 20,
    maxAttempts: 1,
    run: async ({ data: { name }, jobId, add }) => {
      if (name === 'fails') throw new Error('no');
      if (name === 'grows') add(queue, named('added'));
      if (name === 'cancelled') await other.jobs.cancel(jobId);
      if (name === 'paused') await other.jobs.pause(jobId);
    },
  });
  const [offpeak, other] = [await open({ queues: [queue] }), await open()];
  const all = [...named('fails', 'grows', 'cancelled', 'paused'), ...items('a', 10)];
  const jobs = await Promise.all(all.map((item) => queue.enqueue([item])));
  await queue.runCycle();
  const ended = await Promise.all(jobs.map(({ id }) => offpeak.jobs.get(id)));
  expect(ended.map(({ state }) => state)).toEqual(['failed', 'succeeded', 'cancelled', ...Array(11).fill('succeeded')]);
  expect(ended.map(({ counts }) => counts.succeeded)).toEqual([0, 2, ...Array(12).fill(1)]);
  expect(ended.filter(({ endedAt }) => endedAt === null)).toEqual([]);
});

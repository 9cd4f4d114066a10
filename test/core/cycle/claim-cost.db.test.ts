import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { trafficOf } from '../../support/traffic.js';

const large = { name: 'x'.repeat(400_000) };
const claimsIn = ({ statements }) => statements.filter((text) => /^\s*INSERT INTO \W?claims/.test(text));

test.for([
  ['at the end of their job', (queue) => queue.enqueue([...items('a', 3000), large])],
  ['in a job behind them', async (queue) => [await queue.enqueue(items('a', 3000)), await queue.enqueue([large])]],
])('small tasks are claimed by the hundred, with a large one %s', async ([, enqueue], { open }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await enqueue(queue);
  const claims = claimsIn(await trafficOf(offpeak, () => queue.runCycle())).length;
  expect(ran).toHaveLength(3001);
  expect(claims).toBeGreaterThan(0);
  expect(claims).toBeLessThan(30);
});

test('a batch of large tasks stays near 4 MB', async ({ open }) => {
  let most = 0;
  const { queue } = recordingQueue({
    concurrency: 50,
    run: async () => (most = Math.max(most, (await offpeak.sql().query('SELECT MAX(size) AS n FROM {claims}'))[0].n)),
  });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(Array(14).fill(large));
  await queue.runCycle();
  expect(most).toBe(11);
});

test('when thousands of separately timed tasks come due, a job of higher priority still goes first', async ({
  open,
  clock,
}) => {
  const { queue, ran } = recordingQueue({ profile: [{ maxPerSession: 1 }] });
  await open({ queues: [queue] });
  const inMs = (ms) => new Date(+clock.now() + ms);
  await queue.enqueue(items('', 6000), { taskOptions: ({ name }) => ({ runAt: inMs(Number(name)) }) });
  await queue.enqueue(named('important'), { priority: 100, runAt: inMs(7000) });
  clock.advance({ minutes: 1 });
  await queue.runCycle();
  expect(ran).toEqual(['important']);
});

test('opening a stage reads the tasks of that stage only', async ({ open }) => {
  const { queue } = recordingQueue({ concurrency: 20 });
  const offpeak = await open({ queues: [queue] });
  const rowsFor = async (stages) => {
    await offpeak.jobs.create({ type: 'work' }, async (job) => {
      const taskOptions = ({ name }) => ({ priority: Number(name) });
      for (let stage = 1; stage <= stages; stage++) await job.add(queue, items('', 20), { stage, taskOptions });
    });
    return (await trafficOf(offpeak, () => queue.runCycle())).rows;
  };
  const few = await rowsFor(4);
  expect(await rowsFor(40)).toBeLessThan(12 * few);
});

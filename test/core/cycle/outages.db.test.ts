import { expect } from 'vitest';
import { OutageError, RetryLater } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';

const HOUR = 3_600_000;

const refuseCursed = ({ data }) => {
  if (data.name.startsWith('cursed')) throw new OutageError('relay denied');
};

/** Runs a cycle whenever the last one says that there is work, and returns the hours until there was none. */
async function follow(queue, clock, hours: number): Promise<number> {
  const from = +clock.now();
  for (let next; (next = (await queue.runCycle()).nextRunAt) && next - from <= hours * HOUR;) clock.set(next);
  return (clock.now() - from) / HOUR;
}

test('a task that meets an outage while others succeed waits by itself, says why, and fails after a day', async ({
  open,
  clock,
}) => {
  const { queue } = recordingQueue({ run: refuseCursed, maxAttempts: 1 });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue([...named('cursed'), ...items('a', 1000)]);
  await follow(queue, clock, 1 / 60);
  expect((await offpeak.jobs.get(job.id)).counts).toMatchObject({ succeeded: 1000, pending: 1 });
  expect((await offpeak.status()).taskTypes).toMatchObject([{ outage: null }]);
  expect((await offpeak.whyWaiting(job.id))[0].reason).toMatch(/^Task 1 .* waits by itself.*: relay denied$/);

  expect(Math.floor(await follow(queue, clock, 100))).toBe(24);
  expect(await offpeak.jobs.tasks(job.id, { states: ['failed'] })).toMatchObject([{ message: 'relay denied' }]);
});

test('such a task is tried for as long as its retries would take', async ({ open, clock }) => {
  const { queue } = recordingQueue({ run: refuseCursed, maxAttempts: 4, retryDelays: [3600, 15 * 3600] });
  await open({ queues: [queue] });
  await queue.enqueue(named('cursed', 'a'));
  expect(Math.floor(await follow(queue, clock, 100))).toBe(31);
});

test.for([0, 95, 190])('ten such neighbours after %i others hold the rest for minutes', async (at, { open, clock }) => {
  const { queue } = recordingQueue({ run: refuseCursed });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(items('a', 190).toSpliced(at, 0, ...items('cursed', 10)));
  await follow(queue, clock, 10 / 60);
  expect((await offpeak.jobs.get(job.id)).counts).toMatchObject({ succeeded: 190, pending: 10 });
});

test('an outage of two days fails nobody, even if a probe meets another error', async ({ open, clock }) => {
  let down = true;
  const { queue, ran } = recordingQueue({
    run: () => {
      if (down) throw ran.length === 5 ? new Error('timed out') : new OutageError('refused');
    },
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(items('a', 3));
  for (let hour = 0; hour < 48; hour++, clock.advance({ hours: 1 })) await queue.runCycle();
  down = false;
  await queue.runCycle();
  expect((await offpeak.jobs.get(job.id)).state).toBe('succeeded');
});

test('a destination that goes down again after every task fails nobody', async ({ open, clock }) => {
  let room = 0;
  const { queue } = recordingQueue({
    run: () => {
      if (room-- <= 0) throw new OutageError('slow down');
    },
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(items('a', 100));
  for (let hour = 0; hour < 36; hour++, room = 1, clock.advance({ hours: 1 })) await queue.runCycle();
  expect((await offpeak.jobs.get(job.id)).counts).toMatchObject({ succeeded: 35, failed: 0 });
});

test.for(['cancelled', 'limited to 0'])(
  'probes go on, as forecast, when the only other job is %s',
  async (fate, { open, clock }) => {
    let down = true;
    const { queue } = recordingQueue({ run: () => (down ? Promise.reject(new OutageError('refused')) : 'done') });
    const offpeak = await open({ queues: [queue] });
    const job = await queue.enqueue(named('a'));
    const other = await queue.enqueue(items('b', 2), { type: 'other' });
    await follow(queue, clock, 10 / 60);
    await (fate === 'cancelled' ? offpeak.jobs.cancel(other.id) : offpeak.jobTypes.set('other', { maxPerHour: 0 }));
    const { nextRunAt } = await queue.runCycle();
    expect(nextRunAt - clock.now()).toBe(8 * 60_000);
    expect((await offpeak.jobs.forecast(job.id)).finishesAt - nextRunAt).toBeLessThanOrEqual(2 * 60_000);

    down = false;
    await offpeak.taskTypes.resume('work');
    await queue.runCycle();
    expect((await offpeak.jobs.get(job.id)).state).toBe('succeeded');
  },
);

test('a task that keeps asking for a time that has come waits longer and longer', async ({ open, clock }) => {
  const { queue, ran } = recordingQueue({
    profile: [{ maxPerHour: 100 }],
    run: ({ data }) => (data.name === 'eager' ? Promise.reject(new RetryLater(clock.now())) : 'done'),
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue([...named('eager'), ...items('a', 80)]);
  await follow(queue, clock, 1);
  expect(ran.filter((name) => name === 'eager')).toHaveLength(13);
  expect((await offpeak.jobs.get(job.id)).counts).toMatchObject({ succeeded: 80, pending: 1 });
  expect(await offpeak.jobs.tasks(job.id, { limit: 1 })).toMatchObject([{ attempts: 0 }]);
});

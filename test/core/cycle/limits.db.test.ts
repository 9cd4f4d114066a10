import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';

test('the hour rolls: a start counts until it is exactly 60 minutes old', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerHour: 10, maxPerSession: 6 }] });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 100));
  clock.set('2027-01-04T12:58:00Z');
  expect(await queue.runCycle()).toMatchObject({ started: 6, stoppedBy: 'cycle-limit' });
  clock.set('2027-01-04T13:01:00Z');
  expect(await queue.runCycle()).toMatchObject({
    started: 4,
    stoppedBy: 'hour-limit',
    nextRunAt: new Date('2027-01-04T13:58:00Z'),
  });
  clock.set('2027-01-04T13:57:59.999Z');
  expect((await queue.runCycle()).started).toBe(0);
  clock.advance({ ms: 1 });
  expect((await queue.runCycle()).started).toBe(6);
});

test('a drop from 1,000 to 5 allows 5 at once, and no more', async ({ open, clock }) => {
  const { queue } = recordingQueue({
    profile: [
      { start: '00:00', end: '07:00', maxPerHour: 1000, maxPerSession: 300 },
      { start: '07:00', end: '00:00', maxPerHour: 5 },
    ],
  });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 400));
  clock.set('2027-01-05T06:59:00Z');
  expect((await queue.runCycle()).started).toBe(300);
  clock.advance({ minutes: 1 });
  expect(await queue.runCycle()).toMatchObject({ started: 5, stoppedBy: 'hour-limit' });
});

test('after an edit the whole last hour counts against the new limit', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerHour: 1000, maxPerSession: 50 }] });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 200));
  await queue.runCycle();
  clock.advance({ minutes: 1 });
  await queue.setProfile([{ maxPerHour: 60 }]);
  expect((await queue.runCycle()).started).toBe(10);
});

test('a day limit rolls over 24 hours', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerHour: 4, maxPerDay: 6 }] });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 20));
  const started = [];
  for (const hours of [1, 12, 11, 1]) {
    const cycle = await queue.runCycle();
    started.push([cycle.started, cycle.stoppedBy]);
    clock.advance({ hours });
  }
  expect(started).toEqual([
    [4, 'hour-limit'],
    [2, 'day-limit'],
    [0, 'day-limit'],
    [4, 'day-limit'],
  ]);
});

test('spread spaces the hour evenly, and saves nothing up while idle', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerHour: 20, spread: true }] });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 100));
  const minutes = [];
  for (let minute = 0; minute < 12; minute++, clock.advance({ minutes: 1 })) {
    minutes.push((await queue.runCycle()).started);
  }
  expect(minutes).toEqual([1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0]);
  clock.advance({ hours: 5 });
  expect(await queue.runCycle()).toMatchObject({ started: 1, stoppedBy: 'spread' });
});

test('a retry is a start', async ({ open }) => {
  const run = () => Promise.reject(new Error('no'));
  const { queue, ran } = recordingQueue({ profile: [{ maxPerHour: 4 }], retryDelays: [0], maxAttempts: 9, run });
  await open({ queues: [queue] });
  await queue.enqueue(named('a'));
  expect((await queue.runCycle()).stoppedBy).toBe('hour-limit');
  expect(ran).toHaveLength(4);
});

test('nothing runs with no active entry or a limit of 0, and the cycle says when it can', async ({ open }) => {
  const night = { start: '10pm', end: '6am' };
  const { queue } = recordingQueue({ profile: [night] });
  await open({ queues: [queue] });
  await queue.enqueue(named('a'));
  const tonight = new Date('2027-01-04T22:00:00Z');
  expect(await queue.runCycle()).toMatchObject({ started: 0, stoppedBy: 'no-entry', nextRunAt: tonight });
  await queue.setProfile([{ name: 'closed', maxPerHour: 0 }]);
  expect(await queue.runCycle()).toMatchObject({
    started: 0,
    reason: 'The entry "closed" lets nothing run.',
    nextRunAt: null,
  });
});

test('a window that closes stops a running cycle', async ({ open, clock }) => {
  const run = () => clock.advance({ seconds: 1 });
  const { queue } = recordingQueue({ profile: [{ start: '11:00', end: '12:01' }], run });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 100));
  clock.set('2027-01-04T12:00:40Z');
  expect(await queue.runCycle()).toMatchObject({ started: 20, stoppedBy: 'no-entry' });
});

test('an edit takes effect inside a running cycle', async ({ open }) => {
  const run = ({ data }) => data.name === 'a30' && queue.setProfile([{ maxPerHour: 35 }]);
  const { queue, ran } = recordingQueue({ run });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 500));
  expect((await queue.runCycle()).stoppedBy).toBe('hour-limit');
  expect(ran).toHaveLength(35);
});

test("a job type's limits hold over all task types, and hold no other job type back", async ({ open, clock }) => {
  const first = recordingQueue({ name: 'first' });
  const second = recordingQueue({ name: 'second' });
  const offpeak = await open({ queues: [first.queue, second.queue] });
  await offpeak.jobTypes.set('bulk', { maxPerHour: 5, maxPerSession: 3 });
  await first.queue.enqueue(items('bulk', 10), { type: 'bulk', priority: 9 });
  await first.queue.enqueue(items('other', 2));
  await second.queue.enqueue(items('bulk', 10), { type: 'bulk' });

  expect((await first.queue.runCycle()).stoppedBy).toBe('job-type-limit');
  expect(first.ran).toEqual(['bulk1', 'bulk2', 'bulk3', 'other1', 'other2']);
  const { started, nextRunAt } = await second.queue.runCycle();
  expect([started, nextRunAt - clock.now()]).toEqual([2, 3_600_000]);
});

test('the limit holds when the ledger has been merged', async ({ open, clock }) => {
  const { queue, ran } = recordingQueue({ profile: [{ maxPerHour: 520, maxPerSession: 1 }] });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(items('a', 600));
  for (let cycle = 0; cycle < 530; cycle++, clock.advance({ seconds: 1 })) await queue.runCycle();
  expect(ran).toHaveLength(520);
  expect((await offpeak.sql().query('SELECT starts FROM {queue_stats}')).length).toBeLessThan(300);
});

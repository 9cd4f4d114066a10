import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { causes, statusOf } from '../scenes.js';

test('the reserve is kept for urgent jobs, which go first, and for those that keep their place', async ({
  open,
  clock,
}) => {
  const { queue, ran } = recordingQueue({ profile: [{ maxPerDay: 40, reservePercent: 10 }] });
  const offpeak = await open({ queues: [queue] });
  const bulk = await queue.enqueue(items('bulk', 100), { priority: 1_000_000_000 });
  await queue.enqueue(named('early'), { useReserve: true });
  const reason = expect.stringContaining('keeps the rest of its 40 tasks a day for urgent jobs');
  expect(await queue.runCycle()).toMatchObject({ started: 37, stoppedBy: 'day-limit', reason });
  expect(ran.splice(0).at(-1)).toBe('early');
  expect((await statusOf(offpeak)).windows).toMatchObject([{ used: 37, reserved: 4, left: 3 }]);

  await queue.enqueue(named('single'), { useReserve: true, priority: 5 });
  const reset = await queue.enqueue(named('reset'), { urgent: true, priority: -5 });
  const more = await queue.enqueue(items('more', 2), { useReserve: true });
  expect([reset.urgent, more.urgent]).toEqual([true, false]);
  expect(await offpeak.whyWaiting(reset.id)).toEqual([]);
  expect(causes(await offpeak.whyWaiting(bulk.id))).toContain('day-limit');
  const ends = async ({ id }) => (await offpeak.jobs.forecast(id, { cycleSeconds: 60 })).finishesAt - clock.now();
  expect([await ends(reset), await ends(more)]).toEqual([60_000, 86_400_000]);
  await queue.runCycle();
  expect(ran).toEqual(['reset', 'single', 'more1']);
});

test('an urgent job need not wait for a slot of spread if there is a reserve', async ({ open }) => {
  const { queue, ran } = recordingQueue({ profile: [{ maxPerHour: 10, spread: true }] });
  await open({ queues: [queue] });
  await queue.enqueue(items('bulk', 5));
  await queue.runCycle();
  await queue.enqueue(named('reset'), { urgent: true });
  expect((await queue.runCycle()).started).toBe(0);
  await queue.setProfile([{ maxPerHour: 10, spread: true, reservePercent: 20 }]);
  await queue.runCycle();
  expect(ran).toEqual(['bulk1', 'reset']);
});

test('a completion email may use the reserve, and stays ahead of urgent jobs', async ({ open }) => {
  const profile = [{ maxPerHour: 2, reservePercent: 50 }];
  const { queue: mail, ran } = recordingQueue({ name: 'message', sendsNotices: true, profile });
  const offpeak = await open({ queues: [mail] });
  await mail.enqueue(items('bulk', 5));
  await mail.runCycle();
  await mail.enqueue(named('reset'), { urgent: true, priority: 1_000_000_000 });
  await offpeak.jobs.cancel((await mail.enqueue(named('a'), { notify: 'ana@example.edu' })).id);
  await mail.runCycle();
  expect(ran).toEqual(['bulk1', undefined]);
});

test('a worker that rests at the limit still starts an urgent job', async ({ open }) => {
  const { queue, ran } = recordingQueue({ profile: [{ maxPerHour: 2, reservePercent: 50 }] });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(items('bulk', 5));
  const stop = new AbortController();
  const ended = new Promise((resolve) => offpeak.on('cycle.ended', resolve));
  const working = offpeak.work({ signal: stop.signal });
  await ended;
  await queue.enqueue(named('reset'), { urgent: true });
  await expect.poll(() => ran, { timeout: 10_000 }).toEqual(['bulk1', 'reset']);
  stop.abort();
  await working;
});

test('a reserve needs a window', async ({ open }) => {
  const { queue } = recordingQueue();
  await open({ queues: [queue] });
  await expect(queue.setProfile([{ maxPerSession: 5, reservePercent: 10 }])).rejects.toThrow(
    '"reservePercent" needs a limit',
  );
});

import { expect } from 'vitest';
import { runtimeOf } from '../../../core/api/connection.js';
import { OutageError } from '../../../core/index.js';
import { readStartsChart } from '../../../core/status/starts-chart.js';
import { test } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';
import { causes, queueWithHooks, statusOf } from '../scenes.js';

test('status shows the entry, the use of each limit, the backlog and the last cycle', async ({ open, clock }) => {
  const entry = { name: 'day', start: '07:00', end: '18:00', maxPerSession: 3, maxPerHour: 5, maxPerDay: 50 };
  const { queue } = recordingQueue({ profile: [entry], maxRunning: 4 });
  const offpeak = await open({ queues: [queue], timeZone: 'Asia/Riyadh' });
  await queue.enqueue(items('a', 9), { deadline: clock.now() });
  await queue.enqueue(items('b', 2), { runAt: new Date('2027-01-05T00:00Z') });
  await offpeak.jobs.pause((await queue.enqueue(named('c'))).id);
  await offpeak.runScheduled('minutely');
  clock.advance({ minutes: 1 });
  await offpeak.runScheduled('minutely');

  const status = await offpeak.status();
  expect(status).toMatchObject({
    timeZone: 'Asia/Riyadh',
    jobs: { pending: 1, running: 1, paused: 1, late: 1 },
    workers: [{ kind: 'cron', taskTypes: ['work'], alive: true }],
    schedules: { minutely: clock.now(), hourly: null },
  });
  expect(status.taskTypes).toMatchObject([
    {
      summary: 'The entry "day" has reached its 5 tasks an hour. The next can start on Mon 2027-01-04 16:00.',
      nextRunAt: new Date('2027-01-04T13:00Z'),
      activeEntry: entry,
      entryChangesAt: new Date('2027-01-04T15:00Z'),
      usage: {
        hour: { used: 5, limit: 5, left: 0 },
        day: { used: 5, limit: 50, left: 45 },
        cycle: { used: 2, limit: 3 },
        running: { used: 0, limit: 4, left: 4 },
      },
      backlog: { total: 7, ready: 4, delayed: 2, held: 1, jobs: 3, ageSeconds: 60 },
      workers: [status.workers[0].name],
      lastCycle: { started: 2, stoppedBy: 'hour-limit', endedAt: clock.now() },
    },
  ]);
});

test('the next start is when the tasks are due and the profile is open', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ name: 'day', start: '07:00', end: '18:00' }] });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a'), { runAt: new Date('2027-01-04T20:00Z') });
  await queue.runCycle();
  expect(await statusOf(offpeak)).toMatchObject({
    summary: '1 task is not due yet. The next can start on Tue 2027-01-05 07:00.',
    backlog: { ageSeconds: null },
  });

  clock.set('2027-01-04T21:00Z');
  await queue.runCycle();
  expect(await statusOf(offpeak)).toMatchObject({
    obstacles: [{ cause: 'no-entry' }],
    activeEntry: null,
    backlog: { ready: 1, ageSeconds: 3600 },
    usage: { hour: { limit: 0 } },
  });

  clock.set('2027-01-05T06:59Z');
  await queue.runCycle();
  clock.advance({ minutes: 1 });
  expect(await statusOf(offpeak)).toMatchObject({ obstacles: [], summary: '1 task is ready for the next cycle.' });
});

test('a pause and an outage are given with their ends', async ({ open, clock }) => {
  const { queue } = recordingQueue({ run: () => Promise.reject(new OutageError('421 try later')) });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a'));
  await queue.runCycle();
  const nextProbeAt = new Date(+clock.now() + 30_000);
  expect(await statusOf(offpeak)).toMatchObject({
    outage: { reason: '421 try later', nextProbeAt },
    summary: expect.stringContaining('The destination is down: 421 try later.'),
  });

  const until = new Date('2027-01-04T14:00Z');
  await queue.pause({ until });
  expect(await statusOf(offpeak)).toMatchObject({ paused: true, pausedUntil: until, nextRunAt: until });
  await queue.pause();
  expect(await statusOf(offpeak)).toMatchObject({ paused: true, pausedUntil: null, nextRunAt: null });
});

test('running tasks are counted from another connection, and keep a long cycle from looking stopped', async ({
  open,
}) => {
  const [started, release] = [gate(), gate()];
  const { queue } = recordingQueue({ run: () => (started.open(), release.opened) });
  await open({ queues: [queue] });
  await queue.enqueue(named('a', 'b'));
  const cycle = queue.runCycle();
  await started.opened;
  const status = await statusOf(await open());
  release.open();
  await cycle;
  expect(status).toMatchObject({ running: 1, obstacles: [], summary: '1 task is running. 1 task is ready.' });
});

test('cron that has stopped is told from cron that lacks the code', async ({ open, clock }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a'), { runAt: new Date(+clock.now() + 1000) });
  expect((await statusOf(offpeak)).summary).toContain('No cycle has run yet.');
  await offpeak.runScheduled('minutely');
  clock.advance({ minutes: 10 });
  expect(await statusOf(offpeak)).toMatchObject({
    obstacles: [{ cause: 'cron-stopped', reason: expect.stringContaining('No cycle has run for 10 minutes') }],
    workers: [],
    nextRunAt: null,
  });

  await (await open({ queues: [recordingQueue({ name: 'other' }).queue] })).runScheduled('minutely');
  expect(causes((await statusOf(offpeak)).obstacles)).toEqual(['no-worker']);
});

test('completion emails that no queue can send are shown', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a'), { notify: 'ana@example.edu' });
  await queue.runCycle();
  expect(await statusOf(offpeak, 'message')).toMatchObject({
    backlog: { total: 1 },
    summary: expect.stringContaining('Give a MessageQueue'),
  });
});

test('what the last cycle lacked is shown in a process that has no code for the type', async ({ open }) => {
  const queue = queueWithHooks('work', { whyNotReady: () => 'No printer is set.' });
  await open({ queues: [queue] });
  await queue.enqueue(named('a'));
  await queue.runCycle();
  expect((await statusOf(await open())).summary).toBe('No printer is set.');
});

test('status and whyWaiting read no task', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(items('a', 3));
  await offpeak.sql().execute('ALTER TABLE {tasks} RENAME TO {out_of_reach}');
  expect((await statusOf(offpeak)).backlog.total).toBe(3);
  expect(causes(await offpeak.whyWaiting(job.id))).toEqual(['cron-stopped']);
});

test('the chart sets each local hour against the limit that was then in force', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ name: 'day', start: '17:00', end: '20:00', maxPerHour: 2 }] });
  const offpeak = await open({ queues: [queue], timeZone: 'Asia/Kolkata' });
  await queue.enqueue(items('a', 7));
  await queue.runCycle();
  clock.set('2027-01-04T13:30Z');
  await queue.setProfile([{ name: 'open' }]);
  clock.advance({ minutes: 5 });
  await queue.runCycle();

  const chart = await readStartsChart(runtimeOf(offpeak), 'work');
  expect(chart).toHaveLength(24);
  expect(chart.slice(-4)).toEqual([
    { from: new Date('2027-01-04T10:30Z'), starts: 0, limit: 0 },
    { from: new Date('2027-01-04T11:30Z'), starts: 2, limit: 2 },
    { from: new Date('2027-01-04T12:30Z'), starts: 0, limit: 2 },
    { from: new Date('2027-01-04T13:30Z'), starts: 5, limit: null },
  ]);
});

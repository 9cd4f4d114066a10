import { expect, vi } from 'vitest';
import { runtimeOf } from '../../../core/api/connection.js';
import { test as base } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';
import { queueWithHooks, recordingLogger, statusOf } from '../scenes.js';

const test = base.extend({
  /** Starts a worker. `looks()` resolves once it has had time to look for work, shown by a task of another type. */
  worker: async ({ open }, use) => {
    await use(async (queues, options = {}) => {
      const witness = recordingQueue({ name: 'witness' });
      const offpeak = await open({ queues: [...queues, witness.queue], ...options });
      const stop = new AbortController();
      const stopped = offpeak.work({ signal: stop.signal });
      await expect.poll(async () => (await offpeak.status()).workers.length).toBeGreaterThan(0);
      const looks = async () => {
        for (const _ of [1, 2]) {
          const { id } = await witness.queue.enqueue(named(`look ${_}`));
          await expect.poll(async () => (await offpeak.jobs.get(id)).state).toBe('succeeded');
        }
      };
      return { offpeak, looks, stop: () => (stop.abort(), stopped) };
    });
  },
});

test('it picks up work that others enqueue, of only the types that it has code for', async ({ worker, open }) => {
  const { queue, ran } = recordingQueue();
  const { offpeak, stop } = await worker([queue]);
  const [same, foreign] = [recordingQueue().queue, recordingQueue({ name: 'foreign' }).queue];
  await open({ queues: [same, foreign] });
  await foreign.enqueue(named('x'));
  for (const name of ['a', 'b']) {
    await same.enqueue(named(name));
    await expect.poll(() => ran).toContain(name);
  }
  expect(await statusOf(offpeak, 'foreign')).toMatchObject({
    backlog: { ready: 1 },
    obstacles: [{ cause: 'no-worker' }],
  });
  expect((await offpeak.status()).workers).toMatchObject([
    { kind: 'work', taskTypes: ['witness', 'work'], alive: true },
  ]);
  await expect(offpeak.work()).rejects.toMatchObject({ code: 'WRONG_STATE' });

  await stop();
  expect((await offpeak.status()).workers).toEqual([]);
});

test('under a per-cycle limit a type gets one cycle a minute, until the limit is lifted', async ({ worker, clock }) => {
  const { queue, ran } = recordingQueue({ profile: [{ name: 'slow', maxPerSession: 2 }] });
  const { offpeak, looks } = await worker([queue]);
  await expect.poll(async () => (await statusOf(offpeak)).lastCycle).not.toBeNull();
  await queue.enqueue(items('a', 9));
  for (const expected of [2, 4]) {
    clock.advance({ minutes: 1 });
    await expect.poll(async () => (await statusOf(offpeak)).lastCycle.endedAt).toEqual(clock.now());
    await looks();
    expect(ran).toHaveLength(expected);
  }
  await queue.setProfile([{ name: 'open' }]);
  await expect.poll(() => ran).toHaveLength(9);
});

test("a job type's per-cycle limit counts by the minute, and holds no other job back", async ({ worker, clock }) => {
  const { queue, ran } = recordingQueue({ jobTypes: [{ name: 'bulk', maxPerSession: 2 }] });
  await worker([queue]);
  await queue.enqueue(items('bulk', 5), { type: 'bulk' });
  for (const name of ['a', 'b']) {
    await queue.enqueue(named(name));
    await expect.poll(() => ran).toContain(name);
  }
  expect(ran).toEqual(['bulk1', 'bulk2', 'a', 'b']);
  clock.advance({ minutes: 1 });
  await expect.poll(() => ran.slice(4)).toEqual(['bulk3', 'bulk4']);
});

test('at its hourly limit a type rests without claiming, and goes on when the hour has passed', async ({
  worker,
  clock,
}) => {
  const { queue, ran } = recordingQueue({ profile: [{ name: 'slow', maxPerHour: 2 }] });
  const { offpeak, looks } = await worker([queue]);
  const stops = [];
  offpeak.on('cycle.ended', ({ taskType, stoppedBy }) => taskType === 'work' && stops.push(stoppedBy));
  await queue.enqueue(items('a', 3));
  await expect.poll(() => stops).toContain('hour-limit');
  await looks();
  expect(stops.filter((stop) => stop === 'hour-limit')).toHaveLength(1);
  clock.advance({ hours: 1 });
  await expect.poll(() => ran).toHaveLength(3);
});

test('a long task keeps neither new work nor a timed pause waiting', async ({ worker, clock }) => {
  const release = gate();
  const run = ({ data }) => data.name === 'long' && release.opened;
  const { queue, ran } = recordingQueue({ concurrency: 2, leaseSeconds: 3600, run });
  const { offpeak } = await worker([queue]);
  await queue.enqueue(named('long'));
  await expect.poll(() => ran).toEqual(['long']);
  const until = new Date(+clock.now() + 60_000);
  await offpeak.jobs.pause((await queue.enqueue(named('paused'), { runAt: until })).id, { until });
  clock.advance({ minutes: 5 });
  await expect
    .poll(() => ran)
    .toEqual(['long', 'paused'])
    .finally(release.open);
});

test.for(['signal', 'close'])('%s lets the running task finish, and starts no more', async (by, { worker, open }) => {
  const release = gate();
  const { queue, ran } = recordingQueue({ run: ({ data }) => data.name === 'a3' && release.opened });
  const { offpeak, stop } = await worker([queue]);
  const job = await queue.enqueue(items('a', 10));
  await expect.poll(() => ran).toContain('a3');
  const stopped = by === 'signal' ? stop() : offpeak.close();
  release.open();
  await stopped;
  const observer = await open();
  expect((await observer.jobs.get(job.id)).counts).toMatchObject({ succeeded: 3, running: 0, pending: 7 });
  expect(await observer.events.list({ limit: 1 })).toMatchObject([{ type: 'worker.stopped' }]);
});

test('two workers fire a recurring job once in the repeated hour, and each runs the schedules', async ({
  worker,
  clock,
}) => {
  clock.set('2027-11-07T05:20Z');
  const periods = [[], []];
  const hosts = [];
  for (const called of periods) {
    const queue = queueWithHooks('work', { scheduled: async (period) => void called.push(period) });
    const recurring = [{ name: 'report', cron: '30 1 * * *', queue, items: named('a') }];
    hosts.push(await worker([queue], { recurring, timeZone: 'America/New_York' }));
  }
  const { offpeak } = hosts[0];
  const jobs = () => offpeak.jobs.list({ type: 'work' });
  clock.set('2027-11-07T05:30Z');
  await expect.poll(jobs).toMatchObject([{ state: 'succeeded' }]);
  clock.set('2027-11-07T06:30Z');
  await expect.poll(() => periods).toEqual([['hourly'], ['hourly']]);
  clock.set('2027-11-07T11:50Z');
  await expect
    .poll(() => periods.map((called) => called.slice(1).sort()))
    .toEqual(Array(2).fill(['daily', 'hourly', 'weekly']));
  expect(await jobs()).toHaveLength(1);
});

test('a daily run that fell between two workers is made up', async ({ worker, open, clock }) => {
  await (await open()).runScheduled('daily');
  clock.advance({ days: 1 });
  const called = [];
  await worker([queueWithHooks('work', { scheduled: async (period) => void called.push(period) })]);
  await expect.poll(() => called).toEqual(['daily']);
});

test('a queue whose cycles fail is reported once, and runs when it is mended', async ({ worker }) => {
  let failures = 0;
  const queue = queueWithHooks('work', {
    whyNotReady: async () => (++failures > 3 ? undefined : Promise.reject(new Error('no'))),
  });
  const { lines, logger } = recordingLogger();
  const { offpeak } = await worker([queue], { logger });
  const job = await queue.enqueue(named('a'));
  await expect.poll(async () => (await offpeak.jobs.get(job.id)).state).toBe('succeeded');
  expect(lines.filter(({ event }) => event === 'schedule.failed')).toMatchObject([
    { message: 'The cycle of work failed: no' },
  ]);
});

test('a run with the clock a year ahead does not put off the schedules', async ({ worker, open, clock }) => {
  clock.advance({ days: 365 });
  await (await open()).runScheduled('hourly');
  clock.advance({ days: -365 });
  const called = [];
  await worker([queueWithHooks('work', { scheduled: async (period) => void called.push(period) })]);
  clock.advance({ hours: 1 });
  await expect.poll(() => called).toEqual(['hourly']);
});

test('an idle worker asks nothing about single task types', async ({ worker, clock }) => {
  const idle = Array.from({ length: 20 }, (_, at) => recordingQueue({ name: `idle ${at}` }).queue);
  const { offpeak, looks } = await worker(idle);
  await expect.poll(async () => (await offpeak.status()).taskTypes.every((type) => type.lastCycle)).toBe(true);
  const query = vi.spyOn(runtimeOf(offpeak).database.sql, 'query');
  clock.advance({ minutes: 1 });
  await looks();
  const values = query.mock.calls.flatMap(([, values = []]) => values);
  expect([values.includes('witness'), values.includes('idle 0')]).toEqual([true, false]);
});

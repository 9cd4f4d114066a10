import fc from 'fast-check';
import { expect } from 'vitest';
import { markWorkerSeen } from '../../../db/queries/workers.js';
import { arbitraryProfile, sometimes } from '../rules/profiles/arbitrary-profile.js';
import { at, test } from './forecast-fixtures.js';
import { MINUTE, realTimes, runCycles } from './real-cycles.js';

const measured = (offpeak, ms) => offpeak.sql().execute('UPDATE {task_types} SET task_ms = ?', [ms]);
const seen = (offpeak, kind, name) =>
  markWorkerSeen(offpeak.sql(), { name, kind, task_types_json: '["work"]' }, offpeak.now().getTime());

test.for([
  ['the time budget', {}],
  ['an hourly limit, which counts from when tasks ran', { maxPerHour: 20 }],
  ['a window that closes in a cycle', { start: '11:00', end: '12:03' }],
])('tasks that take time are forecast as they then run, under %s', async ([, entry], { start, clock }) => {
  const profile = [entry, { name: 'later', rank: -1, start: '12:30', maxPerSession: 3, end: '11:00' }];
  const { offpeak, queue, enqueue } = await start({ profile, run: () => clock.advance({ seconds: 7 }) });
  await enqueue(15, { after: [await enqueue(30)] });
  await queue.runCycle();
  const forecasts = await offpeak.jobs.forecastAll();
  expect(forecasts[0].assumptions).toContain('Tasks of "work" take 7 seconds each, as measured, and run 1 at a time.');
  await runCycles({ offpeak, clock, queues: [queue], minutes: 240 });
  const errors = (await realTimes(offpeak, forecasts)).map((real, at) => real.finishesAt - forecasts[at].finishesAt);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(MINUTE);
});

test('concurrency, the limits on running tasks and the time budget bound a cycle', async ({ start }) => {
  const { offpeak, enqueue, endOf } = await start({ concurrency: 4 });
  await measured(offpeak, 10_000);
  const id = await enqueue(100);
  // Five rounds of four fit into 50 seconds.
  expect(await endOf(id)).toEqual(at('12:04:50'));
  expect(await endOf(id, { maxSeconds: 20 })).toEqual(at('12:12:10'));
  await offpeak.taskTypes.set('work', { maxRunning: 2 });
  expect(await endOf(id)).toEqual(at('12:09:50'));
  // It runs one at a time, and leaves the other slot to the job behind it.
  const single = await enqueue(10, { maxRunning: 1, priority: 1 });
  expect([await endOf(single), await endOf(id)]).toEqual([at('12:01:50'), at('12:10:50')]);
});

test('under cron, tasks that outlast a minute overlap with the next cycles', async ({ start }) => {
  const { offpeak, enqueue, endOf } = await start();
  await measured(offpeak, 600_000);
  const id = await enqueue(4);
  expect(await endOf(id)).toEqual(at('12:13'));
  await offpeak.taskTypes.set('work', { maxRunning: 2 });
  expect(await endOf(id)).toEqual(at('12:21'));
});

test('a worker starts at once and never rests, unless its entry has a limit for each cycle', async ({
  start,
  clock,
}) => {
  const { offpeak, enqueue, forecast, endOf } = await start();
  await measured(offpeak, 10_000);
  clock.set(at('12:00:05'));
  const id = await enqueue(30);
  await seen(offpeak, 'work', 'one');
  const assumptions = expect.arrayContaining(['1 worker keeps running "work".']);
  expect(await forecast(id)).toMatchObject({ startsAt: at('12:00:05'), finishesAt: at('12:05:05'), assumptions });
  expect(await endOf(id, { profiles: { work: [{ maxPerSession: 2 }] } })).toEqual(at('12:15:20'));
  await seen(offpeak, 'work', 'two');
  expect(await endOf(id)).toEqual(at('12:02:35'));
  clock.set(at('12:30:05'));
  expect(await forecast(id)).toMatchObject({ startsAt: at('12:31') });
});

test('each host with cron has its own limit for a cycle, but they share the hour', async ({ start }) => {
  const { offpeak, enqueue, endOf } = await start({ profile: [{ maxPerSession: 5, maxPerHour: 40 }] });
  const id = await enqueue(60);
  await seen(offpeak, 'cron', 'one');
  expect(await endOf(id)).toEqual(at('13:03'));
  await seen(offpeak, 'cron', 'two');
  expect(await endOf(id)).toEqual(at('13:01'));
});

test('the interval is learnt from regular cycles, and not from ones run by hand', async ({ start, clock }) => {
  const { queue, enqueue, forecast, endOf } = await start({ profile: [{ maxPerSession: 1 }] });
  const id = await enqueue(10);
  for (const time of ['12:07:01', '12:22:03', '12:37:01', '12:52:02']) {
    clock.set(at(time));
    await queue.runCycle({ maxSeconds: 90 });
  }
  const assumptions = expect.arrayContaining(['A cycle of "work" runs every 15 minutes, for up to 1.5 minutes.']);
  expect(await forecast(id)).toMatchObject({ finishesAt: at('14:22'), assumptions });
  clock.set(at('12:55:30'));
  await queue.runCycle();
  expect(await endOf(id)).toEqual(at('13:00'));
  expect(await endOf(id, { cycleSeconds: 600 })).toEqual(at('13:45'));
});

test('whatever the task time, the cycles and the profile, every job ends, and no sooner than it can', async ({
  start,
}) => {
  const { offpeak, enqueue } = await start({ concurrency: 3 });
  await offpeak.jobTypes.set('limited', { maxPerHour: 30, maxPerSession: 4 });
  const single = await enqueue(40, { maxRunning: 1, deadline: at('12:05') });
  await enqueue(40, { after: [single] });
  await enqueue(61, { type: 'limited' });
  const scenes = fc.record({
    taskMs: fc.constantFrom(0, 1e-9, 0.3, 700, 45_000, 60_000, 7_200_000),
    isWorking: fc.boolean(),
    cycleSeconds: sometimes(fc.constantFrom(1, 7.5, 60, 900)),
    maxSeconds: sometimes(fc.constantFrom(0.001, 60, 90, Infinity)),
    entries: arbitraryProfile({
      minutes: fc.integer({ min: 700, max: 800 }),
      limit: fc.integer({ min: 1, max: 200 }),
      dates: ['2027-01-04', '2027-01-06'],
    }),
  });
  const property = fc.asyncProperty(scenes, async ({ taskMs, isWorking, entries, ...cadence }) => {
    await measured(offpeak, taskMs);
    await (isWorking ? seen(offpeak, 'work', 'one') : offpeak.sql().execute('DELETE FROM {workers}'));
    const profiles = { work: [...entries, { name: 'otherwise', rank: -1 }] };
    const [first, second, limited] = await offpeak.jobs.forecastAll({ ...cadence, profiles });
    expect([first, second, limited].map(({ reason }) => reason)).toEqual([null, null, null]);
    expect(first.finishesAt - first.startsAt).toBeGreaterThanOrEqual(Math.floor(40 * taskMs) - 1);
    expect(second.startsAt - first.finishesAt).toBeGreaterThanOrEqual(0);
    expect(limited.finishesAt - limited.startsAt).toBeGreaterThanOrEqual(120 * MINUTE);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FORECAST_RUNS ?? 1) * 100, endOnFailure: true });
});

import { expect } from 'vitest';
import { SkipTask } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';
import { trafficOf } from '../../support/traffic.js';
import { statusOf } from '../scenes.js';

const mostWithin = (times, ms) =>
  Math.max(...times.map((from) => times.filter((at) => at >= from && at < from + ms).length));

test('every window of an entry holds, and a clock that stands still ends the cycle', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerSecond: 2, maxPerMinute: 3, maxPer: { '30d': 7, '15m': 5 } }] });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(items('a', 20));
  const seen = [];
  for (let cycle = 0; cycle < 5; cycle++) {
    const { started, stoppedBy, nextRunAt } = await queue.runCycle();
    seen.push([started, stoppedBy, (nextRunAt - clock.now()) / 1000]);
    if (cycle < 3) clock.set(nextRunAt);
  }
  const toMonthsEnd = 30 * 86_400 - 900;
  expect(seen.map(([started, , seconds]) => [started, seconds])).toEqual([
    [2, 1],
    [1, 59],
    [2, 840],
    [2, toMonthsEnd],
    [0, toMonthsEnd],
  ]);
  expect(new Set(seen.map(([, stoppedBy]) => stoppedBy))).toEqual(new Set(['window-limit']));
  const { windows, summary } = await statusOf(offpeak);
  expect(windows.map(({ window, used, left }) => [window, used, left])).toEqual([
    ['1s', 2, 0],
    ['1m', 2, 1],
    ['15m', 5, 0],
    ['30d', 7, 0],
  ]);
  expect(summary).toContain('has reached its 7 tasks in 30 days.');
});

test('a cycle waits for a short window, and counts a slow task from its start', async ({ open }) => {
  const [times, finish] = [[], gate()];
  const run = () => (times.push(Date.now()) === 9 && finish.open(), finish.opened);
  const { queue } = recordingQueue({ profile: [{ maxPerSecond: 3 }], concurrency: 9, run });
  await open({ queues: [queue], now: undefined });
  await queue.enqueue(items('a', 9));
  expect(await queue.runCycle()).toMatchObject({ started: 9, stoppedBy: 'empty' });
  expect(mostWithin(times, 1000)).toBe(3);
});

test('a cycle does not wait for a window that opens after its time is up', async ({ open }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerMinute: 2 }] });
  await open({ queues: [queue], now: undefined });
  await queue.enqueue(items('a', 3));
  expect(await queue.runCycle()).toMatchObject({ started: 2, stoppedBy: 'window-limit' });
});

test('a window that an edit adds counts what has started, and one that it removes is forgotten', async ({
  open,
  clock,
}) => {
  const { queue } = recordingQueue();
  await open({ queues: [queue] });
  const cycle = async (entry, tasks) => {
    await queue.setProfile([entry]);
    await queue.enqueue(items('a', tasks));
    return (await queue.runCycle()).started;
  };
  expect(await cycle({}, 5)).toBe(5);
  clock.advance({ hours: 30 });
  expect(await cycle({ maxPer: { '7d': 8 } }, 5)).toBe(3);
  expect(await cycle({}, 1)).toBe(3);
  expect(await cycle({ maxPer: { '7d': 12 } }, 5)).toBe(1);
});

test('a job type has the same windows, over all task types, and a limit on tasks at once', async ({ open, clock }) => {
  let [running, most] = [0, 0];
  const run = async () => {
    most = Math.max(most, ++running);
    await new Promise(setImmediate);
    running--;
  };
  const jobTypes = [{ name: 'bulk', maxPer: { '15m': 9 } }];
  const queues = ['one', 'two'].map((name) => recordingQueue({ name, run, concurrency: 5, jobTypes }).queue);
  const offpeak = await open({ queues });
  expect(await offpeak.jobTypes.set('bulk', { maxRunning: 2 })).toMatchObject({ maxRunning: 2, maxPer: { '15m': 9 } });
  for (const queue of queues) await queue.enqueue(items('a', 20), { type: 'bulk' });
  const cycles = await Promise.all(queues.map((queue) => queue.runCycle()));
  expect([cycles[0].started + cycles[1].started, most]).toEqual([9, 2]);
  const until = new Date(+clock.now() + 900_000);
  expect(await offpeak.whyWaiting(1)).toContainEqual(expect.objectContaining({ cause: 'job-type-limit', until }));
});

test("an entry's maxRunning holds beside the task type's", async ({ open }) => {
  let most = 0;
  const run = async () => (most = Math.max(most, (await statusOf(offpeak)).running));
  const { queue, ran } = recordingQueue({ profile: [{ maxRunning: 2 }], maxRunning: 3, concurrency: 5, run });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(items('a', 6));
  await queue.runCycle();
  expect([ran.length, most, (await statusOf(offpeak)).usage.running.limit]).toEqual([6, 2, 2]);
});

test.for([
  [{ maxPer: { '15 min': 1 } }, 'field "maxPer.15 min": write a window as'],
  [{ maxPer: { '32d': 1 } }, 'field "maxPer.32d": a window is from 1s to 31d'],
  [{ maxPerHour: 1, maxPer: { '60m': 2 } }, 'field "maxPer.60m": this is the same window as "maxPerHour"'],
  [{ maxPerSecond: 0.5 }, 'field "maxPerSecond"'],
])('a wrong limit is named: %j', async ([limits, message], { open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await expect(queue.setProfile([limits])).rejects.toThrow(message);
  await expect(offpeak.jobTypes.set('bulk', limits)).rejects.toThrow(message);
});

test('a claim costs the same after many others, and with many limited job types', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerDay: 1000, maxPerSession: 1 }] });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(items('a', 100));
  const cycles = async (count) => {
    for (let cycle = 0; cycle < count; cycle++, clock.advance({ minutes: 1 })) await queue.runCycle();
    const { statements, rowsOfEach } = await trafficOf(offpeak, () => queue.runCycle());
    // Up to the first claim. How many refused ones follow it goes by timing.
    const claimed = statements.findIndex((text) => /^INSERT INTO \Wclaims/.test(text));
    expect(claimed).toBeGreaterThan(5);
    return { statements: claimed, rows: rowsOfEach.slice(0, claimed).reduce((sum, rows) => sum + rows) };
  };
  await offpeak.jobTypes.set('type 0', { maxPerDay: 5 });
  const early = await cycles(2);
  expect((await cycles(20)).rows).toBe(early.rows);
  for (let type = 1; type < 6; type++) await offpeak.jobTypes.set(`type ${type}`, { maxPerDay: 5 });
  expect((await cycles(2)).statements).toBe(early.statements);
});

test.for([{ maxPerHour: 60, spread: true }, { maxPerHour: 1 }, { maxPerDay: 1 }])(
  'a start under a clock that was a year ahead does not stop %j for that year',
  async (entry, { open, clock }) => {
    const { queue, ran } = recordingQueue({ profile: [entry] });
    const offpeak = await open({ queues: [queue] });
    await offpeak.jobTypes.set('work', { maxPerHour: 1 });
    await queue.enqueue(named('a', 'b'));
    for (const days of [365, -365, 1]) {
      clock.advance({ days });
      await queue.runCycle();
    }
    expect(ran).toEqual(['a', 'b']);
    expect((await statusOf(offpeak)).usage.hour.used).toBe(1);
  },
);

test('a task that turns out not to start gives back its slot of spread', async ({ open }) => {
  const run = ({ data }) => (data.name === 'real' ? undefined : Promise.reject(new SkipTask('not needed')));
  const { queue, ran } = recordingQueue({ profile: [{ maxPerHour: 60, spread: true }], run });
  await open({ queues: [queue] });
  await queue.enqueue(named('a', 'b', 'real', 'real'));
  await queue.runCycle();
  expect(ran).toEqual(['a', 'b', 'real']);
});

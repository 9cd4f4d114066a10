import { expect } from 'vitest';
import * as z from 'zod';
import { SkipTask } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';

const schema = z.object({ name: z.string(), cost: z.number().default(1) });
const priced = (options = {}) => recordingQueue({ schema, spends: { tokens: ({ cost }) => cost }, ...options });
const costing = (...costs) => costs.map((cost, at) => ({ name: `t${at + 1}`, cost }));
const tokens = (...profile) => [{ name: 'tokens', profile }];
const used = async (offpeak) => (await offpeak.status()).quotas.map(({ windows }) => windows[0].used);

test('a task starts only when its type and every quota allow it, and all that explains says so', async ({
  open,
  clock,
}) => {
  const { queue, ran } = priced({ spends: { tokens: ({ cost }) => cost, requests: 1 }, profile: [{ maxPerDay: 6 }] });
  const quotas = [...tokens({ maxPerHour: 100 }), { name: 'requests', profile: [{ maxPer: { '2h': 4 } }] }];
  const offpeak = await open({ queues: [queue], quotas });
  const job = await queue.enqueue(costing(40, 40, 40, 1, 1, 1, 1));
  const reason = 'The quota "tokens" has 20 left of its 100 an hour, and the next task costs 40.';
  const until = new Date('2027-01-04T13:00:00Z');
  expect(await queue.runCycle()).toMatchObject({ started: 2, stoppedBy: 'quota-limit', reason, nextRunAt: until });
  const obstacles = [{ cause: 'quota-limit', quota: 'tokens', taskType: 'work', reason, until }];
  for (const asked of [offpeak, await open()]) {
    expect(await asked.whyWaiting(job.id)).toEqual(obstacles);
    const status = await asked.status();
    expect(status.taskTypes[0]).toMatchObject({ obstacles, nextRunAt: until });
    expect(status.quotas).toMatchObject([
      { name: 'requests', waiting: [], windows: [{ window: '2h', used: 2, limit: 4, left: 2 }] },
      { name: 'tokens', summary: 'Spent: 80 of 100 an hour.', spentBy: ['work'], waiting: ['work'] },
    ]);
  }

  clock.advance({ hours: 1 });
  expect(await queue.runCycle()).toMatchObject({ started: 2, reason: expect.stringContaining('"requests"') });
  clock.advance({ hours: 2 });
  expect(await queue.runCycle()).toMatchObject({ started: 2, stoppedBy: 'day-limit' });
  expect(ran).toEqual(['t1', 't2', 't3', 't4', 't5', 't6']);
});

test('cycles of two types in several connections share one quota exactly', async ({ open }) => {
  const hosts = [];
  for (const spends of [
    { tokens: 3, other: 1 },
    { other: 1, tokens: 3 },
    { tokens: 3, other: 1 },
  ]) {
    hosts.push(recordingQueue({ name: `type${hosts.length % 2}`, spends, concurrency: 4 }));
    const quotas = [...tokens({ maxPerHour: 100 }), { name: 'other', profile: [{}] }];
    await open({ queues: [hosts.at(-1).queue], quotas });
    await hosts.at(-1).queue.enqueue(items('a', 40));
  }
  for (let round = 0; round < 2; round++) await Promise.all(hosts.map(({ queue }) => queue.runCycle()));
  expect(hosts.flatMap(({ ran }) => ran)).toHaveLength(33);
});

test.for([1, 7, 60, 100])(
  'a type whose tasks cost %i gets its half, though it asks last',
  async (cost, { onTestFinished }) => {
    const { connectForTest } = await import('../../../core/api/testing.js');
    const cheap = recordingQueue({ name: 'cheap', spends: { tokens: 1 } });
    const dear = recordingQueue({ name: 'dear', spends: { tokens: cost } });
    const offpeak = await connectForTest({ queues: [cheap.queue, dear.queue], quotas: tokens({ maxPerHour: 100 }) });
    onTestFinished(() => offpeak.close());
    for (const { queue } of [cheap, dear]) await queue.enqueue(items('a', 1000));
    for (let hour = 0; hour <= 8; hour++) {
      for (const { queue } of [cheap, dear, cheap]) await queue.runCycle();
      if (hour === 0) cheap.ran.length = 0;
      offpeak.clock.advance('1h');
    }
    expect(Math.abs(cheap.ran.length - cost * dear.ran.length)).toBeLessThanOrEqual(100);
    expect(cheap.ran.length + cost * dear.ran.length).toBeGreaterThanOrEqual(790);
  },
);

test('a type that has stopped asking keeps nothing for long', async ({ open, clock }) => {
  const [a, b] = ['a', 'b'].map((name) => recordingQueue({ name, spends: { tokens: 1 } }).queue);
  await open({ queues: [a, b], quotas: tokens({ maxPerHour: 10 }) });
  for (const queue of [a, b]) await queue.enqueue(items('x', 50));
  for (const queue of [a, b]) await queue.runCycle();
  clock.advance({ hours: 1 });
  const reason = 'The quota "tokens" keeps the rest of its 10 an hour for "b", whose turn it is.';
  expect(await a.runCycle()).toMatchObject({ started: 5, reason });
  clock.advance({ minutes: 10 });
  expect((await a.runCycle()).started).toBe(5);
});

test('a task that no entry could ever allow fails, and one that a later entry allows waits', async ({ open }) => {
  const { queue, ran } = priced();
  const night = { name: 'night', start: '22:00', end: '06:00', maxPerMinute: 500, maxPerHour: 9000, rank: 1 };
  const past = { name: 'past', until: '2026-01-01', rank: 2 };
  const offpeak = await open({ queues: [queue], quotas: tokens({ maxPerMinute: 100 }, night, past) });
  const job = await queue.enqueue(costing(501, 10, 9999, 0));
  const late = await queue.enqueue(costing(500));
  const { reason } = await offpeak.jobs.forecast(job.id);
  const nextRunAt = new Date('2027-01-04T22:00:00Z');
  expect(await queue.runCycle()).toMatchObject({ started: 2, failed: 2, stoppedBy: 'quota-limit', nextRunAt });
  expect(ran).toEqual(['t2', 't4']);
  const message =
    'The task cannot start: it costs 501 of the quota "tokens", and no entry allows more than 500 a minute.';
  expect(await offpeak.jobs.tasks(job.id, { limit: 1 })).toMatchObject([{ state: 'failed', message }]);
  expect(reason).toContain(message);
  expect((await offpeak.jobs.get(job.id)).state).toBe('failed');
  expect((await offpeak.jobs.forecast(late.id, { cycleSeconds: 60 })).startsAt).toEqual(nextRunAt);
  expect(await used(offpeak)).toEqual([10]);
});

test('tasks wait while their quota is not defined or is closed, and the doctor says so', async ({ open }) => {
  const { queue, ran } = priced();
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(costing(5));
  const reason = expect.stringContaining('The quota "tokens" is not defined');
  expect(await queue.runCycle()).toMatchObject({ started: 0, stoppedBy: 'quota-limit', reason, nextRunAt: null });
  expect(await offpeak.jobs.forecast(job.id)).toMatchObject({ finishesAt: null, reason });
  const finding = async () => (await offpeak.doctor()).find(({ check }) => check === 'quota tokens');
  expect(await finding()).toMatchObject({ level: 'error', message: expect.stringContaining('not defined') });

  await offpeak.quotas.setProfile('tokens', [{ maxPerHour: 0 }]);
  expect(await queue.runCycle()).toMatchObject({ failed: 0, reason: 'The quota "tokens" lets nothing run.' });
  expect((await finding()).message).toContain('never opens');
  await offpeak.quotas.setProfile('tokens', [{ maxPerHour: 5 }]);
  await queue.runCycle();
  expect(ran).toEqual(['t1']);
  expect((await finding()).level).toBe('ok');
});

test('a skipped task gives its cost back, a failed one does not, and tenths add up', async ({ open }) => {
  const run = ({ data }) => {
    if (data.name === 't1') throw new SkipTask('Not needed.');
    if (data.name === 't2') throw new Error('No.');
  };
  const { queue, ran } = priced({ run });
  const offpeak = await open({ queues: [queue], quotas: tokens({ maxPerHour: 3 }) });
  await queue.enqueue(costing(3, ...Array(31).fill(0.1)));
  await queue.runCycle();
  expect([ran.length, await used(offpeak)]).toEqual([31, [3]]);
});

test('lowering a quota from another connection stops the tasks that are claimed', async ({ open }) => {
  const [reached, lowered] = [gate(), gate()];
  const run = async ({ data }) => {
    if (data.name !== 'a20') return;
    reached.open();
    await lowered.opened;
  };
  const { queue, ran } = recordingQueue({ spends: { tokens: 2 }, run });
  const offpeak = await open({ queues: [queue], quotas: tokens({}) });
  await queue.enqueue(items('a', 200));
  const cycle = queue.runCycle();
  await reached.opened;
  await (await open()).quotas.setProfile('tokens', [{ maxPerHour: 50 }]);
  // What a cycle has read holds for a fifth of a second.
  setTimeout(lowered.open, 250);
  expect((await cycle).stoppedBy).toBe('quota-limit');
  expect([ran.length, await used(offpeak)]).toEqual([25, [50]]);
});

test('a worker starts tasks when their quota is raised, and when its window opens', async ({ open, clock }) => {
  const { queue, ran } = recordingQueue({ spends: { tokens: 1 } });
  const offpeak = await open({ queues: [queue], quotas: tokens({ maxPerHour: 1 }) });
  await queue.enqueue(items('a', 4));
  const ended = new Promise((resolve) => offpeak.on('cycle.ended', resolve));
  void offpeak.work();
  await ended;
  await (await open()).quotas.setProfile('tokens', [{ maxPerHour: 2 }]);
  await expect.poll(() => ran.length, { timeout: 10_000 }).toBe(2);
  clock.advance({ hours: 1, minutes: 1 });
  await expect.poll(() => ran.length, { timeout: 10_000 }).toBe(4);
});

test('the reserve of a quota is kept for urgent jobs and those that may use it', async ({ open }) => {
  const { queue, ran } = priced();
  const offpeak = await open({ queues: [queue], quotas: tokens({ maxPerHour: 100, reservePercent: 20 }) });
  await queue.enqueue(costing(...Array(40).fill(25)));
  await queue.enqueue([{ name: 'single', cost: 10 }], { useReserve: true });
  await queue.runCycle();
  const reset = await queue.enqueue([{ name: 'reset', cost: 15 }], { urgent: true });
  expect(await offpeak.whyWaiting(reset.id)).toEqual([]);
  await queue.runCycle();
  expect(ran).toEqual(['t1', 't2', 't3', 'single', 'reset']);
});

test('a quota follows its code until it is edited, and keeps its versions', async ({ open }) => {
  await open({ quotas: tokens({ maxPerHour: 1 }) });
  const offpeak = await open({ queues: [priced().queue], quotas: tokens({ maxPerHour: 2 }) });
  const heard = [];
  offpeak.on('quota.changed', (event) => heard.push(event));
  const { quotas } = offpeak;
  await expect(quotas.setProfile('tokens', [], { ifVersion: 1 })).rejects.toMatchObject({ code: 'VERSION_CONFLICT' });
  await quotas.setProfile('tokens', [{ name: 'mine', maxPerHour: 3 }], { ifVersion: 2, by: 'ana' });
  await open({ quotas: tokens({ maxPerHour: 4 }) });
  expect(await quotas.list()).toEqual([
    { name: 'tokens', profile: [{ name: 'mine', maxPerHour: 3 }], profileVersion: 3, spentBy: ['work'] },
  ]);
  const history = await quotas.profileHistory('tokens');
  expect(history.map(({ by, entries }) => `${by} ${entries[0].maxPerHour}`)).toEqual(['ana 3', 'code 2', 'code 1']);
  expect(heard).toEqual([{ quota: 'tokens', version: 3, by: 'ana' }]);
  await expect(quotas.setProfile('token', [])).rejects.toThrow('There is no quota "token". The quotas are: tokens.');
});

test('a wrong quota or cost gets an error that names it', async ({ open }) => {
  await expect(open({ quotas: tokens({ maxRunning: 2 }) })).rejects.toThrow(/"tokens".*"maxRunning"/);
  await expect(open({ quotas: tokens({ maxPerHour: 9, spread: true }) })).rejects.toThrow('"spread"');
  await expect(open({ quotas: [...tokens(), ...tokens()] })).rejects.toThrow('two quotas are named "tokens"');
  expect(() => priced({ spends: { tokens: -1 } })).toThrow('tokens');
  const { queue } = recordingQueue({ spends: { tokens: ({ name }) => Number(name) } });
  const offpeak = await open({ queues: [queue], quotas: tokens({}) });
  await expect(queue.enqueue(named('1', 'x'))).rejects.toThrow(/Item 2 .* quota "tokens" is NaN/);

  const older = recordingQueue().queue;
  await open({ queues: [older] });
  const job = await older.enqueue(named('x', '1'));
  expect(await queue.runCycle()).toMatchObject({ succeeded: 1, failed: 1 });
  expect((await offpeak.jobs.tasks(job.id))[0].message).toContain('quota "tokens" is NaN');
});

test('the forecast tries a quota out, and says what it assumes without the code', async ({ open, clock }) => {
  const { queue } = priced();
  const offpeak = await open({ queues: [queue], quotas: tokens({ maxPerHour: 100 }) });
  const job = await queue.enqueue(costing(...Array(10).fill(50)));
  await queue.runCycle();
  const hoursIn = ({ finishesAt }) => Math.round((finishesAt - clock.now()) / 3_600_000);
  expect(hoursIn(await offpeak.jobs.forecast(job.id))).toBe(4);
  expect(hoursIn(await offpeak.jobs.forecast(job.id, { quotas: { tokens: [{ maxPerHour: 300 }] } }))).toBe(1);
  expect(hoursIn(await offpeak.jobs.forecastNew(queue, [{ count: 3, data: { cost: 100 } }]))).toBe(7);
  const guessed = await (await open()).jobs.forecast(job.id);
  expect(hoursIn(guessed)).toBe(4);
  expect(guessed.assumptions.join()).toContain('cost about 50 of "tokens" each');
  await expect(offpeak.jobs.forecast(job.id, { quotas: { nope: [] } })).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('a type that has run out of tasks has none of the quota kept for it', async ({ open }) => {
  const [few, many] = [priced({ name: 'a', concurrency: 5 }), priced({ name: 'b' })];
  await open({ queues: [few.queue, many.queue], quotas: tokens({ maxPerHour: 20 }) });
  await few.queue.enqueue(costing(1, 1));
  await many.queue.enqueue(costing(...Array(30).fill(1)));
  expect(await few.queue.runCycle()).toMatchObject({ started: 2, stoppedBy: 'empty' });
  expect(await many.queue.runCycle()).toMatchObject({ started: 18, stoppedBy: 'quota-limit' });
});

import { expect } from 'vitest';
import * as z from 'zod';
import { defineQueue, OutageError, PermanentError, RetryLater, UncertainError } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';

test('a cycle runs every task once, keeps what each returned, and ends the job', async ({ open }) => {
  const { queue, ran } = recordingQueue({ concurrency: 4, run: ({ data }) => `did ${data.name}` });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(items('a', 3000), { title: 'Many' });
  expect(job).toMatchObject({ state: 'pending', title: 'Many', type: 'work', counts: { total: 3000, pending: 3000 } });

  expect(await queue.runCycle()).toMatchObject({ started: 3000, succeeded: 3000, failed: 0, stoppedBy: 'empty' });
  expect(ran).toEqual(items('a', 3000).map(({ name }) => name));
  expect(await offpeak.jobs.get(job.id)).toMatchObject({ state: 'succeeded', counts: { succeeded: 3000, running: 0 } });
  const tasks = await offpeak.jobs.tasks(job.id, { after: 2000, limit: 1000 });
  expect(tasks.map((task) => task.message)).toEqual(tasks.map((task) => `did a${task.position}`));
  expect(tasks).toHaveLength(1000);
});

test('a task that throws is tried again after growing delays, then fails', async ({ open, clock }) => {
  const attempts = [];
  const { queue } = recordingQueue({
    run: ({ attempt }) => {
      attempts.push(attempt);
      throw new Error(`broken ${attempt}`);
    },
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(named('a'));
  for (const delay of [30, 120]) {
    const { retrying, nextRunAt } = await queue.runCycle();
    expect([retrying, nextRunAt - clock.now()]).toEqual([1, delay * 1000]);
    clock.advance({ ms: delay * 1000 - 1 });
    expect((await queue.runCycle()).started).toBe(0);
    clock.advance({ ms: 1 });
  }
  expect((await queue.runCycle()).failed).toBe(1);
  expect(attempts).toEqual([1, 2, 3]);
  expect((await offpeak.jobs.get(job.id)).state).toBe('failed');
  expect(await offpeak.jobs.tasks(job.id, { states: ['failed'] })).toMatchObject([
    { attempts: 3, message: 'broken 3' },
  ]);
});

test('PermanentError fails at once, UncertainError is kept apart, and RetryLater uses no attempt', async ({
  open,
  clock,
}) => {
  const later = new Date(+clock.now() + 3_600_000);
  const { queue } = recordingQueue({
    maxAttempts: 1,
    run: ({ data }) => {
      if (data.name === 'bad') throw new PermanentError('no such file');
      if (data.name === 'unsure') throw new UncertainError('no reply');
      if (clock.now() < later) throw new RetryLater(later);
    },
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(named('bad', 'unsure', 'early'));
  expect(await queue.runCycle()).toMatchObject({ failed: 1, uncertain: 1, retrying: 1, nextRunAt: later });
  clock.set(later);
  await queue.runCycle();
  expect((await offpeak.jobs.tasks(job.id)).map((task) => [task.state, task.attempts])).toEqual([
    ['failed', 1],
    ['uncertain', 1],
    ['succeeded', 1],
  ]);
});

test('an outage fails nobody, is probed one task at a time with growing pauses, and ends by itself', async ({
  open,
  clock,
}) => {
  let down = true;
  const { queue, ran } = recordingQueue({
    maxAttempts: 1,
    concurrency: 3,
    run: () => {
      if (down) throw new OutageError('refused');
    },
  });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(items('a', 20));
  let result = await queue.runCycle();
  expect(result).toMatchObject({ stoppedBy: 'outage', reason: expect.stringContaining('refused'), failed: 0 });
  for (const seconds of [30, 60, 120]) {
    expect(result.nextRunAt - clock.now()).toBe(seconds * 1000);
    expect((await queue.runCycle()).started).toBe(0);
    clock.set(result.nextRunAt);
    result = await queue.runCycle();
    expect(result.started).toBe(1);
  }
  down = false;
  ran.length = 0;
  clock.set(result.nextRunAt);
  await queue.runCycle();
  expect(ran).toHaveLength(20);
  expect((await offpeak.jobs.get(job.id)).state).toBe('succeeded');
  const events = (await offpeak.events.list()).map(({ type }) => type).filter((type) => type.startsWith('outage'));
  expect(events).toEqual(['outage.ended', 'outage.started']);
});

test('a cycle stops at its time budget, and what it hands back costs no allowance', async ({ open, clock }) => {
  const { queue } = recordingQueue({ profile: [{ maxPerHour: 20 }], run: () => clock.advance({ seconds: 10 }) });
  const offpeak = await open({ queues: [queue] });
  const job = await queue.enqueue(items('a', 30));
  expect(await queue.runCycle({ maxSeconds: 35 })).toMatchObject({ started: 4, stoppedBy: 'time-budget' });
  expect((await offpeak.jobs.get(job.id)).counts).toMatchObject({ succeeded: 4, running: 0, pending: 26 });
  expect(await queue.runCycle({ maxSeconds: 1000 })).toMatchObject({ started: 16, stoppedBy: 'hour-limit' });
});

test('a slow task stalls no other', async ({ open }) => {
  const last = gate();
  const { queue, ran } = recordingQueue({
    concurrency: 2,
    run: ({ data }) => (data.name === 'a1' ? last.opened : data.name === 'a200' && last.open()),
  });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 200));
  expect((await queue.runCycle()).succeeded).toBe(200);
  expect(ran).toHaveLength(200);
});

test('a transactional task commits with its result, or not at all', async ({ open }) => {
  const { queue } = recordingQueue({
    guarantee: 'transactional',
    concurrency: 3,
    run: async ({ data, transaction }) => {
      await offpeak.sequelize.query('INSERT INTO effects VALUES ($1)', { bind: [data.name], transaction });
      if (data.name === 'a2') throw new PermanentError('undo it');
    },
  });
  const offpeak = await open({ queues: [queue] });
  await offpeak.sequelize.query('CREATE TABLE effects (name VARCHAR(10))');
  await queue.enqueue(items('a', 20));
  expect(await queue.runCycle()).toMatchObject({ succeeded: 19, failed: 1 });
  const names = (await offpeak.sql().query('SELECT name FROM effects')).map(({ name }) => name);
  expect(names.sort()).toEqual(
    items('a', 20)
      .map(({ name }) => name)
      .filter((name) => name !== 'a2')
      .sort(),
  );
});

test('run gets the types that the schema gives, and any text', async ({ open }) => {
  const seen = [];
  const schema = z.object({
    at: z.date(),
    size: z.string().transform(BigInt),
    text: z.string(),
    tags: z.set(z.date()),
  });
  const queue = defineQueue({ name: 'rich', schema, run: ({ data }) => (seen.push(data), data.text) });
  const offpeak = await open({ queues: [queue] });
  const text = "مرحبا 🎓 '); DROP TABLE jobs; -- \\' ? {jobs} $1 :x \0 \n";
  const at = new Date('2027-02-03T04:05:06.789Z');
  const job = await queue.enqueue([{ at, size: '12345678901234567890', text, tags: new Set([at]) }], { title: text });
  await queue.runCycle();
  expect(seen).toEqual([{ at, size: 12345678901234567890n, text, tags: new Set([at]) }]);
  expect((await offpeak.jobs.get(job.id)).title).toBe(text);
  expect((await offpeak.jobs.tasks(job.id))[0].message).toBe(text);
});

test('a task that throws what cannot be shown fails, and the cycle goes on', async ({ open }) => {
  const run = ({ data }) => (data.name === 'odd' ? Promise.reject({ toJSON() {} }) : 'done');
  const { queue } = recordingQueue({ run, maxAttempts: 1 });
  await open({ queues: [queue] });
  await queue.enqueue(named('odd', 'a'));
  expect(await queue.runCycle()).toMatchObject({ failed: 1, succeeded: 1 });
});

test("a transactional task that meets another database's fault uses up its attempts", async ({ open }) => {
  const down = Object.assign(new Error('connect ECONNREFUSED'), { name: 'SequelizeError', code: 'ECONNREFUSED' });
  const { queue } = recordingQueue({ guarantee: 'transactional', maxAttempts: 1, run: () => Promise.reject(down) });
  await open({ queues: [queue] });
  await queue.enqueue(named('a'));
  expect((await queue.runCycle()).failed).toBe(1);
});

import { expect, vi } from 'vitest';
import * as z from 'zod';
import { defineQueue, PermanentError, RetryLater } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { gate, items, named } from '../../support/recording-queue.js';

const GUARANTEES = ['at-least-once', 'at-most-once', 'transactional'];
const schema = z.object({ name: z.string() });

function batchQueue({ runBatch, ...options }) {
  const calls = [];
  const record = (tasks) => (calls.push(tasks.map(({ data }) => data.name)), runBatch?.(tasks));
  return { calls, queue: defineQueue({ name: 'work', schema, batchSize: 4, runBatch: record, ...options }) };
}

test.for(GUARANTEES)('%s: each task of a batch has its own outcome', async (guarantee, { open, clock }) => {
  const valueOf = ({ data: { name }, saveInfo }) => {
    saveInfo({ [name]: true });
    const later = new RetryLater(new Date(Number(clock.now()) + 60_000));
    return { bad: new PermanentError('No.'), flaky: new Error('Again.'), later }[name] ?? { name };
  };
  const { queue, calls } = batchQueue({ guarantee, runBatch: (tasks) => tasks.map(valueOf) });
  const { jobs } = await open({ queues: [queue] });
  const { id } = await queue.enqueue(named('a', 'bad', 'flaky', 'later', 'b'));
  expect(await queue.runCycle()).toMatchObject({ succeeded: 2, failed: 1 });
  expect(calls.flat()).toHaveLength(guarantee === 'transactional' ? 6 : 5);
  expect(calls[0]).toEqual(['a', 'bad', 'flaky', 'later']);
  expect(await jobs.tasks(id)).toMatchObject([
    { state: 'succeeded', result: { name: 'a' } },
    { state: 'failed', message: 'No.' },
    { state: 'pending', attempts: 1 },
    { state: 'pending', attempts: 0 },
    { state: 'succeeded', result: { name: 'b' } },
  ]);
  expect((await jobs.get(id)).info).toEqual({ a: true, b: true });
});

test.for(GUARANTEES)('%s: every task counts against the limits', async (guarantee, { open }) => {
  const { queue, calls } = batchQueue({ guarantee, concurrency: 2, profile: [{ maxPerHour: 30 }] });
  await open({ queues: [queue] });
  await queue.enqueue(items('a', 50));
  expect(await queue.runCycle()).toMatchObject({ succeeded: 30, stoppedBy: 'hour-limit' });
  expect(calls.flat()).toHaveLength(30);
  expect(Math.max(...calls.map(({ length }) => length))).toBe(4);
});

test('nothing that a failed transactional task wrote is kept', async ({ open }) => {
  const runBatch = async (tasks) => {
    await tasks[0].sql.execute('INSERT INTO {written} (name) VALUES ?', [tasks.map(({ data }) => [data.name])]);
    return tasks.map(({ data }) => (data.name === 'bad' ? new PermanentError('No.') : undefined));
  };
  const migrations = [{ name: '1', tables: [{ name: 'written', columns: { name: 'string' }, primaryKey: ['name'] }] }];
  const { queue } = batchQueue({ guarantee: 'transactional', runBatch, migrations });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a', 'bad', 'b'));
  await queue.runCycle();
  expect(await offpeak.sql().query('SELECT name FROM {written} ORDER BY name')).toEqual(named('a', 'b'));
});

test('a task that runs again after a rollback counts against the limits again', async ({ open, clock }) => {
  const runBatch = (tasks) => tasks.map(({ data }) => (data.name === 'bad' ? new PermanentError('No.') : undefined));
  const { queue, calls } = batchQueue({ guarantee: 'transactional', runBatch, profile: [{ maxPerHour: 4 }] });
  const { jobs } = await open({ queues: [queue] });
  const { id } = await queue.enqueue(named('a', 'bad', 'b'));
  await queue.runCycle();
  expect(calls.flat()).toHaveLength(4);
  clock.advance({ minutes: 61 });
  await queue.runCycle();
  expect((await jobs.tasks(id)).map(({ state }) => state)).toEqual(['succeeded', 'failed', 'succeeded']);
});

test.for([
  ['a throw', { runBatch: () => Promise.reject(new Error('Down.')) }, 'pending', 'Down.'],
  ['too few results', { runBatch: () => [1] }, 'failed', 'returned 1 result for 2 tasks'],
  [
    'a timeout',
    { runBatch: () => gate().opened, timeoutSeconds: 0.05, guarantee: 'at-most-once' },
    'uncertain',
    'timed',
  ],
])('%s is the outcome of the whole batch', async ([, options, state, message], { open }) => {
  const { queue } = batchQueue(options);
  const { jobs } = await open({ queues: [queue] });
  const { id } = await queue.enqueue(named('a', 'b'));
  await queue.runCycle();
  expect(await jobs.tasks(id)).toMatchObject(Array(2).fill({ state, message: expect.stringContaining(message) }));
});

test('when a lease is lost, only the at-most-once batch in flight is in doubt', async ({ open, clock }) => {
  const { open: finish, opened } = gate();
  const first = batchQueue({ guarantee: 'at-most-once', batchSize: 2, runBatch: () => opened });
  const second = batchQueue({ guarantee: 'at-most-once' });
  let frozen = clock.now();
  await open({ queues: [first.queue], now: () => frozen });
  await open({ queues: [second.queue] });
  await first.queue.enqueue(named('a', 'b', 'c'));
  const cycle = first.queue.runCycle();
  await vi.waitFor(() => expect(first.calls).toHaveLength(1), 10_000);
  clock.advance({ minutes: 2 });
  await second.queue.runCycle().finally(() => ((frozen = clock.now()), finish()));
  await cycle;
  expect([first.calls, second.calls]).toEqual([[['a', 'b']], [['c']]]);
  expect((await (await open()).jobs.get(1)).counts).toMatchObject({ uncertain: 2, succeeded: 1 });
});

test('a queue has exactly one way to run', () => {
  const define = (options) => () => defineQueue({ name: 'work', schema, ...options });
  expect(define({ run() {}, runBatch() {} })).toThrow('exactly one');
  expect(define({ run() {}, batchSize: 5 })).toThrow('needs "runBatch"');
  expect(define({ runBatch() {}, batchSize: 0 })).toThrow('batchSize');
});

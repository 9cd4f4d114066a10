import { expect } from 'vitest';
import * as z from 'zod';
import { Queue } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

const subscriber = (name, options = {}) => recordingQueue({ name, subscribes: ['signup'], ...options });
const findings = async (offpeak) => (await offpeak.doctor()).filter(({ check }) => check.startsWith('topic'));

test("a process with no code publishes, and each subscriber's job goes its own way", async ({ open }) => {
  const crm = subscriber('crm', {
    defaultPriority: 4,
    schema: z.object({ name: z.string().toUpperCase(), at: z.date() }),
  });
  const slow = subscriber('slow', { profile: [{ name: 'slow', maxPerHour: 1 }] });
  const strict = subscriber('strict', { schema: z.object({ name: z.string().refine(async (name) => name === 'b') }) });
  const other = recordingQueue({ name: 'other', subscribes: ['other'] });
  const worker = await open({ queues: [crm, slow, strict, other].map(({ queue }) => queue) });
  const publisher = await open();
  const items = named('a', 'b').map((item) => ({ ...item, at: new Date(0) }));
  const jobs = await publisher.publish('signup', items.values(), { userId: 7 });
  expect(jobs).toMatchObject([
    { taskType: 'crm', type: 'crm', title: 'signup', userId: '7', priority: 4, counts: { total: 2 } },
    { taskType: 'slow', priority: 0 },
    { taskType: 'strict' },
  ]);
  await worker.runScheduled('minutely');
  expect([crm.ran, slow.ran, strict.ran, other.ran]).toEqual([['A', 'B'], ['a'], ['b'], []]);
  expect((await worker.jobs.tasks(jobs[2].id))[0]).toMatchObject({
    state: 'failed',
    attempts: 1,
    data: items[0],
    message: expect.stringContaining('The schema of "strict" refuses the data: field "name"'),
  });
  expect(await findings(worker)).toEqual([]);
});

test('all subscribers get a job or none does, and a key holds for each topic and subscriber', async ({ open }) => {
  const offpeak = await open({ queues: [subscriber('a', { subscribes: ['signup', 'left'] }).queue] });
  const duplicates = async (topic) =>
    (await offpeak.publish(topic, named('x'), { key: 'k' })).map((job) => job.duplicate);
  expect([await duplicates('signup'), await duplicates('left')]).toEqual([[false], [false]]);
  await open({ queues: [subscriber('b').queue] });
  expect(await duplicates('signup')).toEqual([true, false]);

  const undone = offpeak.transaction(async (_, transaction) => {
    expect(await offpeak.publish('signup', named('y'), { transaction })).toHaveLength(2);
    throw new Error('undone');
  });
  await expect(undone).rejects.toThrow('undone');
  await expect(offpeak.publish('signup', [{ url: new URL('http://a') }])).rejects.toMatchObject({
    code: 'INVALID_DATA',
  });
  expect(await offpeak.jobs.list()).toHaveLength(3);
});

test('a subscriber that expands its items gets its tasks', async ({ open }) => {
  const ran = [];
  class Letters extends Queue {
    expand = (word) => [...word];
    createTask = ({ data }) => ({ run: () => ran.push(data) });
  }
  const queue = new Letters({ name: 'letters', schema: z.string(), subscribes: ['word'] });
  await open({ queues: [queue] });
  await (await open()).publish('word', ['hi']);
  await queue.runCycle();
  expect(ran).toEqual(['h', 'i']);
});

test.for(['has', 'lacks'])('a task is in its group whether the publisher %s the code', async (code, { open }) => {
  const { queue, ran } = subscriber('crm', { groupBy: ({ name }) => name });
  const worker = await open({ queues: [queue] });
  await queue.pause({ group: 'held' });
  const [job] = await (code === 'has' ? worker : await open()).publish('signup', named('held', 'free'));
  await queue.runCycle();
  expect(ran).toEqual(['free']);
  expect((await worker.jobs.get(job.id)).counts).toMatchObject({ total: code === 'has' ? 2 : 4, pending: 1 });
});

test('a subscriber whose code refuses the data in the publishing process fails alone', async ({ open }) => {
  const queues = [
    subscriber('fine'),
    subscriber('no-group', { groupBy: ({ tenant }) => tenant.id }),
    subscriber('strict', { schema: z.object({ name: z.int() }) }),
  ];
  const offpeak = await open({ queues: queues.map(({ queue }) => queue) });
  const jobs = await offpeak.publish('signup', named('a'));
  await offpeak.runScheduled('minutely');
  expect(queues.map(({ ran }) => ran)).toEqual([['a'], [], []]);
  for (const [at, cause] of [
    [1, 'groupBy threw'],
    [2, 'refuses the data'],
  ]) {
    expect(await offpeak.jobs.tasks(jobs[at].id)).toMatchObject([{ message: expect.stringContaining(cause) }]);
  }
});

test('a subscription that has left the code gets jobs until it is removed, and then publishing says so', async ({
  open,
}) => {
  await open({ queues: [subscriber('crm').queue, subscriber('gone').queue] });
  const offpeak = await open({ queues: [recordingQueue({ name: 'crm' }).queue] });
  expect(await offpeak.subscriptions.list()).toEqual([
    { topic: 'signup', taskType: 'crm', state: 'left-code' },
    { topic: 'signup', taskType: 'gone', state: 'no-worker' },
  ]);
  expect((await findings(offpeak))[0].remedy).toContain('offpeak subscriptions remove "signup" "crm"');
  expect(await offpeak.publish('signup', named('a'))).toHaveLength(2);

  for (const name of ['crm', 'gone']) await offpeak.subscriptions.remove('signup', name);
  await expect(offpeak.subscriptions.remove('signup', 'crm')).rejects.toMatchObject({ code: 'NOT_FOUND' });
  expect(await offpeak.publish('signup', named('a'))).toEqual([]);
  expect(await findings(offpeak)).toMatchObject([
    { message: 'Nothing subscribes to "signup", so 1 item made no job.' },
  ]);

  await open({ queues: [subscriber('gone').queue] });
  expect(await offpeak.subscriptions.list()).toMatchObject([{ taskType: 'gone' }]);
});

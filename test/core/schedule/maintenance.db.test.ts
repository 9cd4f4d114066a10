import { expect, inject } from 'vitest';
import { runtimeOf } from '../../../core/api/connection.js';
import { PermanentError } from '../../../core/index.js';
import { Batches } from '../../../core/schedule/maintenance/batches.js';
import { removeJobs } from '../../../core/schedule/maintenance/remove-jobs.js';
import { test as base } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { countRows, queueWithHooks } from '../scenes.js';

const test = base.extend({
  start: async ({ open }, use) => {
    await use(async (options = {}, queueOptions = {}) => {
      const run = ({ data }) => data.name === 'bad' && Promise.reject(new PermanentError('no'));
      const { queue } = recordingQueue({ run, ...queueOptions });
      const offpeak = await open({ queues: [queue], ...options });
      const maintain = async () => {
        const { removedJobs, failures } = await offpeak.runScheduled('hourly');
        expect(failures).toEqual([]);
        return removedJobs;
      };
      return { offpeak, queue, maintain, titles: async () => (await offpeak.jobs.list()).map(({ title }) => title) };
    });
  },
});

/** Removes every ended job, calling `before` ahead of each batch. */
function removeAll(offpeak, { before = () => undefined, isOver = () => false }) {
  const { database, clock } = runtimeOf(offpeak);
  const batches = new Batches(database, isOver);
  const run = batches.run.bind(batches);
  let count = 0;
  batches.run = async (work) => (await before(++count), run(work));
  return removeJobs(database.sql, batches, { endedBy: clock.now(), failedBy: clock.now() });
}

test('ended jobs go after 30 days, those with failures after 90, and unfinished ones never', async ({
  start,
  clock,
}) => {
  const { offpeak, queue, maintain, titles } = await start();
  await queue.enqueue(items('a', 300), { title: 'succeeded', key: 'spring' });
  await queue.enqueue(named('bad'), { title: 'failed' });
  const mixed = await queue.enqueue(named('bad'), { title: 'cancelled after a failure', sealed: false });
  await queue.enqueue(named('b'), { title: 'open', sealed: false });
  await queue.runCycle();
  await offpeak.jobs.cancel(mixed.id);
  await offpeak.jobs.cancel((await queue.enqueue(named('c'), { title: 'cancelled' })).id);

  clock.advance({ days: 30, ms: -1 });
  expect(await maintain()).toBe(0);
  clock.advance({ ms: 1 });
  expect(await maintain()).toBe(2);
  expect(await titles()).toEqual(['open', 'cancelled after a failure', 'failed']);
  clock.advance({ days: 60 });
  expect(await maintain()).toBe(2);
  const left = await Promise.all(['tasks', 'task_failures', 'job_removals'].map((table) => countRows(offpeak, table)));
  expect([await titles(), ...left]).toEqual([['open'], 1, 0, 0]);
  expect(await queue.enqueue(named('d'), { key: 'spring' })).toMatchObject({ duplicate: false });
});

test("a host without a client's code removes its rows, by the retention that another gave", async ({ open, clock }) => {
  const table = {
    name: 'files',
    columns: { job_id: 'bigint', bytes: 'blob' },
    primaryKey: ['job_id'],
    belongsToJob: true,
  };
  const expand = async (item, job) => {
    await job.sql.execute('INSERT INTO {files} VALUES (?)', [[job.id, Buffer.from('body')]]);
    return [item];
  };
  const queue = queueWithHooks('work', { expand }, { migrations: [{ name: '001', tables: [table] }] });
  await open({ queues: [queue], retention: { days: 200 }, tablePrefix: 'q_' });
  const bare = await open({ tablePrefix: 'q_' });
  await queue.enqueue(named('old'));
  await queue.runCycle();
  clock.advance({ days: 199 });
  await queue.enqueue(named('new'));
  await queue.runCycle();
  await bare.runScheduled('daily');
  expect(await countRows(bare, 'files')).toBe(2);
  clock.advance({ days: 1 });
  await bare.runScheduled('daily');
  expect(await countRows(bare, 'files')).toBe(1);
});

test('Infinity keeps for ever, and a retention that makes no sense is refused', async ({ start, open, clock }) => {
  const { queue, maintain } = await start({ retention: { days: Infinity } });
  await queue.enqueue(named('a'));
  await queue.enqueue(named('bad'));
  await queue.runCycle();
  clock.advance({ days: 5000 });
  expect(await maintain()).toBe(0);
  await expect(open({ retention: { days: 0 } })).rejects.toThrow('expected 1 or more days');
  await expect(open({ retention: { days: 30, failedDays: 7 } })).rejects.toThrow('may not be less than days');
});

test('a job that is retried after it was chosen is kept whole', async ({ start }) => {
  const { offpeak, queue } = await start();
  const job = await queue.enqueue(named('a', 'bad'));
  await queue.runCycle();
  expect(await removeAll(offpeak, { before: (batch) => batch === 1 && offpeak.jobs.retry(job.id) })).toBe(0);
  expect(await offpeak.jobs.tasks(job.id)).toMatchObject([{ state: 'succeeded' }, { state: 'pending' }]);
});

test('a removal that is cut short leaves nothing to retry, and the next run finishes it', async ({ start }) => {
  const { offpeak, queue, maintain } = await start();
  const job = await queue.enqueue([...items('a', 500), { name: 'bad' }]);
  await queue.runCycle();
  let left;
  await removeAll(offpeak, {
    before: async () => (left = await countRows(offpeak, 'tasks')),
    isOver: () => left < 501,
  });
  expect(await countRows(offpeak, 'tasks')).toBeGreaterThan(0);
  await expect(offpeak.jobs.retry(job.id)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await maintain();
  expect([await countRows(offpeak, 'tasks'), await countRows(offpeak, 'job_removals')]).toEqual([0, 0]);
});

test('a failed job stays until those that wait for it have heard', async ({ start, clock }) => {
  const { offpeak, queue, maintain } = await start();
  const first = await queue.enqueue(named('a'));
  const second = await queue.enqueue(named('b'), { after: [first.id] });
  await offpeak.jobs.cancel(first.id);
  clock.advance({ days: 100 });
  expect(await maintain()).toBe(0);
  await queue.runCycle();
  expect(await offpeak.jobs.get(second.id)).toMatchObject({ state: 'failed' });
  expect(await maintain()).toBe(1);
});

test('two hosts at once remove each job once', async ({ start, open, clock }) => {
  const { offpeak, queue } = await start();
  for (let count = 0; count < 5; count++) await queue.enqueue(items('a', 100));
  await queue.runCycle();
  clock.advance({ days: 31 });
  const runs = await Promise.all([offpeak, await open()].map((host) => host.runScheduled('hourly')));
  expect(runs.flatMap((run) => run.failures)).toEqual([]);
  expect([runs[0].removedJobs + runs[1].removedJobs, await countRows(offpeak, 'tasks')]).toEqual([5, 0]);
});

// SQLite has one writer at a time.
if (inject('dialect') !== 'sqlite') {
  test("an application's open enqueue does not hold maintenance up", async ({ start, clock }) => {
    const { offpeak, queue, maintain } = await start();
    await queue.enqueue([...items('a', 100), ...named('bad', 'bad', 'bad')], { key: 'old' });
    await queue.runCycle();
    clock.advance({ days: 100 });
    await offpeak.sequelize.transaction(async (transaction) => {
      const { id } = await queue.enqueue(items('b', 5), { key: 'new', transaction });
      await offpeak.sql(transaction).execute('INSERT INTO {task_failures} (job_id, seq) VALUES (?, 1)', [id]);
      expect(await maintain()).toBe(1);
    });
    expect(await countRows(offpeak, 'tasks')).toBe(5);
  });
}

test('maintenance frees no allowance, and prunes the ledger only once it no longer counts', async ({
  start,
  clock,
}) => {
  const { offpeak, queue, maintain } = await start(
    { retention: { days: 1 } },
    { profile: [{ name: 'a', maxPerDay: 2 }] },
  );
  await queue.enqueue(items('a', 2));
  await queue.runCycle();
  await queue.enqueue(named('b'));
  expect(await removeAll(offpeak, {})).toBe(1);
  clock.advance({ hours: 23, minutes: 59 });
  await maintain();
  expect(await queue.runCycle()).toMatchObject({ started: 0, stoppedBy: 'day-limit' });
  clock.advance({ days: 2 });
  await maintain();
  expect(await countRows(offpeak, 'queue_stats')).toBe(0);
});

test('old events, silent workers and abandoned recurring jobs are pruned', async ({ start, open, clock }) => {
  const { offpeak, queue, maintain } = await start({ retention: { eventDays: 20 } });
  const gone = recordingQueue({ name: 'gone' }).queue;
  await open({ queues: [gone], recurring: [{ name: 'gone', cron: '@daily', queue: gone, items: [] }] });
  await queue.enqueue(named('bad'));
  await offpeak.runScheduled('minutely');
  const types = async () => (await offpeak.events.list()).map(({ type }) => type);
  expect(await types()).toContain('cycle.ended');

  clock.advance({ days: 8 });
  await maintain();
  expect(await offpeak.status()).toMatchObject({ workers: [], recurring: [] });
  expect(await types()).not.toContain('cycle.ended');
  expect(await types()).toContain('task.failed');
  clock.advance({ days: 13 });
  await maintain();
  expect(await types()).toEqual([]);
});

import { expect, inject } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';

async function rowCounts(offpeak) {
  const count = async (table) => (await offpeak.sql().query(`SELECT COUNT(*) AS n FROM {${table}}`))[0].n;
  return Promise.all(['jobs', 'tasks', 'task_ranges', 'job_keys'].map(count));
}

test("a rollback of the caller's transaction leaves nothing, and a commit leaves all", async ({ open }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const undone = await offpeak.sequelize.transaction();
  await queue.enqueue(items('a', 2000), { transaction: undone, key: 'k' });
  await undone.rollback();
  expect(await rowCounts(offpeak)).toEqual([0, 0, 0, 0]);

  await offpeak.sequelize.transaction((transaction) => queue.enqueue(named('b'), { transaction, key: 'k' }));
  await queue.runCycle();
  expect(ran).toEqual(['b']);
});

test('an open enqueue blocks no cycle on a server', async ({ open, dialect }) => {
  const { queue, ran } = recordingQueue({ profile: [{ maxPerHour: 5000 }], concurrency: 4 });
  const offpeak = await open({ queues: [queue] });
  await offpeak.jobTypes.set('work', { maxPerHour: 5000 });
  const earlier = await queue.enqueue(items('a', 1500), { key: 'earlier', notify: 'owner@example.edu' });
  const transaction = await offpeak.sequelize.transaction();
  await queue.enqueue(items('b', 1500), { transaction, priority: 9, after: [earlier.id] });
  await queue.enqueue(items('c', 3), { transaction, priority: 9, key: 'new' });
  await queue.enqueue(named('again'), { transaction, key: 'earlier' });

  // SQLite has one writer at a time, so there the cycle waits without blocking the process, and says so.
  const during = await queue.runCycle({ maxSeconds: dialect === 'sqlite' ? 0.2 : 170 });
  expect(during).toMatchObject(dialect === 'sqlite' ? { stoppedBy: 'database-busy' } : { succeeded: 1500 });
  await transaction.commit();
  await queue.runCycle({ maxSeconds: 170 });
  expect(ran).toHaveLength(3003);
});

// SQLite has one writer at a time.
if (inject('dialect') !== 'sqlite') {
  test('an open enqueue blocks no claim that empties the line', async ({ open }) => {
    const { queue } = recordingQueue({ concurrency: 20 });
    const offpeak = await open({ queues: [queue] });
    for (let job = 0; job < 20; job++) await queue.enqueue(named('a'));
    await offpeak.sequelize.transaction(async (transaction) => {
      await queue.enqueue(named('b'), { transaction });
      expect(await queue.runCycle({ maxSeconds: 170 })).toMatchObject({ succeeded: 20 });
    });
  });
}

test('a repeated key returns the first job, also when both come at once', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const jobs = await Promise.all([1, 2, 3, 4].map(() => queue.enqueue(items('a', 3), { key: 'Spring' })));
  expect(new Set(jobs.map(({ id }) => id)).size).toBe(1);
  expect(jobs.filter(({ duplicate }) => !duplicate)).toHaveLength(1);
  await queue.runCycle();
  expect(await queue.enqueue(named('x'), { key: 'Spring' })).toMatchObject({ id: jobs[0].id, state: 'succeeded' });
  expect(await rowCounts(offpeak)).toEqual([1, 3, 0, 1]);
  expect((await queue.enqueue(named('x'), { key: 'spring' })).duplicate).toBe(false);
});

test('invalid data is refused with its position and field, and nothing is enqueued', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const bad = [...items('a', 2500), { name: 7 }];
  const refusal = { code: 'INVALID_DATA', message: expect.stringMatching(/Item 2501 \(index 2500\).*field "name"/) };
  await expect(queue.enqueue(bad)).rejects.toMatchObject(refusal);
  // Not even if the caller catches the error and commits.
  await offpeak.sequelize.transaction((transaction) =>
    expect(queue.enqueue(bad, { transaction })).rejects.toMatchObject(refusal),
  );
  expect(await rowCounts(offpeak)).toEqual([0, 0, 0, 0]);
});

test('an async iterable is enqueued whole, or not at all if it throws', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  async function* stream(error) {
    yield* items('a', 2000);
    if (error) throw error;
  }
  await expect(queue.enqueue(stream(new Error('the source broke')))).rejects.toThrow('the source broke');
  expect(await rowCounts(offpeak)).toEqual([0, 0, 0, 0]);
  expect((await queue.enqueue(stream())).counts.total).toBe(2000);
});

test('a job of no tasks ends at once', async ({ open }) => {
  const { queue } = recordingQueue();
  await open({ queues: [queue] });
  expect(await queue.enqueue([])).toMatchObject({ state: 'succeeded', counts: { total: 0 } });
});

test('a wrong call is refused with its cause', async ({ open }) => {
  const { queue } = recordingQueue();
  await expect(queue.enqueue(named('a'))).rejects.toMatchObject({ code: 'NOT_CONNECTED' });
  const offpeak = await open({ queues: [queue] });
  await expect(queue.enqueue({ name: 'a' })).rejects.toThrow('For one task, pass [item]');
  await expect(queue.enqueue(named('a'), { notfy: 'a@example.edu' })).rejects.toThrow('notfy');
  await expect(queue.enqueue(named('a'), { notify: ['nobody'] })).rejects.toThrow('email address');
  await expect(queue.enqueue(named('a'), { deadline: new Date('soon') })).rejects.toThrow('deadline');
  await expect(queue.enqueue(named('a'), { after: [99] })).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(queue.enqueue(named('x'.repeat(600_000)))).rejects.toMatchObject({ code: 'TOO_LARGE' });
  await expect(queue.enqueue(named('a'), { info: { text: 'x'.repeat(300_000) } })).rejects.toThrow('256 KB');
  await expect(queue.enqueue(new Array(10_000_001))).rejects.toThrow('10,000,000 tasks');
  expect(await rowCounts(offpeak)).toEqual([0, 0, 0, 0]);
});

test("users' text stays text, and can be searched for", async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const text = `100% "Ünï_code" 😀 '; DROP TABLE {jobs}; -- \\ ? $1 :name`;
  await queue.enqueue(named('a'), { title: '1000 others' });
  const options = { title: text, description: text, key: text, userId: text, info: { text } };
  const job = await offpeak.sequelize.transaction((transaction) =>
    queue.enqueue(named(text), { ...options, transaction }),
  );
  expect(await offpeak.jobs.list({ search: '100%' })).toMatchObject([{ id: job.id, ...options }]);
  expect(await offpeak.jobs.list({ userId: text })).toHaveLength(1);
  expect(await offpeak.jobs.tasks(job.id)).toMatchObject([{ data: { name: text } }]);
});

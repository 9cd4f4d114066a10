import { expect } from 'vitest';
import { PermanentError, UncertainError } from '../../../core/index.js';
import { insertClaim } from '../../../db/queries/claims.js';
import { test } from '../../support/fixtures.js';
import { hangingQueue, startIsWritten } from '../../support/hanging-task.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { causes, statusOf } from '../scenes.js';

const problems = async (offpeak) =>
  (await offpeak.doctor())
    .filter(({ check }) => /^(tasks|jobs)/.test(check))
    .map(({ level, message }) => `${level}: ${message}`);

test('a task that never returns is named, with all that waits behind it', async ({ open, clock }) => {
  const { queue, release } = hangingQueue();
  const other = recordingQueue({ name: 'other' }).queue;
  const offpeak = await open({ queues: [queue, other] });
  const [own, behind] = [await queue.enqueue(named('hangs')), await queue.enqueue(named('b'))];
  const [follower, apart] = [await other.enqueue(named('c'), { after: [own.id] }), await other.enqueue(named('d'))];
  const cycle = queue.runCycle();
  try {
    await startIsWritten(offpeak, own.id);
    clock.advance({ minutes: 3 });
    expect((await statusOf(offpeak)).summary).toContain('Task 1 of job 1 has run for 3 minutes');
    expect((await offpeak.jobs.forecast(own.id)).assumptions.at(-1)).toContain('has run for 3 minutes');
    expect(await problems(offpeak)).toEqual([]);

    clock.advance({ minutes: 177 });
    const naming = /Task 1 of job 1 has run for 3 hours in \S+, and may be stuck\./;
    expect((await statusOf(offpeak)).slowTasks).toMatchObject([{ id: 1, jobId: 1, seconds: 10_800, stuck: true }]);
    expect(await problems(offpeak)).toEqual([expect.stringMatching(`^error: ${naming.source} No other task`)]);
    for (const { id } of [own, behind]) {
      expect(await offpeak.jobs.forecast(id)).toMatchObject({
        finishesAt: null,
        reason: expect.stringMatching(naming),
      });
      expect(causes(await offpeak.whyWaiting(id))).toEqual(['stuck']);
    }
    expect(await offpeak.jobs.forecast(follower.id)).toMatchObject({ startsAt: null, finishesAt: null });
    expect((await offpeak.jobs.forecast(apart.id)).reason ?? '').not.toContain('stuck');

    // Cron brings a new process each minute, so there the task holds only its own job back.
    await (
      await open({ queues: [recordingQueue({ concurrency: 1, leaseSeconds: 86_400 }).queue] })
    ).runScheduled('minutely');
    const later = await queue.enqueue(items('e', 1));
    expect(await problems(offpeak)).toEqual([expect.stringMatching(`^warning: ${naming.source}$`)]);
    expect((await offpeak.jobs.forecast(later.id)).finishesAt).not.toBeNull();
    expect((await offpeak.jobs.forecast(own.id)).finishesAt).toBeNull();
  } finally {
    release();
    await cycle;
  }
  expect(await problems(offpeak)).toEqual([]);
});

test('a task whose process can write nothing is named from its claim', async ({ open, clock, dialect }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a', 'b'));
  const claim = { token: 't', task_type: 'work', claim_number: 1, worker: 'host:7', guarantee: 'transactional' };
  await insertClaim(offpeak.sql(), { ...claim, lease_ts: Number(clock.now()), size: 1, spans_json: '[[1,2,2]]' });
  expect(await problems(offpeak)).toEqual([]);
  clock.advance({ hours: 2 });
  expect(await problems(offpeak)).toEqual([
    'warning: host:7 holds task 2 of job 1, and its lease ran out 2 hours ago.',
  ]);
  // Only on SQLite can it keep a cycle from taking it back.
  expect((await offpeak.jobs.forecast(1)).reason?.includes('holds task 2') ?? false).toBe(dialect === 'sqlite');
});

test('failures, and a job that paused itself, show until they are dealt with', async ({ open, clock }) => {
  const { queue } = recordingQueue({
    run: ({ data }) => Promise.reject(new (data.name === 'unsure' ? UncertainError : PermanentError)('No paper')),
  });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue([...items('a', 500), ...named('unsure')]);
  await queue.runCycle();
  clock.advance({ minutes: 1 });
  const halted = await queue.enqueue(items('b', 9), { pauseAfterFailures: 1, maxRunning: 1 });
  await offpeak.jobs.pause((await queue.enqueue(named('c'))).id);
  await queue.runCycle();
  const lastAt = clock.now();
  clock.advance({ hours: 25 });

  expect((await offpeak.status()).jobs).toMatchObject({ paused: 2, halted: 1 });
  expect((await statusOf(offpeak)).failures).toEqual({ failed: 501, uncertain: 1, lastAt: new Date(lastAt) });
  expect(await problems(offpeak)).toEqual([
    'warning: 501 tasks failed and 1 task became uncertain in the last 7 days. The last, 25 hours ago, was task 502 of job 2: No paper',
    'error: Job 2 stopped itself 25 hours ago. Paused after 1 failed task.',
  ]);

  await offpeak.jobs.retry(1);
  await offpeak.jobs.cancel(halted.id);
  expect((await statusOf(offpeak)).failures).toMatchObject({ failed: 1, uncertain: 1 });
  clock.advance({ days: 6 });
  expect(await problems(offpeak)).toEqual([]);
});

import { expect } from 'vitest';
import { test as base } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';
import { causes, statusOf } from '../scenes.js';

const test = base.extend({
  scene: async ({ open }, use) => {
    const [started, release] = [gate(), gate()];
    const run = async ({ data }) => {
      if (data.name === 'bad') throw new Error('no');
      if (data.name === 'slow') await (started.open(), release.opened);
    };
    const { queue } = recordingQueue({ run, concurrency: 2 });
    const offpeak = await open({ queues: [queue] });
    await offpeak.runScheduled('minutely');
    await use({ offpeak, queue, started, why: async (job) => causes(await offpeak.whyWaiting(job.id)) });
    release.open();
  },
});

test('nothing holds the first job, the second is in line, and an ended one waits for nothing', async ({
  scene,
  clock,
}) => {
  const { offpeak, queue, why } = scene;
  const first = await queue.enqueue(named('a'), { deadline: clock.now() });
  const second = await queue.enqueue(named('b'));
  expect(await why(first)).toEqual([]);
  expect(await offpeak.whyWaiting(second.id)).toMatchObject([
    { cause: 'in-line', taskType: 'work', reason: expect.stringContaining(`Job ${first.id} is first`) },
  ]);
  clock.advance({ seconds: 1 });
  expect(await why(second)).toEqual([]);
  await queue.runCycle();
  expect(await why(first)).toEqual([]);
  await expect(offpeak.whyWaiting(99)).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('every obstacle of a job is named, not only the first', async ({ scene: { offpeak, queue }, clock }) => {
  const before = await queue.enqueue(named('a'));
  const job = await queue.enqueue(named('b'), { after: [before.id], sealed: false });
  const until = new Date('2027-01-04T15:00Z');
  await offpeak.jobs.pause(job.id, { until });
  await queue.pause();
  clock.advance({ hours: 1 });
  expect(await offpeak.whyWaiting(job.id)).toMatchObject([
    { cause: 'job-paused', until, reason: 'The job is paused until Mon 2027-01-04 15:00.' },
    { cause: 'other-jobs', reason: `The job waits for job ${before.id}.` },
    { cause: 'not-sealed' },
    { cause: 'paused', taskType: 'work' },
    { cause: 'cron-stopped' },
  ]);
});

test('a job that has done all its tasks but is not sealed says so', async ({ scene: { queue, why } }) => {
  const job = await queue.enqueue(named('a'), { sealed: false });
  await queue.runCycle();
  expect(await why(job)).toEqual(['not-sealed']);
});

test('a set time and a retry are given with their times', async ({ scene: { offpeak, queue }, clock }) => {
  const runAt = new Date('2027-01-09T08:00Z');
  const later = await queue.enqueue(named('a'), { runAt });
  const retried = await queue.enqueue(named('bad'));
  await queue.runCycle();
  expect(await offpeak.whyWaiting(later.id)).toMatchObject([{ cause: 'not-due', until: runAt }]);
  const [retry] = await offpeak.whyWaiting(retried.id);
  expect(retry).toMatchObject({ cause: 'not-due', reason: expect.stringContaining('retry') });
  expect(+retry.until).toBeGreaterThan(+clock.now());
});

test('a job type at its limit holds only its own jobs', async ({ scene: { offpeak, queue, why } }) => {
  await offpeak.jobTypes.set('bulk', { maxPerHour: 2 });
  const bulk = await queue.enqueue(items('a', 3), { type: 'bulk' });
  await queue.runCycle();
  const until = new Date('2027-01-04T13:00Z');
  expect(await offpeak.whyWaiting(bulk.id)).toMatchObject([{ cause: 'job-type-limit', until }]);
  expect(await statusOf(offpeak)).toMatchObject({ obstacles: [{ cause: 'job-type-limit' }], nextRunAt: until });
  expect(await why(await queue.enqueue(named('b')))).toEqual([]);
  expect((await statusOf(offpeak)).obstacles).toEqual([]);
});

test('a later stage is held, and has no process with its code', async ({ scene: { offpeak, queue, why }, open }) => {
  const report = recordingQueue({ name: 'zreport' }).queue;
  await open({ queues: [report] });
  const job = await offpeak.jobs.create({ type: 'term' }, async (job) => {
    await job.add(queue, named('a'));
    await job.add(report, named('b'), { stage: 2 });
  });
  expect(await why(job)).toEqual(['earlier-stage', 'no-worker']);
});

test('a job waits for its own running tasks, at its limit and when cancelled', async ({ scene }) => {
  const { offpeak, queue, started, why } = scene;
  const job = await queue.enqueue(named('slow', 'b'), { maxRunning: 1 });
  void queue.runCycle();
  await started.opened;
  expect(await why(job)).toEqual(['running-limit']);
  await offpeak.jobs.cancel(job.id);
  expect(await why(job)).toEqual(['stopping']);
});

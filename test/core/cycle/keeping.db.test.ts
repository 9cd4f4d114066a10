import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { gate, items, recordingQueue } from '../../support/recording-queue.js';

const AHEAD = { type: 'ahead', priority: 10 };

const jobs = {
  'one task at a time': (offpeak, queue) => queue.enqueue(items('a', 25), { ...AHEAD, maxRunning: 1 }),
  'five stages': (offpeak, queue) =>
    offpeak.jobs.create(AHEAD, async (job) => {
      for (let stage = 1; stage <= 5; stage++) await job.add(queue, items('a', 5), { stage });
    }),
  'a chain of five jobs': async (offpeak, queue) => {
    let job;
    for (let link = 0; link < 5; link++) job = await queue.enqueue(items('a', 5), { ...AHEAD, after: job && [job.id] });
    return job;
  },
  'jobs of a type that runs one task at a time': async (offpeak, queue) => {
    await offpeak.jobTypes.set('ahead', { maxRunning: 1 });
    let job;
    for (const item of items('a', 25)) job = await queue.enqueue([item], AHEAD);
    return job;
  },
};

test.for(Object.keys(jobs).flatMap((job) => ['maxPerHour', 'maxPerSession'].map((limit) => [job, limit])))(
  'a bulk job does not take the allowance between the steps of a job ahead: %s, under %s',
  async ([kind, limit], { open, clock }) => {
    const { queue, ran } = recordingQueue({ profile: [{ [limit]: 100 }], concurrency: 4 });
    const offpeak = await open({ queues: [queue] });
    await queue.enqueue(items('bulk', 500), { priority: -10 });
    const { id } = await jobs[kind](offpeak, queue);
    expect((await offpeak.jobs.forecast(id)).finishesAt).toEqual(clock.now());
    await queue.runCycle();
    expect(await offpeak.jobs.get(id)).toMatchObject({ state: 'succeeded' });
    expect(ran).toHaveLength(100);
  },
);

test('a slow job keeps only the allowance that it can use', async ({ open, clock }) => {
  const [begun, finish] = [gate(), gate()];
  const run = ({ data }) => (data.name === 'slow1' ? (begun.open(), finish.opened) : undefined);
  const [first, second] = [1, 2].map(() => recordingQueue({ profile: [{ maxPerHour: 100 }], leaseSeconds: 3600, run }));
  for (const { queue } of [first, second]) await open({ queues: [queue] });
  await first.queue.enqueue(items('slow', 500), { ...AHEAD, maxRunning: 1 });
  await first.queue.enqueue(items('bulk', 500));
  const cycle = first.queue.runCycle();
  try {
    await begun.opened;
    expect(await second.queue.runCycle()).toMatchObject({
      started: 0,
      reason: expect.stringContaining('kept for job 1'),
    });
    clock.advance({ seconds: 20 });
    expect((await second.queue.runCycle()).started).toBe(0);
    clock.advance({ seconds: 580 });
    // Its own start comes back after 50 minutes, in which it can run five more tasks of ten minutes.
    expect((await second.queue.runCycle()).started).toBe(94);
  } finally {
    finish.open();
    await cycle;
  }
});

import { expect } from 'vitest';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';
import { trafficOf } from '../../support/traffic.js';

const names = Array.from({ length: 30 }, (_, at) => `n${at}`);
const insertsInto = (table, { statements }) =>
  statements.filter((text) => new RegExp(`^INSERT INTO \\W${table}\\W`).test(text));

test('jobs that are enqueued at once share statements, and each keeps its own options', async ({ open }) => {
  const { queue, ran } = recordingQueue({ concurrency: 1 });
  const offpeak = await open({ queues: [queue] });
  let jobs;
  const traffic = await trafficOf(offpeak, async () => {
    jobs = await Promise.all(names.map((name, priority) => queue.enqueue(named(name), { title: name, priority })));
  });
  // MySQL and SQLite insert the jobs' own rows one by one.
  expect(traffic.statements.length - insertsInto('jobs', traffic).length).toBeLessThanOrEqual(6);
  for (const { duplicate, ...job } of jobs) {
    expect(duplicate).toBe(false);
    expect(await offpeak.jobs.get(job.id)).toEqual(job);
    expect((await offpeak.jobs.tasks(job.id)).map(({ data }) => data.name)).toEqual([job.title]);
  }
  expect(jobs.map(({ title }) => title)).toEqual(names);
  await queue.runCycle();
  expect(ran).toEqual(names.toReversed());
});

test('a job that cannot be stored fails alone', async ({ open }) => {
  const groupBy = ({ name }) => {
    if (name === 'ungrouped') throw new Error('no tenant');
  };
  const { queue, ran } = recordingQueue({ groupBy, concurrency: 1 });
  const offpeak = await open({ queues: [queue] });
  const sources = [named('a'), [{ name: 7 }], named('b', 'ungrouped'), named('x'.repeat(2e6)), named('c')];
  const results = await Promise.allSettled(sources.map((source) => queue.enqueue(source)));
  const codes = [undefined, 'INVALID_DATA', 'INVALID_DATA', 'TOO_LARGE', undefined];
  expect(results.map(({ reason }) => reason?.code)).toEqual(codes);
  expect(await offpeak.jobs.list()).toHaveLength(2);
  await queue.runCycle();
  expect(ran).toEqual(['a', 'c']);
});

test('close waits for the jobs that are being enqueued', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await Promise.all([...names.map((name) => queue.enqueue(named(name))), offpeak.close()]);
  expect(await (await open()).jobs.list()).toHaveLength(names.length);
});

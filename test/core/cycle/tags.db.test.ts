import { expect, vi } from 'vitest';
import { test } from '../../support/fixtures.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';

test('a job runs only where all its tags are, holds no other back, and says what it lacks', async ({ open }) => {
  const [some, all] = [recordingQueue(), recordingQueue()];
  const offpeak = await open({ queues: [some.queue], tags: ['gpu', 'EU', 'e_'] });
  const picky = await some.queue.enqueue(named('picky'), { requires: ['gpu', 'eu', 'gpu'], priority: 9 });
  const plain = await some.queue.enqueue(named('plain'));
  await some.queue.enqueue(named('gpu'), { requires: ['gpu'] });
  expect(picky.requires).toEqual(['eu', 'gpu']);
  expect(await offpeak.whyWaiting(plain.id)).not.toContainEqual(expect.objectContaining({ cause: 'in-line' }));
  expect((await offpeak.jobs.forecastAll()).map(({ finishesAt }) => finishesAt !== null)).toEqual([false, true, true]);

  expect((await offpeak.runScheduled('minutely')).cycles).toMatchObject([{ stoppedBy: 'missing-tags' }]);
  expect(some.ran).toEqual(['plain', 'gpu']);
  const reason = expect.stringContaining('the tags "eu", "gpu"');
  expect(await offpeak.whyWaiting(picky.id)).toMatchObject([{ cause: 'missing-tags', reason }]);
  expect(await offpeak.jobs.forecast(picky.id)).toMatchObject({ finishesAt: null, reason });
  expect(await offpeak.doctor()).toContainEqual(expect.objectContaining({ level: 'error', message: reason }));

  vi.stubEnv('OFFPEAK_TAGS', 'eu, gpu,arm');
  await (await open({ queues: [all.queue] })).runScheduled('minutely');
  expect(all.ran).toEqual(['picky']);
  const next = await some.queue.enqueue(named('next'), { requires: ['arm'] });
  expect(await offpeak.whyWaiting(next.id)).toEqual([]);
});

test('nor does it hold back the rest of its group', async ({ open }) => {
  const { queue, ran } = recordingQueue({ groupBy: () => 'acme', fair: true });
  await open({ queues: [queue] });
  await queue.pause({ group: 'acme' });
  for (const item of items('gpu', 5)) await queue.enqueue([item], { requires: ['gpu'] });
  await queue.enqueue(named('plain'));
  const tagged = recordingQueue({ groupBy: () => 'acme', fair: true });
  await open({ queues: [tagged.queue], tags: ['gpu'] });
  await tagged.queue.runCycle();
  await queue.resume({ group: 'acme' });
  await queue.runCycle();
  expect([ran, tagged.ran]).toEqual([['plain'], []]);
});

test('tags that are not valid are refused', async ({ open }) => {
  const { queue } = recordingQueue();
  await open({ queues: [queue] });
  await expect(queue.enqueue(named('a'), { requires: ['a><b'] })).rejects.toThrow('requires.0');
  await expect(queue.enqueue(named('a'), { requires: [...'abc'].map((c) => c.repeat(64)) })).rejects.toThrow('in all');
  vi.stubEnv('OFFPEAK_TAGS', 'gpu;big');
  await expect(open()).rejects.toThrow('OFFPEAK_TAGS');
});

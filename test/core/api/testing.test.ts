import { expect, test } from 'vitest';
import { connectForTest } from '../../../core/api/testing.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';

test('drain runs what is due, in every queue, and the clock brings the rest', async () => {
  const second = recordingQueue({ name: 'second', profile: [{ maxPerHour: 2 }] });
  const first = recordingQueue({
    run: ({ attempt, add }) => {
      if (attempt === 1) throw new Error('Not yet.');
      add(second.queue, items('s', 3));
    },
  });
  const { offpeak, clock, drain } = await connectForTest({ queues: [second.queue, first.queue] });
  const { id } = await first.queue.enqueue(named('a'));
  expect(await drain()).toMatchObject({ started: 1, retrying: 1 });
  clock.advance('1m');
  expect(await drain()).toMatchObject({ succeeded: 3 });
  clock.advance('1h 5m');
  await drain();
  expect(second.ran).toEqual(['s1', 's2', 's3']);
  expect((await offpeak.jobs.get(id)).state).toBe('succeeded');
  await offpeak.close();
});

test('each connection starts empty, and recurring jobs follow the clock', async () => {
  const { queue, ran } = recordingQueue();
  const recurring = [{ name: 'nightly', cron: '0 2 * * *', queue, items: named('night') }];
  for (const count of [1, 2]) {
    const offpeak = await connectForTest({ queues: [queue], recurring, now: new Date('2027-01-04T01:00Z') });
    await offpeak.drain();
    expect(await offpeak.jobs.list()).toEqual([]);
    offpeak.clock.advance(3_600_000);
    await offpeak.drain();
    expect(ran).toHaveLength(count);
    for (const span of ['soon', '', '-1h', -1]) expect(() => offpeak.clock.advance(span)).toThrow('cannot advance');
    await offpeak.close();
  }
});

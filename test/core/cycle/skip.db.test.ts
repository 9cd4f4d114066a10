import { expect } from 'vitest';
import { OutageError, SkipTask } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

const skipStale = ({ data }) => {
  if (data.name.startsWith('stale')) throw new SkipTask('Done already.');
};

test.for(['at-least-once', 'transactional', 'at-most-once'])(
  'a skipped %s task uses no allowance',
  async (guarantee, { open }) => {
    const { queue } = recordingQueue({ guarantee, run: skipStale, profile: [{ maxPerHour: 2, maxPerSession: 2 }] });
    const offpeak = await open({ queues: [queue] });
    const { id } = await queue.enqueue(named('stale 1', 'stale 2', 'a', 'stale 3', 'b', 'c'));
    expect(await queue.runCycle()).toMatchObject({ started: 2, succeeded: 2 });
    expect((await offpeak.jobs.get(id)).counts).toMatchObject({ succeeded: 5, pending: 1 });
    expect((await offpeak.jobs.tasks(id))[0]).toMatchObject({
      state: 'succeeded',
      attempts: 0,
      message: 'Done already.',
    });
  },
);

test('a skipped probe does not end an outage', async ({ open, clock }) => {
  let skips = false;
  const run = () => Promise.reject(skips ? new SkipTask() : new OutageError('Down'));
  const { queue } = recordingQueue({ run });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a', 'b'));
  await queue.runCycle();
  skips = true;
  clock.advance({ minutes: 1 });
  await queue.runCycle();
  const [type] = (await offpeak.status()).taskTypes.filter(({ name }) => name === queue.name);
  expect(type.backlog.total).toBeLessThan(2);
  expect(type.outage).toMatchObject({ reason: 'Down' });
});

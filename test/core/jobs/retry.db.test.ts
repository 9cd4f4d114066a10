import { expect } from 'vitest';
import { PermanentError } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

const CANCELLED = { states: ['cancelled'] };

test('a cancelled task keeps its own time through every retry', async ({ open, clock }) => {
  const { queue, ran } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  const taskOptions = ({ name }) => ({ runAt: new Date(+clock.now() + name * 86_400_000) });
  const { id } = await queue.enqueue(named('30', '0', '30', '10'), { taskOptions });
  const [first] = await offpeak.jobs.tasks(id);
  for (const chosen of [{ taskIds: [first.id] }, {}]) {
    await offpeak.jobs.cancel(id);
    await offpeak.jobs.retry(id, { ...CANCELLED, ...chosen });
  }
  for (const expected of [['0'], ['0', '10'], ['0', '10', '30', '30']]) {
    await queue.runCycle();
    expect(ran).toEqual(expected);
    clock.advance({ days: 15 });
  }
});

test.for(['waited', 'came late', 'was cancelled'])(
  'a retried job that %s still runs after the other',
  async (how, { open }) => {
    let broken = true;
    const run = () => (broken ? Promise.reject(new PermanentError('no')) : undefined);
    const { queue, ran } = recordingQueue({ run });
    const { jobs } = await open({ queues: [queue] });
    const first = await queue.enqueue(named('first'));
    if (how === 'came late') await queue.runCycle();
    const second = await queue.enqueue(named('second'), { after: [first.id], priority: 9 });
    if (how === 'was cancelled') await jobs.cancel(second.id);
    await queue.runCycle();
    await expect(jobs.retry(second.id, CANCELLED)).rejects.toThrow(`Retry job ${first.id} first`);

    broken = false;
    await jobs.retry(first.id);
    expect(await jobs.retry(second.id, CANCELLED)).toMatchObject({ retried: 1, waitingFor: 1 });
    await queue.runCycle();
    expect(ran).toEqual(['first', 'first', 'second']);
  },
);

test('a chain of failing jobs stops at the end of a cycle, and the next goes on', async ({ open, clock }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  let last = await queue.enqueue(named('a'));
  for (let link = 0; link < 20; link++) last = await queue.enqueue(named('a'), { after: [last.id] });
  await offpeak.jobs.cancel(1);
  const stopListening = offpeak.on('job.ended', () => clock.advance({ seconds: 10 }));
  await queue.runCycle();
  expect(await offpeak.jobs.list({ states: ['failed'] })).toHaveLength(5);
  stopListening();
  await queue.runCycle();
  expect((await offpeak.jobs.get(last.id)).state).toBe('failed');
});

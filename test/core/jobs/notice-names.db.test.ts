import { expect } from 'vitest';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

const NOTIFY = { notify: 'owner@example.edu' };
const backlogs = async (offpeak) =>
  Object.fromEntries((await offpeak.status()).taskTypes.map(({ name, backlog }) => [name, backlog.total]));

test('a queue named notice is listed, and its owners are told', async ({ open }) => {
  const { queue } = recordingQueue({ name: 'notice' });
  const offpeak = await open({ queues: [queue] });
  const { id } = await queue.enqueue(named('a'), NOTIFY);
  await queue.runCycle();
  expect(await offpeak.jobs.list({ states: ['succeeded'] })).toMatchObject([{ id }]);
  expect(await backlogs(offpeak)).toEqual({ notice: 0, message: 1 });
});

test('a queue named message gets no notice, and a mail queue of another name gets them all', async ({ open }) => {
  const earlier = recordingQueue().queue;
  await open({ queues: [earlier, new MessageQueue()] });
  await earlier.enqueue(named('a'), NOTIFY);
  await earlier.runCycle();

  const { queue, ran } = recordingQueue({ name: 'message' });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('b'), NOTIFY);
  await queue.runCycle();
  expect([ran, await queue.getProfile()]).toEqual([['b'], [{ name: 'always' }]]);
  await expect(open({ queues: [new MessageQueue()] })).rejects.toMatchObject({ code: 'NAME_TAKEN' });
  await open({ queues: [new MessageQueue({ name: 'mail' })] });
  expect(await backlogs(offpeak)).toEqual({ work: 0, message: 0, mail: 2 });
});

test('a queue cannot take over a name under which mail waits', async ({ open }) => {
  const mail = new MessageQueue();
  await open({ queues: [mail] });
  await mail.enqueue([{ to: 'ana@example.edu', subject: 'Hello', text: 'Hello' }]);
  await expect(open({ queues: [recordingQueue({ name: 'message' }).queue] })).rejects.toThrow('has mail waiting');
});

import { expect } from 'vitest';
import { OutageError, PermanentError } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';
import { recordingLogger } from '../scenes.js';

test('cycles, outages, failures and edits reach the event log, the logger and listeners', async ({ open, clock }) => {
  let isDown = true;
  const run = () => Promise.reject(isDown ? new OutageError('421 try later') : new PermanentError('no such user'));
  const { queue } = recordingQueue({ run });
  const { lines, logger } = recordingLogger();
  const offpeak = await open({ queues: [queue], logger });
  const types = ['profile.changed', 'outage.started', 'outage.ended', 'task.failed', 'job.ended', 'cycle.ended'];
  const heard = new Set();
  for (const type of types) offpeak.on(type, () => heard.add(type));

  await queue.setProfile([{ name: 'slow', maxPerHour: 9 }], { by: 'ana' });
  const job = await queue.enqueue(named('secret data'));
  await queue.runCycle();
  isDown = false;
  clock.advance({ minutes: 1 });
  await queue.runCycle();

  const logged = await offpeak.events.list();
  expect(logged.map(({ type }) => type)).toEqual(expect.arrayContaining(types));
  expect(lines.map(({ event }) => event)).toEqual(expect.arrayContaining(types));
  expect(heard).toEqual(new Set(types));
  expect(await offpeak.events.list({ type: 'profile.changed' })).toMatchObject([{ by: 'ana', taskType: 'work' }]);
  expect(lines).toContainEqual(expect.objectContaining({ level: 'warn', event: 'task.failed', jobId: job.id }));
  expect(JSON.stringify([logged, lines])).not.toContain('secret data');

  expect((await offpeak.events.list({ jobId: job.id })).map(({ type }) => type)).toEqual(['job.ended', 'task.failed']);
  expect(await offpeak.events.list({ before: logged[0].id, limit: 2 })).toEqual(logged.slice(1, 3));
  expect(await offpeak.events.list({ since: clock.now() })).toEqual(
    logged.filter((line) => line.createdAt >= clock.now()),
  );
});

test('a listener that throws costs no result, and one that is removed hears no more', async ({ open }) => {
  const { queue } = recordingQueue();
  const { lines, logger } = recordingLogger();
  const offpeak = await open({ queues: [queue], logger });
  const remove = offpeak.on('job.ended', () => Promise.reject(new Error('oops')));
  for (const name of ['a', 'b']) {
    await queue.enqueue(named(name));
    expect((await queue.runCycle()).succeeded).toBe(1);
    remove();
  }
  expect(lines.filter(({ event }) => event === 'listener.failed')).toHaveLength(1);
});

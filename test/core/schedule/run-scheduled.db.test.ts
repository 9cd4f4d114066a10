import { expect } from 'vitest';
import { PermanentError } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { gate, items, named, recordingQueue } from '../../support/recording-queue.js';
import { countRows, noticeQueue, queueWithHooks, recordingLogger } from '../scenes.js';

test('a slow queue, a slow recurring job and a broken queue hold no other back', async ({ open }) => {
  const quickRan = gate();
  const slow = recordingQueue({ name: 'slow', run: () => quickRan.opened }).queue;
  const broken = queueWithHooks('broken', { whyNotReady: () => Promise.reject(new Error('no licence')) });
  const quick = recordingQueue({ name: 'quick', run: () => quickRan.open() }).queue;
  const recurring = [{ name: 'late', cron: '* * * * *', queue: quick, items: () => quickRan.opened.then(() => []) }];
  const offpeak = await open({ queues: [slow, broken, quick], recurring });
  const heard = [];
  offpeak.on('schedule.failed', (failure) => heard.push(failure));
  for (const queue of [slow, broken, quick]) await queue.enqueue(named('a'));

  const { cycles, failures } = await offpeak.runScheduled('minutely');
  expect(cycles).toMatchObject([
    { taskType: 'slow', succeeded: 1 },
    { taskType: 'quick', succeeded: 1 },
  ]);
  expect(failures).toEqual([{ step: 'cycle of broken', message: 'no licence' }]);
  expect(heard).toEqual(failures);
});

test('idle minutes add no row and no log line', async ({ open, clock }) => {
  const { lines, logger } = recordingLogger();
  const offpeak = await open({ queues: [recordingQueue().queue], logger });
  const events = await countRows(offpeak, 'events');
  lines.length = 0;
  for (let minute = 0; minute < 3; minute++, clock.advance({ minutes: 1 })) await offpeak.runScheduled('minutely');
  await offpeak.runScheduled('hourly');
  expect([await countRows(offpeak, 'events'), await countRows(offpeak, 'workers'), lines]).toEqual([events, 1, []]);
});

test('each period calls the hooks of every queue, whichever of them fails', async ({ open, clock }) => {
  const called = [];
  const failing = queueWithHooks('failing', { scheduled: (period) => Promise.reject(new Error(`no ${period}`)) });
  const other = queueWithHooks('other', { scheduled: async (period) => void called.push(period) });
  const offpeak = await open({ queues: [failing, other] });
  await offpeak.runScheduled('minutely');
  for (const period of ['hourly', 'daily', 'weekly']) {
    const { failures } = await offpeak.runScheduled(period);
    expect(failures).toEqual([{ step: `${period} work of failing`, message: `no ${period}` }]);
  }
  expect(called).toEqual(['hourly', 'daily', 'weekly']);
  expect(Object.values((await offpeak.status()).schedules)).toEqual(Array(4).fill(clock.now()));
});

test('close waits for a run, and a wrong call is refused', async ({ open }) => {
  const offpeak = await open({ queues: [recordingQueue().queue] });
  await expect(offpeak.runScheduled('monthly')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  const run = offpeak.runScheduled('minutely');
  await offpeak.close();
  expect((await run).failures).toEqual([]);
  await expect(offpeak.runScheduled('minutely')).rejects.toMatchObject({ code: 'NOT_CONNECTED' });
});

test('the digest goes out once a day over all hosts, and tells what needs attention', async ({ open, clock }) => {
  const run = ({ data }) => data.name === 'bad' && Promise.reject(new PermanentError('no such file'));
  const { queue } = recordingQueue({ run });
  const mail = noticeQueue();
  const digestTo = 'admin@example.edu';
  const offpeak = await open({ queues: [queue, mail.queue], digestTo });
  const other = await open({ digestTo });
  await queue.enqueue(named('a'));
  await queue.enqueue(named('b', 'bad'), { title: 'Spring\nphotos' });
  await queue.runCycle();
  await queue.setProfile([{ name: 'night', start: '22:00', end: '06:00' }], { by: 'ana' });
  await queue.enqueue(items('c', 3), { title: 'Backfill', deadline: clock.now() });
  clock.advance({ hours: 3 });
  await offpeak.runScheduled('minutely');
  await Promise.all([offpeak.runScheduled('daily'), other.runScheduled('daily')]);
  await offpeak.runScheduled('daily');
  await mail.queue.runCycle();

  expect(mail.sent).toMatchObject([
    { to: digestTo, notice: { subject: 'Offpeak digest, Mon 2027-01-04: 1 failed job, 1 late job' } },
  ]);
  expect(mail.sent[0].notice.text).toMatchInlineSnapshot(`
    "From Sun 2027-01-03 15:00 to Mon 2027-01-04 15:00, UTC.

    Jobs: 1 succeeded, 1 failed, 0 cancelled. 1 unfinished.

    message: 0 starts in the last 24 hours. 0 tasks waiting.

    work: 3 starts in the last 24 hours. 3 tasks waiting, the oldest for 3 hours.
      No entry of the profile is active now. The next can start on Mon 2027-01-04 22:00.

    Failed jobs:
    - Job 2, Spring photos (failed): 1 of 2 tasks succeeded, 1 failed.

    Late or paused jobs:
    - Job 3, Backfill (pending, late): 0 of 3 tasks succeeded.

    Events, newest first:
    - Mon 2027-01-04 12:00 work: Profile version 2: added "night", removed "always". (ana)
    "
  `);

  clock.set('2027-01-05T01:00Z');
  await offpeak.runScheduled('minutely');
  await offpeak.runScheduled('daily');
  await mail.queue.runCycle();
  expect(mail.sent[1].notice).toMatchObject({
    subject: 'Offpeak digest, Tue 2027-01-05: all is well',
    text: expect.stringContaining('Jobs: 1 succeeded, 0 failed'),
  });
});

import { expect } from 'vitest';
import { OutageError, PermanentError } from '../../../core/index.js';
import { gate, items, recordingQueue } from '../../support/recording-queue.js';
import { at, test } from './forecast-fixtures.js';

const never = (reason) => ({ finishesAt: null, reason: expect.stringContaining(reason) });
const assuming = (sentence) => ({ assumptions: expect.arrayContaining([expect.stringContaining(sentence)]) });

test('a profile that leaves no time means never, which is late only with a deadline', async ({ start }) => {
  const { enqueue, forecast } = await start();
  const [due, open] = [await enqueue(500, { deadline: new Date('2030-01-01') }), await enqueue(1)];
  const closed = never('The profile of "work" leaves no time');
  for (const work of [
    [],
    [{ maxPerHour: 0 }],
    [{ maxPerSession: 0, until: '9999-12-31' }],
    [{ until: '2027-01-03' }],
  ]) {
    expect(await forecast(due, { profiles: { work } })).toMatchObject({ ...closed, startsAt: null, late: true });
  }
  const endsTooSoon = { profiles: { work: [{ until: '2027-01-05', maxPerHour: 10 }] } };
  expect(await forecast(due, endsTooSoon)).toMatchObject({ ...closed, startsAt: at('12:00') });
  expect(await forecast(open, endsTooSoon)).toMatchObject({ ...closed, late: false });
  const betweenCycles = { cycleSeconds: 900, profiles: { work: [{ start: '02:05', end: '02:10' }] } };
  expect(await forecast(open, betweenCycles)).toMatchObject(closed);
});

test('a job type with a limit of 0 stops its own jobs only', async ({ start }) => {
  const { offpeak, enqueue } = await start();
  await offpeak.jobTypes.set('bulk', { maxPerHour: 0 });
  await enqueue(1, { type: 'bulk', priority: 9 });
  await enqueue(1);
  expect(await offpeak.jobs.forecastAll()).toMatchObject([
    never('"bulk" has a limit of 0'),
    { finishesAt: at('12:00') },
  ]);
});

test('a pause delays until its end, and one with no end is never', async ({ start }) => {
  const { offpeak, queue, enqueue, forecast } = await start();
  const id = await enqueue(1);
  const follower = await enqueue(1, { after: [id] });
  await queue.pause();
  expect(await forecast(id)).toMatchObject(never('The task type "work" is paused.'));
  await queue.pause({ until: at('15:00:01') });
  expect(await forecast(id)).toMatchObject({ finishesAt: at('15:01'), ...assuming('ends at Mon 2027-01-04 15:00') });

  await offpeak.jobs.pause(id);
  expect(await offpeak.jobs.forecastAll()).toMatchObject([never('It is paused.'), never(`It waits for job ${id}`)]);
  await offpeak.jobs.pause(id, { until: at('16:00') });
  expect(await forecast(id)).toMatchObject(assuming('The job resumes at Mon 2027-01-04 16:00.'));
  expect(await forecast(follower)).toMatchObject({ startsAt: at('16:00'), finishesAt: at('16:00') });
});

test('an unsealed job takes its share, opens no later stage, and says when its tasks end', async ({ start }) => {
  const { offpeak, queue, enqueue, forecast, endOf } = await start({ profile: [{ maxPerSession: 1 }] });
  const [open, behind] = [await enqueue(5, { sealed: false }), await enqueue(1)];
  await queue.add(open, items('b', 2), { stage: 2 });
  expect(await forecast(open)).toMatchObject(never('The tasks of its open stage end at Mon 2027-01-04 12:04.'));
  expect(await endOf(behind)).toEqual(at('12:05'));
  await offpeak.jobs.seal(open);
  expect([await endOf(open), await endOf(behind)]).toEqual([at('12:06'), at('12:07')]);
});

test('a job that waits for one with a failed task ends with it, without running', async ({ start }) => {
  const run = () => Promise.reject(new PermanentError('no'));
  const { queue, enqueue, forecast } = await start({ profile: [{ maxPerSession: 1 }], run });
  const first = await enqueue(4);
  const second = await enqueue(50, { after: [first] });
  const third = await enqueue(50, { after: [second] });
  await queue.runCycle();
  const reason = `It will fail without running, as job ${second} does not succeed.`;
  expect(await forecast(third)).toMatchObject({ startsAt: null, finishesAt: at('12:03'), reason });
});

test('tasks wait for their run-at time and for their retry', async ({ start }) => {
  const { queue, enqueue, endOf } = await start({ retryDelays: [600], run: () => Promise.reject(new Error('again')) });
  const [retried, later] = [await enqueue(2), await enqueue(2, { runAt: at('18:00:00.001') })];
  await queue.runCycle();
  expect([await endOf(retried), await endOf(later)]).toEqual([at('12:10'), at('18:01')]);
});

test('an outage is taken to end at the next probe', async ({ start, clock }) => {
  const { queue, enqueue, forecast } = await start({ run: () => Promise.reject(new OutageError('refused')) });
  const id = await enqueue(1);
  let cycle;
  for (const time of ['12:00', '12:01', '12:02', '12:04']) {
    clock.set(at(time));
    cycle = await queue.runCycle();
  }
  const { finishesAt, assumptions } = await forecast(id);
  expect(cycle.nextRunAt).toEqual(at('12:08'));
  expect(finishesAt - cycle.nextRunAt).toBeGreaterThanOrEqual(0);
  expect(finishesAt - cycle.nextRunAt).toBeLessThanOrEqual(2 * 60_000);
  expect(assumptions).toContain('The outage of "work" is over by its next probe, at Mon 2027-01-04 12:08.');
});

test('a missing setting and a cron that has stopped are named among the assumptions', async ({ start, clock }) => {
  const { queue, enqueue, forecast } = await start();
  queue.whyNotReady = () => 'There is no SMTP server.';
  const id = await enqueue(1);
  await queue.runCycle();
  clock.advance({ hours: 1 });
  expect(await forecast(id)).toMatchObject(assuming('is mended: There is no SMTP server.'));
  expect(await forecast(id)).toMatchObject(assuming('None has run since Mon 2027-01-04 12:00.'));
});

test('a running task ends its job, even a cancelled one, and the task of a silent process runs again', async ({
  start,
  clock,
}) => {
  const [begun, finish] = [gate(), gate()];
  const { offpeak, queue, enqueue, endOf } = await start({ run: () => (begun.open(), finish.opened) });
  const id = await enqueue(1);
  const cycle = queue.runCycle();
  try {
    await begun.opened;
    clock.set(at('12:00:10'));
    expect(await endOf(id)).toEqual(at('12:00:10'));
    await offpeak.sql().execute('UPDATE {claims} SET lease_ts = 0');
    expect(await endOf(id)).toEqual(at('12:01'));
    await offpeak.jobs.cancel(id);
    expect(await endOf(id)).toEqual(at('12:00:10'));
  } finally {
    finish.open();
    await cycle;
  }
});

test('tasks that no process can run never end, nor does a job that waits for them', async ({ start, open }) => {
  const { offpeak, enqueue, forecast } = await start();
  const id = await enqueue(1);
  const cron = await open({ queues: [recordingQueue({ name: 'other' }).queue] });
  expect(await forecast(id)).toMatchObject({ finishesAt: at('12:00') });
  await cron.runScheduled('minutely');
  const follower = await enqueue(1, { after: [id] });
  expect(await forecast(id)).toMatchObject({ ...never('No running process has code for "work".'), startsAt: null });
  expect(await forecast(follower)).toMatchObject(never(`It waits for job ${id}`));

  await offpeak.jobs.cancel(follower);
  await offpeak.jobs.cancel(await enqueue(1, { notify: 'ana@example.edu' }));
  expect((await offpeak.jobs.forecastAll()).at(-1)).toMatchObject(never('No running process has code for "message".'));
});

import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { items, recordingQueue } from '../../support/recording-queue.js';
import { at, test } from './forecast-fixtures.js';
import { runCycles } from './real-cycles.js';

const TEN_A_CYCLE = [{ name: 'steady', maxPerHour: 100, maxPerSession: 10 }];

test('a job gets its start, its end, whether it is late, and what that assumes', async ({ start, clock }) => {
  const { enqueue, forecast } = await start({ profile: TEN_A_CYCLE });
  clock.advance({ seconds: 5 });
  const jobId = await enqueue(250, { deadline: at('14:00') });
  expect(await forecast(jobId)).toEqual({
    jobId,
    startsAt: at('12:01'),
    finishesAt: at('14:05'),
    deadline: at('14:00'),
    late: true,
    reason: null,
    assumptions: [
      'No jobs or tasks are added, no setting changes, and every task succeeds at its next attempt.',
      'A cycle of "work" runs every minute, for up to 50 seconds. None has run yet.',
      'Tasks of "work" take no time, since none has been timed yet.',
    ],
  });
});

test('a started job keeps its real start, and an ended one gives its real times', async ({ start, clock }) => {
  const { offpeak, queue, enqueue, forecast } = await start({ profile: TEN_A_CYCLE });
  const [first, second] = [await enqueue(3, { deadline: at('12:00') }), await enqueue(20)];
  await queue.runCycle();
  clock.advance({ seconds: 30 });
  const ended = { startsAt: at('12:00'), finishesAt: at('12:00'), late: false, assumptions: [] };
  expect(await forecast(first)).toMatchObject(ended);
  expect(await offpeak.jobs.forecastAll()).toMatchObject([
    { jobId: second, startsAt: at('12:00'), finishesAt: at('12:02') },
  ]);
});

test('an unsaved profile is forecast as an edit, and is not saved', async ({ start }) => {
  const { queue, enqueue, endOf } = await start({ profile: TEN_A_CYCLE });
  const id = await enqueue(15);
  await queue.runCycle();
  // The ten of noon count against the new limit, though they started under a higher one.
  expect(await endOf(id, { profiles: { work: [{ maxPerHour: 10 }] } })).toEqual(at('13:00'));
  expect(await endOf(id, { profiles: { work: [{ days: 'Mon-Fri', start: '6pm' }] } })).toEqual(at('18:00'));
  expect(await queue.getProfile()).toEqual(TEN_A_CYCLE);
  expect(await endOf(id)).toEqual(at('12:01'));
});

test('bad questions are refused with the cause', async ({ start }) => {
  const { offpeak, enqueue, forecast } = await start();
  expect(await offpeak.jobs.forecastAll()).toEqual([]);
  const id = await enqueue(1);
  await expect(forecast(id + 1)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(forecast('1')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(forecast(id, { profile: [] })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(forecast(id, { cycleSeconds: 0 })).rejects.toThrow('cycleSeconds');
  await expect(forecast(id, { profiles: { work: [{}, {}] } })).rejects.toMatchObject({ code: 'INVALID_PROFILE' });
  await expect(forecast(id, { profiles: { wrok: [] } })).rejects.toThrow(
    'no task type "wrok". The task types are: work.',
  );
});

test('slow is not never', async ({ start }) => {
  const { enqueue, endOf } = await start({ profile: [{ days: 'mon', maxPerDay: 1 }] });
  const id = await enqueue(5001);
  expect(await endOf(id, { profiles: { work: [{ maxPerDay: 1 }] } })).toEqual(new Date('2040-09-12T12:00Z'));
  expect(await endOf(id)).toEqual(new Date('2122-11-02T00:00Z'));
  const afterALongWinter = [{ from: '2300-05-01', until: '2300-05-01', start: '09:00' }];
  expect(await endOf(id, { profiles: { work: afterALongWinter } })).toEqual(new Date('2300-05-01T09:00Z'));
});

test('the university sample takes a week over 25,325 tasks', async ({ start, clock }) => {
  const profile = JSON.parse(
    readFileSync(new URL('../../../samples/university-profile.json', import.meta.url), 'utf8'),
  );
  const { offpeak, enqueue } = await start({ profile }, { timeZone: 'Asia/Riyadh' });
  clock.set('2027-01-07T00:00+03:00');
  await enqueue(25_325);
  await enqueue(1);
  expect(await offpeak.jobs.forecastAll()).toMatchObject([
    { finishesAt: new Date('2027-01-13T23:04+03:00') },
    { finishesAt: new Date('2027-01-14T00:00+03:00') },
  ]);
});

test('completion emails go first and use the allowance of mail', async ({ start, clock }) => {
  const { queue: mail } = recordingQueue({
    name: 'message',
    sendsNotices: true,
    profile: [{ maxPerHour: 3, maxPerSession: 1 }],
  });
  const { offpeak, queue, enqueue, endOf } = await start({}, { queues: [mail] });
  const mailing = await mail.enqueue(items('m', 2));
  const alerts = ['ANA@example.edu', { address: 'ops@example.edu', onlyFailures: true }];
  await offpeak.jobTypes.set('work', { alerts });
  await enqueue(1, { notify: 'ana@example.edu' });
  expect(await endOf(mailing.id)).toEqual(at('12:02'));

  await enqueue(1);
  expect(await endOf(mailing.id)).toEqual(at('13:00'));
  await runCycles({ offpeak, clock, queues: [mail, queue], minutes: 70 });
  expect((await offpeak.jobs.get(mailing.id)).endedAt).toEqual(at('13:00'));
});

test('a client’s own order of jobs is followed', async ({ start }) => {
  const { offpeak, queue, enqueue } = await start({ profile: TEN_A_CYCLE });
  queue.compareJobs = (a, b) => a.counts.total - b.counts.total;
  await enqueue(30);
  await enqueue(20);
  expect(await offpeak.jobs.forecastAll()).toMatchObject([{ finishesAt: at('12:04') }, { finishesAt: at('12:01') }]);
});

test('signals are taken to stay as they are now', async ({ start }) => {
  let users = 12;
  const profile = [{ name: 'quiet', when: { users: { below: 50 } } }];
  const { enqueue, forecast } = await start({ profile }, { signals: { users: () => users } });
  const id = await enqueue(5);
  const assumptions = expect.arrayContaining(['The signal "users" stays at 12.']);
  expect(await forecast(id)).toMatchObject({ finishesAt: at('12:00'), assumptions });
  users = 80;
  expect(await forecast(id)).toMatchObject({
    finishesAt: null,
    reason: expect.stringContaining('"users" stays at 80'),
  });
  users = NaN;
  expect((await forecast(id)).reason).toContain('"users" stays unreadable');
});

import { expect } from 'vitest';
import { test as base } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

const test = base.extend({
  /** A process that has one recurring job. Its task is named for the time that the firing stands for. */
  host: async ({ open }, use) => {
    await use(async (job, options = {}) => {
      const { queue, ran } = recordingQueue();
      const items = (at) => named(at.toISOString().slice(0, 16));
      const offpeak = await open({
        queues: [queue],
        recurring: [{ name: 'report', queue, items, ...job }],
        ...options,
      });
      return { offpeak, ran };
    });
  },
});

test('a recurring job fires once over four hosts, and runs in the same minute', async ({ host, clock }) => {
  const hosts = [];
  for (let count = 0; count < 4; count++) {
    hosts.push(await host({ cron: '30 15 * * *', priority: 7 }, { timeZone: 'Asia/Riyadh' }));
  }
  const everyone = () => Promise.all(hosts.map(({ offpeak }) => offpeak.runScheduled('minutely')));
  const { offpeak } = hosts[0];
  clock.set('2027-01-04T12:29:59Z');
  await everyone();
  expect(await offpeak.jobs.list()).toEqual([]);

  clock.set('2027-01-04T12:30:01Z');
  const runs = [...(await everyone()), ...(await everyone())];
  expect(runs.flatMap((run) => run.failures)).toEqual([]);
  expect(runs.flatMap((run) => run.recurring)).toMatchObject([{ title: 'report', priority: 7 }]);
  expect(hosts.flatMap(({ ran }) => ran)).toEqual(['2027-01-04T12:30']);
  expect(await offpeak.events.list({ type: 'recurring.fired' })).toHaveLength(1);
  expect((await offpeak.status()).recurring).toEqual([
    {
      name: 'report',
      cron: '30 15 * * *',
      lastFiredAt: new Date('2027-01-04T12:30Z'),
      nextAt: new Date('2027-01-05T12:30Z'),
    },
  ]);
});

test.for([
  ['skipped', '30 2 * * *', '2027-03-14T05:00Z', '2027-03-14T07:00'],
  ['repeated', '30 1 * * *', '2027-11-07T04:00Z', '2027-11-07T05:30'],
])('with a new process for each run, a time in the %s hour fires once', async ([, cron, from, at], { host, clock }) => {
  const fired = [];
  clock.set(from);
  for (let run = 0; run < 9; run++, clock.advance({ minutes: 30 })) {
    const { offpeak, ran } = await host({ cron }, { timeZone: 'America/New_York' });
    await offpeak.runScheduled('minutely');
    await offpeak.close();
    fired.push(...ran);
  }
  expect(fired).toEqual([at]);
});

test('missed firings are made up by one, for the last of them', async ({ host, clock }) => {
  const { offpeak, ran } = await host({ cron: '0 3 * * *' });
  clock.set('2027-01-20T09:00Z');
  await offpeak.runScheduled('hourly');
  await offpeak.runScheduled('minutely');
  await offpeak.runScheduled('minutely');
  expect(ran).toEqual(['2027-01-20T03:00']);
  const [event] = await offpeak.events.list({ type: 'recurring.fired' });
  expect(event.message).toContain('missed since Tue 2027-01-05 03:00');
});

test('a new expression or zone counts from now, and makes up nothing', async ({ host, clock }) => {
  await host({ cron: '0 3 * * *' });
  const { offpeak, ran } = await host({ cron: '0 11 * * *' });
  await offpeak.runScheduled('minutely');
  await offpeak.setTimeZone('Asia/Riyadh');
  await offpeak.runScheduled('minutely');
  clock.set('2027-01-05T08:00Z');
  await offpeak.runScheduled('minutely');
  expect(ran).toEqual(['2027-01-05T08:00']);
});

test('a firing that fails is tried again, with one line in the event log', async ({ host, clock }) => {
  let broken = true;
  const { offpeak, ran } = await host({ cron: '0 12 * * *', items: () => (broken ? [{ name: 5 }] : named('a')) });
  for (let run = 0; run < 3; run++, clock.advance({ minutes: 1 })) {
    expect((await offpeak.runScheduled('minutely')).failures).toMatchObject([{ step: 'recurring job report' }]);
  }
  broken = false;
  await offpeak.runScheduled('minutely');
  expect(ran).toEqual(['a']);
  expect(await offpeak.events.list({ type: 'schedule.failed' })).toHaveLength(1);
});

test('a process that died before moving the schedule on causes no second job', async ({ host }) => {
  const { offpeak, ran } = await host({ cron: '0 12 * * *' });
  const [before] = await offpeak.sql().query('SELECT next_ts FROM {schedules}');
  await offpeak.runScheduled('minutely');
  await offpeak.sql().execute('UPDATE {schedules} SET fired_ts = 0, next_ts = ?', [before.next_ts]);
  expect((await offpeak.runScheduled('minutely')).recurring).toEqual([]);
  expect(ran).toHaveLength(1);
});

test('no items make no job', async ({ host, clock }) => {
  const { offpeak } = await host({ cron: '* * * * *', items: () => [] });
  await offpeak.runScheduled('minutely');
  expect(await offpeak.jobs.list()).toEqual([]);
  expect((await offpeak.status()).recurring).toMatchObject([{ lastFiredAt: clock.now() }]);
});

test('what can never fire is refused at connect', async ({ host, open }) => {
  for (const cron of ['61 * * * *', '* * * * * *', '0 3', '0 0 31 2 *', 'nightly']) {
    await expect(host({ cron })).rejects.toThrow(`The recurring job "report" cannot run at "${cron}"`);
  }
  const job = { name: 'report', cron: '@daily', queue: recordingQueue().queue, items: [] };
  await expect(open({ recurring: [job] })).rejects.toThrow('Add the queue "work" to connect');
  await expect(open({ queues: [job.queue], recurring: [job, job] })).rejects.toThrow('the same name');
});

test.for(['before', 'after'])(
  'a run with the clock a year ahead, %s its first, stops no firing',
  async (when, { host, clock }) => {
    if (when === 'after') await host({ cron: '30 15 * * *' });
    clock.advance({ days: 365 });
    const { offpeak, ran } = await host({ cron: '30 15 * * *' });
    await offpeak.runScheduled('minutely');
    clock.advance({ days: -365 });
    await offpeak.runScheduled('minutely');
    clock.advance({ hours: 4 });
    await offpeak.runScheduled('minutely');
    expect(ran.at(-1)).toBe('2027-01-04T15:30');
  },
);

import { expect } from 'vitest';
import { OutageError } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';
import { queueWithHooks } from '../scenes.js';

async function problems(offpeak) {
  const found = (await offpeak.doctor()).filter(({ level }) => level !== 'ok');
  for (const { remedy } of found) expect(remedy).toMatch(/\w+ \w+/);
  return found.map(({ level, check, message }) => `${level}, ${check}: ${message}`);
}

test('a sound installation passes every check', async ({ open }) => {
  const queue = queueWithHooks('print', { check: async () => 'The printer answers.' });
  const recurring = [{ name: 'report', cron: '@daily', queue, items: [] }];
  const offpeak = await open({ queues: [queue], recurring, tablePrefix: 'q_' });
  await offpeak.runScheduled('minutely');
  const checks = ['database', 'schema', 'time zone', 'cron', 'recurring report', 'profile print', 'queue print'];
  const findings = await offpeak.doctor();
  expect(findings).toMatchObject(checks.map((check) => ({ check, level: 'ok', remedy: null })));
  expect(findings.at(-1).message).toBe('The printer answers.');
});

test('it tells when cron has not started, has stopped, or runs only some of the scripts', async ({ open, clock }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  expect(await problems(offpeak)).toEqual(['warning, cron: No cycle has run yet.']);
  await offpeak.runScheduled('minutely');
  await offpeak.runScheduled('hourly');
  clock.advance({ hours: 30 });
  expect(await problems(offpeak)).toEqual(['error, cron: No cycle has run for 30 hours.']);
  await offpeak.runScheduled('minutely');
  expect(await problems(offpeak)).toEqual([
    'warning, cron: The hourly schedule has not run for 30 hours.',
    'warning, cron: The daily schedule has never run.',
  ]);
});

test('a failing check, a missing setting, an outage and a pause are each found', async ({ open }) => {
  const login = queueWithHooks('login', { check: () => Promise.reject(new Error('535 wrong password')) });
  const unset = queueWithHooks('unset', { whyNotReady: () => 'No server is set.' });
  const down = recordingQueue({ name: 'down', run: () => Promise.reject(new OutageError('421')) }).queue;
  const offpeak = await open({ queues: [login, unset, down] });
  await down.enqueue(named('a'));
  await login.pause();
  await offpeak.runScheduled('minutely');
  expect(await problems(offpeak)).toEqual([
    'error, queue down: The destination is down: 421',
    'warning, queue login: It is paused with no end.',
    'error, queue login: 535 wrong password',
    'warning, queue unset: No server is set.',
  ]);
  await unset.enqueue(named('a'));
  expect(await problems(offpeak)).toContain('error, queue unset: No server is set.');
});

test('a profile that never opens is told from one that waits for its time or its signal', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue], signals: { users: () => 500 } });
  await offpeak.runScheduled('minutely');
  const about = async (...profile) => (await queue.setProfile(profile), (await problems(offpeak)).join());
  expect(await about({ name: 'a', until: '2026-12-31' })).toContain('warning, profile work: It never opens');
  expect(await about({ name: 'a' }, { name: 'b', rank: 1, maxPerHour: 0 })).toContain('It never opens');
  expect(await about({ name: 'a', from: '2027-06-01' })).toBe('');
  expect(await about({ name: 'a', when: { users: { below: 10 } } })).toBe('');
  expect(await about({ name: 'a', when: { userz: { below: 10 } } })).toContain('The signal "userz" cannot be read');
  await queue.enqueue(named('a'));
  expect(await about({ name: 'a', maxPerDay: 0 })).toContain('error, profile work: It never opens');
});

test('work that no process will do is found', async ({ open, clock }) => {
  const { queue } = recordingQueue();
  const web = await open({
    queues: [queue],
    recurring: [{ name: 'report', cron: '5 * * * *', queue, items: [] }],
    digestTo: 'admin@example.edu',
  });
  await queue.enqueue(named('a'));
  clock.advance({ minutes: 30 });
  await (await open()).runScheduled('minutely');
  expect(await problems(web)).toEqual([
    'warning, recurring report: It was due on Mon 2027-01-04 12:05, and has not fired.',
    'warning, digest: No queue can send the digest.',
    'error, queue work: 1 task is waiting, but no running process has code for them.',
  ]);
});

test('a zone that nobody chose, and one that is ignored, are found', async ({ open }) => {
  expect((await problems(await open({ timeZone: undefined })))[0]).toContain('Nobody chose that zone');
  await open({ timeZone: 'Asia/Riyadh' });
  expect((await problems(await open({ timeZone: 'Europe/Paris' })))[0]).toBe(
    'warning, time zone: It is Mon 2027-01-04 15:00 in Asia/Riyadh. This host asks for Europe/Paris, which is ignored.',
  );
});

test('a dropped table or index, and a database that is gone, are findings', async ({ open, dialect }) => {
  const offpeak = await open();
  await offpeak.sql().execute('DROP TABLE {claims}');
  await offpeak.sql().execute(`DROP INDEX jobs_by_status ${dialect === 'mysql' ? 'ON {jobs}' : ''}`);
  expect(await problems(offpeak)).toEqual([
    expect.stringMatching(/^error, schema: The table "jobs" .*jobs_by_status/),
    expect.stringMatching(/^error, schema: The table "claims"/),
  ]);
  await offpeak.close();
  expect(await problems(offpeak)).toEqual([expect.stringMatching(/^error, database/)]);
});

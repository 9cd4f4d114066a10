import { expect } from 'vitest';
import { refusal, test } from './admin-fixtures.js';

const MESSAGE = '/api/task-types/message';
const mails = (...domains: string[]) => domains.map((domain) => ({ to: `ana@${domain}`, subject: 'Hi', text: '' }));

test('groups are limited, paused, listed with their use and counted', async ({ site: { api, mail }, smtp }) => {
  const entry = { name: 'all', maxPer: { '15m': 100 }, reservePercent: 10, perGroup: { maxPerHour: 2 } };
  const save = (entries: object[]) => api('PUT', `${MESSAGE}/profile`, { entries, ifVersion: 1 });
  const wrong = await save([{ ...entry, groups: { 'a.test': { maxPer: { '40d': 1 } } } }]);
  expect(wrong).toMatchObject(refusal(400, 'INVALID_PROFILE'));
  expect(wrong.body.error.message).toMatch(/"all".*a\.test.*40d.*1s to 31d/s);
  expect((await save([entry])).body).toMatchObject({ hasGroups: true, profile: [entry] });

  expect((await api('POST', `${MESSAGE}/pause`, { group: 'c.test' })).body.paused).toBe(false);
  const items = mails('a.test', 'a.test', 'a.test', 'b.test', 'c.test');
  expect((await api('POST', '/api/jobs', { taskType: 'message', items, urgent: true })).body.urgent).toBe(true);
  await mail.runCycle();
  expect((await api('GET', `${MESSAGE}/groups`)).body).toMatchObject({
    groups: [
      { name: 'a.test', cause: 'group-limit', windows: [{ window: '1h', used: 2, limit: 2 }] },
      { name: 'c.test', cause: 'paused' },
    ],
    next: null,
  });
  expect((await api('GET', `${MESSAGE}/groups?all=true&after=a.test&limit=1`)).body).toMatchObject({
    groups: [{ name: 'b.test', cause: null, windows: [{ used: 1 }] }],
    next: 'b.test',
  });
  expect((await api('GET', '/api/jobs/1/obstacles')).body.obstacles).toMatchObject([
    { group: 'a.test' },
    { group: 'c.test' },
  ]);
  const metrics = (await api('GET', '/metrics')).body;
  expect(metrics).toContain('offpeak_groups_held{task_type="message",cause="paused"} 1\n');
  expect(metrics).toContain('offpeak_starts{task_type="message",window="15m"} 3\n');
  expect(metrics).not.toContain('.test');

  await api('POST', `${MESSAGE}/resume`, { group: 'c.test' });
  await mail.runCycle();
  expect(smtp.recipients).toContain('ana@c.test');
  expect((await api('POST', '/api/task-types/work/pause', { group: 'a' })).body.error.message).toContain('groupBy');
});

test('a job type takes every limit', async ({ site: { api } }) => {
  const limits = { maxPerSecond: 1, maxPerMinute: 2, maxPerDay: 4, maxPer: { '7d': 5 }, maxRunning: 6 };
  expect((await api('PATCH', '/api/job-types/bulk', limits)).body).toMatchObject(limits);
  expect((await api('PATCH', '/api/job-types/bulk', { maxPer: { week: 1 } })).body.error.message).toContain('week');
});

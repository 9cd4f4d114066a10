import { expect } from 'vitest';
import { recordingQueue } from '../support/recording-queue.js';
import { test } from './admin-fixtures.js';

test('refused rows and subscriptions are listed, retried and removed', async ({ site, open }) => {
  const { api, offpeak, queue } = site;
  const rows = [1, 2, 3].map((n) => ['work', `{oops ${n}`]);
  await offpeak.sql().execute('INSERT INTO {offpeak_inbox} (task_type, data) VALUES ?', [rows]);
  await queue.runCycle();
  const { body: page } = await api('GET', '/api/inbox?limit=2');
  expect(page.rows).toMatchObject([
    { data: '{oops 3', reason: expect.stringContaining('not JSON') },
    { data: '{oops 2' },
  ]);
  expect((await api('GET', `/api/inbox?before=${page.next}`)).body).toMatchObject({
    rows: [{ data: '{oops 1' }],
    next: null,
  });
  expect((await api('POST', '/api/inbox/retry', { ids: [page.next] })).body).toEqual({ rows: 1 });
  expect((await api('POST', '/api/inbox/remove', { ids: [page.next] })).status).toBe(404);
  expect((await api('POST', '/api/inbox/remove', {})).status).toBe(400);
  expect((await api('POST', '/api/inbox/remove', { ids: 'all' })).body).toEqual({ rows: 2 });

  await open({ queues: [recordingQueue({ name: 'crm', subscribes: ['signup'] }).queue] });
  const subscription = { topic: 'signup', taskType: 'crm' };
  expect((await api('GET', '/api/subscriptions')).body).toEqual({
    subscriptions: [{ ...subscription, state: 'no-worker' }],
  });
  expect((await api('POST', '/api/subscriptions/remove', subscription)).body).toEqual({ subscriptions: [] });
  expect((await api('POST', '/api/subscriptions/remove', subscription)).status).toBe(404);
});

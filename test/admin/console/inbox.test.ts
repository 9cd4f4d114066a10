import { expect } from 'vitest';
import { recordingQueue } from '../../support/recording-queue.js';
import { confirm, expectAccessible, press, sees, test } from './browser-fixtures.js';

const MARKUP = '<img src=x onerror=alert(1)>';

test('a refused row is read, retried and removed, and so is a subscription', async ({ site, visit, open }) => {
  const { offpeak, queue } = site;
  const rows = [
    ['work', '{"name":7}'],
    [MARKUP, MARKUP],
  ];
  await offpeak.sql().execute('INSERT INTO {offpeak_inbox} (task_type, data) VALUES ?', [rows]);
  await queue.runCycle();
  await open({ queues: [recordingQueue({ name: 'crm', subscribes: ['signup'] }).queue] });
  const page = await visit('inbox');
  await sees(page, 'field "name"');
  await sees(page, 'No live worker has its code');
  expect(await page.locator('main img').count()).toBe(0);
  await expectAccessible(page);

  await press(page, 'Retry row 1');
  await confirm(page, 'Retry');
  await press(page, 'Remove all refused rows');
  await confirm(page, 'Remove');
  await sees(page, 'No refused rows');
  expect(await offpeak.sql().query('SELECT id FROM {offpeak_inbox}')).toEqual([{ id: 1 }]);

  await press(page, 'Remove crm from signup');
  await confirm(page, 'Remove');
  await sees(page, 'No subscriptions');
});

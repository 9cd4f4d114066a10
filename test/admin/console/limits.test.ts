import { expect } from 'vitest';
import { OutageError } from '../../../core/index.js';
import { items, named, recordingQueue } from '../../support/recording-queue.js';
import { READ_PASSWORD } from '../admin-fixtures.js';
import { confirm, expectAccessible, press, sees, test } from './browser-fixtures.js';

const mails = (...domains: string[]) => domains.map((domain) => ({ to: `ana@${domain}`, subject: 'Hi', text: '' }));

test('of 33 task types, those in trouble come first and the rest get a row', async ({ site, open, visit }) => {
  const others = items('type-', 28).map(({ name }) => recordingQueue({ name, profile: [{ maxPerHour: 2 }] }).queue);
  const { queue: sync } = recordingQueue({
    name: 'sync',
    groupBy: ({ name }) => name,
    profile: [{ perGroup: { maxPerHour: 2 } }],
    run: ({ data }) => {
      if (data.name === 'initech') throw new OutageError('429 from the shop', { scope: 'group' });
    },
  });
  const offpeak = await open({ queues: [sync, ...others], timeZone: 'Asia/Riyadh' });
  for (const queue of others.slice(0, 10)) await queue.enqueue(items('a', 20));
  await sync.enqueue(named('acme', 'acme', 'acme', 'globex', 'initech'));
  await site.queue.enqueue(named('bad'));
  await offpeak.runScheduled('minutely');
  await site.queue.runCycle();

  const page = await visit('');
  const row = page.getByRole('region', { name: 'sync' });
  await sees(row, '429 from the shop');
  const names = await page.locator('.type h2').allInnerTexts();
  expect(names.slice(0, 3).map((name) => name.trim())).toEqual(['sync', 'work', 'type-1']);
  expect(names.length).toBeGreaterThanOrEqual(33);
  await sees(page.getByRole('region', { name: 'work', exact: true }), '1 failed');
  await sees(row.getByRole('row', { name: /acme At its limit/ }), '2 of 2');
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBeLessThan(2700);
  await expectAccessible(page);

  await press(row, 'In use');
  await press(row, 'Pause globex');
  await confirm(page, 'Pause');
  await press(row, 'Pause a group…');
  await page.getByRole('dialog').getByLabel('Group').fill('hooli');
  await confirm(page, 'Pause');
  await press(row, 'Resume globex');
  await sees(row, '1 group paused');
  await expect
    .poll(async () => (await offpeak.taskTypes.groups('sync')).map(({ name }) => name))
    .toEqual(['acme', 'hooli', 'initech']);
  await press(page, 'type-2');
  await sees(page.getByRole('region', { name: 'type-2', exact: true }), '18 tasks in 1 job');
});

test('the editor sets windows, a reserve and groups, and names a wrong limit', async ({ site: { mail }, visit }) => {
  const page = await visit('profiles/message');
  await press(page, /^always/);
  expect(await page.getByLabel('Add a limit').first().isVisible()).toBe(false);
  await page.getByText('More limits').click();
  const addWindow = async (window: string) => {
    await page.getByLabel('Add a limit').first().selectOption('Another window…');
    await page.getByLabel('Window such as').fill(window);
    await press(page, 'Add window');
    await page.getByLabel(`Starts in ${window}`).fill('900');
  };
  await addWindow('40d');
  await press(page, 'Review and save');
  await sees(page.getByRole('dialog'), /"always".*40d.*from 1s to 31d/s);
  await confirm(page, 'Keep editing');
  await page.getByLabel('Starts in 40d').clear();
  await addWindow('15m');
  await page.getByLabel('Reserve').fill('10');
  const each = page.getByRole('group', { name: 'Each group' });
  await each.getByLabel('Add a limit').selectOption('Tasks at once');
  await each.getByRole('textbox', { name: 'Tasks at once' }).fill('1');
  await page.getByLabel('Own limits for').fill('a.test');
  await press(page, 'Add group');
  await page.getByRole('group', { name: 'for a.test' }).getByRole('textbox').fill('4');
  await expectAccessible(page);
  await press(page, 'Review and save');
  await confirm(page, 'Save');
  const limits = {
    maxPer: { '15m': 900 },
    reservePercent: 10,
    perGroup: { maxRunning: 1 },
    groups: { 'a.test': { maxRunning: 4 } },
  };
  expect(await mail.getProfile()).toEqual([{ name: 'always', ...limits }]);

  await press(page, 'Add an entry');
  await press(page, 'Review and save');
  await confirm(page, 'Save');
  expect(await mail.getProfile()).toMatchObject([limits, limits]);
});

test('a read-only login has no button that would be refused', async ({ site, visit }) => {
  const { queue, mail, offpeak, url } = site;
  await queue.enqueue(named('bad', 'a'));
  await queue.runCycle();
  await queue.setProfile([{ name: 'slow', maxPerHour: 1 }]);
  await queue.enqueue(items('a', 5));
  await mail.enqueue(mails('a.test'));
  await mail.suppressions.add('gone@example.edu');
  await offpeak.taskTypes.pause('message', { group: 'a.test' });
  const [error] = await offpeak.failures.errors();
  const page = await visit('', { password: READ_PASSWORD });
  const pages = {
    '': ['a.test', /^(Held|In use|work|message|enroll|student-list)/],
    jobs: ['#2', /^$/],
    'jobs/1': ['Cannot do bad', /^(All|Pending|Succeeded|Failed)/],
    'jobs/2': ['Forecast', /^(All|Pending|Succeeded|Failed)/],
    failures: ['Cannot do bad', /^$/],
    [`failures/${error.id}`]: ['Cannot do bad', /^$/],
    inbox: ['Inbox', /^$/],
    'job-types': ['single-message', /^$/],
    workers: ['each schedule', /^$/],
    events: ['paused', /^$/],
    'find-mail?address=ana@a.test': ['Hi', /^(Find|Read)$/],
    suppressions: ['gone@example.edu', /^Find$/],
    mailing: ['may only read', /^$/],
    roster: ['may only read', /^$/],
    'profiles/work': ['Entries', /^(Versions|Discard|What if…|This week|Add an entry|slow.*|)$/s],
  } as const;
  for (const [path, [text, allowed]] of Object.entries(pages)) {
    await page.goto(`${url}/#/${path}`);
    await sees(page.getByRole('main'), text);
    await page.locator('.loading').first().waitFor({ state: 'detached' });
    const buttons = await page.getByRole('main').getByRole('button').allInnerTexts();
    expect
      .soft(
        buttons.filter((label) => !allowed.test(label.trim())),
        path,
      )
      .toEqual([]);
  }
  await press(page, /^slow/);
  await page.getByLabel('Starts an hour').fill('100');
  await press(page, 'What if…');
  await sees(page.getByRole('dialog'), 'sooner');
  expect(await page.getByRole('dialog').getByRole('button').allInnerTexts()).toEqual(['Keep editing']);
});

test('a quota shows its use, and is edited with a what-if', async ({ site: { api }, open, visit }) => {
  const { queue } = recordingQueue({ name: 'summary', spends: { tokens: 40 } });
  const quotas = [{ name: 'tokens', profile: [{ name: 'all', maxPerHour: 100 }] }];
  const offpeak = await open({ queues: [queue], quotas, timeZone: 'Asia/Riyadh' });
  await queue.enqueue(items('a', 9));
  await queue.runCycle();
  expect((await api('GET', '/metrics')).body).toContain('offpeak_quota_used{quota="tokens",window="hour"} 80\n');
  const page = await visit('');
  await sees(page.getByRole('row', { name: /tokens Holds summary/ }), '80 of 100');
  await expectAccessible(page);
  await page.getByRole('link', { name: 'tokens' }).click();
  await press(page, /^all/);
  expect(await page.getByLabel(/cycle|Spread|Block size/).count()).toBe(0);
  await page.getByLabel('Units an hour').fill('900');
  await expectAccessible(page);
  await press(page, 'Review and save');
  await sees(page.getByRole('dialog'), 'sooner');
  await confirm(page, 'Save');
  expect((await offpeak.quotas.get('tokens')).profile).toEqual([{ name: 'all', maxPerHour: 900 }]);
});

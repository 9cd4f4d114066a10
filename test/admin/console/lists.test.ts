import { expect } from 'vitest';
import { createAdmin } from '../../../admin/index.js';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { PASSWORD } from '../admin-fixtures.js';
import { confirm, expectAccessible, press, sees, test as base } from './browser-fixtures.js';

const test = base.extend({
  site: async ({ openMail, smtp, listen }, use) => {
    const url = await listen((request, response) => handler(request, response));
    const news = new MessageQueue({ name: 'newsletter', smtp: smtp.url, from: 'news@example.edu', publicUrl: url });
    const { offpeak } = await openMail({ queues: [news] });
    const handler = createAdmin(offpeak, { password: PASSWORD });
    await use({ url, news });
  },
});

test('a mailing goes to a list, whose recipient leaves it, and an admin manages who has', async ({
  site: { url, news },
  visit,
  smtp,
}) => {
  const page = await visit('mailing');
  await press(page, 'Type or paste');
  await page.getByLabel('Addresses').fill('ana@example.edu');
  await page.getByLabel('Send through').selectOption('newsletter');
  await page.getByLabel(/^List for bulk/).fill('news');
  await page.getByLabel('Subject').fill('News');
  await page.getByLabel('Text', { exact: true }).fill('{{ unsubscribe_url }}');
  await sees(page, '/unsubscribe/test-mail');
  await expectAccessible(page);
  await press(page, 'Send…');
  await confirm(page, 'Send to 1 recipient');
  await news.runCycle();

  await page.goto((await smtp.read())[0].text.trim());
  await press(page, 'Unsubscribe');
  await press(page, 'Undo');
  await sees(page, 'You are subscribed again');
  await press(page, 'Unsubscribe');
  await sees(page, 'You are unsubscribed');
  await expectAccessible(page);

  await page.goto(`${url}/#/suppressions`);
  await press(page, 'Add…');
  await page.getByRole('dialog').getByLabel('Address').fill('bo@example.edu');
  await confirm(page, 'Suppress');
  await press(page, 'Import…');
  const file = { name: 'left.csv', mimeType: 'text/csv', buffer: Buffer.from('email\ncy@example.edu\nnobody\n') };
  await page.getByLabel('Suppressions file').setInputFiles(file);
  await press(page.getByRole('dialog'), 'Import');
  await sees(page, '1 added, 0 already there, 1 skipped');
  await confirm(page, 'Close');
  await expectAccessible(page);
  await page.getByLabel('Whole address').fill('ANA@example.edu');
  await press(page, 'Find');
  await page.getByRole('cell', { name: 'cy@example.edu', exact: true }).waitFor({ state: 'detached' });
  await press(page, 'Remove ana@example.edu, news');
  await confirm(page, 'Remove');
  await sees(page, 'No suppression matches');
  expect((await news.suppressions.list()).map(({ address }) => address)).toEqual(['cy@example.edu', 'bo@example.edu']);
});

import { expect } from 'vitest';
import { dsn } from '../../clients/messaging/made-up-bounces.js';
import { expectAccessible, PHONE, press, sees, test } from './browser-fixtures.js';

const ANA = 'ana@example.edu';

test('an admin finds what became of the mails to one person, and reads one', async ({ site, smtp, visit }) => {
  const { mail, api } = site;
  const send = async (subject: string) => {
    await mail.enqueueMailing({ recipients: [{ email: ANA, name: 'Ana' }], subject, html: '<p>Dear {{ name }}</p>' });
    await mail.runCycle();
  };
  await send('Welcome');
  await send('Fees');
  const bounce = Buffer.from(dsn(ANA, { original: String(smtp.received[1].raw) }));
  expect((await api('POST', '/api/bounces?dryRun=true', bounce)).body).toMatchObject({
    mails: [{ recipients: [{ kind: 'hard' }] }],
  });
  expect(await mail.suppressions.list()).toEqual([]);
  await api('POST', '/api/bounces', bounce);
  await send('Results');

  const page = await visit('find-mail');
  await page.getByLabel('Whole address').fill('ana');
  await press(page, 'Find');
  await sees(page, '"ana" is not an email address');
  await page.getByLabel('Whole address').fill('ANA@example.edu');
  await press(page, 'Find');
  await sees(page, /Suppressed for all mail since .*hard bounce/);
  expect(await page.locator('tbody .badge').allTextContents()).toEqual(['Suppressed', 'Hard bounce', 'Sent']);
  await sees(page, 'No such user here');
  await expectAccessible(page);
  await page.setViewportSize(PHONE.viewport);
  await expectAccessible(page);

  await press(page, 'Read Fees');
  await page.frameLocator('iframe').getByText('Dear Ana').waitFor();
  await sees(page.getByRole('dialog'), 'Registry <registry@example.edu>');
  await expectAccessible(page);
});

import { readFile } from 'node:fs/promises';
import { expect } from 'vitest';
import { items, named } from '../../support/recording-queue.js';
import { loadRegistrar, sample } from '../admin-fixtures.js';
import { confirm, expectAccessible, PHONE, press, sees, test, UNIVERSITY } from './browser-fixtures.js';

const MARKUP = '<img src=x onerror=alert(1)>';

test('the overview follows the queue without a reload, and says why it waits', async ({ site, visit }) => {
  const { queue, offpeak } = site;
  await queue.setProfile([{ name: 'slow', maxPerHour: 5 }]);
  const page = await visit('');
  await sees(page, 'No worker is running');
  await queue.enqueue(items('a', 12));
  await offpeak.runScheduled('minutely');

  const card = page.getByRole('region', { name: 'work', exact: true });
  await sees(card, '7 tasks in 1 job');
  await sees(card, /"slow" has reached its 5/);
  await card.getByRole('img', { name: '15:00: 5 starts, limit 5' }).waitFor();
  await press(card, 'Pause work');
  await page.getByLabel('Resume by itself').fill('2027-01-05T09:00');
  await confirm(page, 'Pause');
  expect((await offpeak.taskTypes.get('work')).pausedUntil).toEqual(new Date('2027-01-05T06:00:00Z'));
});

test("a job is found, its failures are read, exported and retried, and users' text stays text", async ({
  site,
  visit,
}) => {
  const { queue, offpeak } = site;
  await queue.enqueue(named('a', `bad ${MARKUP}`), { title: `Photos ${MARKUP}` });
  await queue.runCycle();
  for (const { name } of items('Filler ', 25)) await queue.enqueue(named('a'), { title: name });
  const page = await visit('jobs');
  await press(page, 'Next');
  await sees(page, 'Photos');
  await page.getByLabel('Search').fill('nothing like it');
  await sees(page, 'No jobs match');
  await page.getByLabel('Search').fill('photos');
  await page.getByRole('link', { name: `Photos ${MARKUP}` }).click();
  await sees(page, `Cannot do bad ${MARKUP}`);
  expect(await page.locator('main img').count()).toBe(0);

  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Export failed').click()]);
  expect(await readFile(await download.path(), 'utf8')).toContain('Cannot do bad');
  await press(page, 'Retry');
  await confirm(page, 'Retry');
  await press(page, 'Priority and deadline');
  await page.getByLabel('Priority').fill('-3');
  await confirm(page, 'Save');
  await press(page, 'Cancel job');
  await confirm(page, 'Cancel job');
  expect(await offpeak.jobs.get(1)).toMatchObject({ state: 'cancelled', priority: -3, counts: { cancelled: 1 } });
});

test('a job type gets a limit and an alert', async ({ site: { offpeak }, visit }) => {
  const page = await visit('job-types');
  await press(page, 'Edit mailing');
  await page.getByLabel('Starts an hour').fill('200');
  await press(page, 'Add an address');
  await page.getByRole('textbox', { name: 'Address 1' }).fill('ops@example.edu');
  await page.getByLabel('Failures only').check();
  await expectAccessible(page);
  await confirm(page, 'Save');
  expect((await offpeak.jobTypes.list()).find(({ name }) => name === 'mailing')).toMatchObject({
    maxPerHour: 200,
    alerts: [{ address: 'ops@example.edu', onlyFailures: true }],
  });
});

test('a mailing is previewed inertly, tested and sent', async ({ site: { mail }, visit, listen, smtp }) => {
  const fetched: string[] = [];
  const elsewhere = await listen((request, response) => response.end(String(fetched.push(request.url))));
  const page = await visit('mailing');
  await press(page, 'Type or paste');
  await page.getByLabel('Addresses').fill('"Ng, Ben" <ben@example.edu>, cy@example.edu\nLi, Bo <bo@example.edu>;');
  await sees(page, '3 recipients would get this mail');
  expect(await page.getByLabel('As it reads for').locator('option').allTextContents()).toEqual([
    'Ng, Ben <ben@example.edu>',
    'cy@example.edu',
    'Li, Bo <bo@example.edu>',
  ]);
  await page.getByLabel('Addresses').fill('email,name\nana@example.edu,Ana\nnobody,Bo');
  await page.getByLabel('Subject').fill('Hello, {{ nmae }}');
  await sees(page.getByRole('alert'), 'nmae');
  await page.getByLabel('Subject').fill('Hello, {{ name }}');
  await page.getByText('HTML version and').click();
  await page.getByLabel('HTML optional').fill(`<p style="color: teal">Dear {{ name }}</p>
    <img src="${elsewhere}/pixel"><script>document.body.textContent = 'It ran'</script>`);

  const letter = page.frameLocator('iframe').getByText('Dear Ana');
  expect(await letter.evaluate((element) => getComputedStyle(element).color)).toBe('rgb(0, 128, 128)');
  await sees(page, 'Line 3:');
  await sees(page, 'It would finish');
  const pdf = { name: 'fees.pdf', mimeType: 'application/pdf', buffer: Buffer.of(0, 255, 128) };
  await page
    .getByLabel('Attachments')
    .setInputFiles([pdf, { ...pdf, name: 'film.mp4', buffer: Buffer.alloc(20 * 2 ** 20) }]);
  await sees(page.getByRole('alert'), '20 MB together');
  await press(page, 'Remove film.mp4');
  await expectAccessible(page);
  await press(page, 'Send a test…');
  await page.getByLabel('Send it to').fill('me@example.edu');
  await confirm(page, 'Send the test');
  await press(page, 'Send…');
  await page.getByLabel('Not before').fill('2030-01-07T09:00');
  await page.getByLabel('Deadline').fill('2030-01-07T08:00');
  await sees(page.getByRole('dialog'), /It would finish Mon 7 Jan 2030, 09:0\d, 1 h .*after its deadline/);
  await expectAccessible(page);
  await page.getByLabel('Not before').fill('');
  await confirm(page, 'Send to 1 recipient');
  await sees(page, 'Forecast');
  await mail.runCycle();
  expect(smtp.recipients.sort()).toEqual(['ana@example.edu', 'me@example.edu']);
  expect((await smtp.read('ana@example.edu'))[0].attachments.at(-1)).toMatchObject({
    filename: pdf.name,
    content: pdf.buffer,
  });
  expect(fetched).toEqual([]);
});

test('a roster is previewed and then imported', async ({ site: { enrollment, offpeak }, visit }) => {
  await loadRegistrar(enrollment);
  const page = await visit('roster');
  await page.getByLabel('Roster file').setInputFiles({ name: 'empty.csv', mimeType: 'text/csv', buffer: Buffer.of() });
  await sees(page.getByRole('alert'), 'empty.csv');
  await page.getByLabel('Roster file').setInputFiles(sample('enrollment/roster.csv'));
  await sees(page, '“Student ID” is the student');
  await sees(page.getByRole('table', { name: 'Problems' }), '0917');
  await page.getByLabel('Unenroll the students that lines drop').check();
  await sees(page, 'To drop');
  await expectAccessible(page);
  expect(await offpeak.jobs.list()).toEqual([]);

  await press(page, 'Import…');
  await confirm(page, 'Import');
  await sees(page, 'Forecast');
  for (const queue of enrollment.queues) await queue.runCycle();
  await page.getByRole('link', { name: /failed\.csv/ }).waitFor();
});

const LOOKS = { light: {}, 'dark on a phone': { ...PHONE, colorScheme: 'dark' } };

test.for(Object.keys(LOOKS))('every page passes the accessibility check, %s', async (look, { site, visit }) => {
  const { queue, offpeak, url } = site;
  await queue.setProfile(UNIVERSITY);
  await queue.enqueue([...named('bad'), ...items('a', 40)], { deadline: new Date('2027-01-04T13:00:00Z') });
  await offpeak.runScheduled('minutely');
  const page = await visit('', LOOKS[look]);
  const pages = {
    '': 'Starts each hour',
    jobs: /late$/,
    'jobs/1': 'Cannot do bad',
    'jobs/99': 'There is no job 99',
    'job-types': 'single-message',
    workers: 'Live',
    events: '1 started',
    mailing: 'Add the recipients',
    roster: 'Choose a roster',
    'profiles/work': 'Entries',
  };
  for (const [path, text] of Object.entries(pages)) {
    await page.goto(`${url}/#/${path}`);
    await sees(page.getByRole('main'), text);
    if (path === 'profiles/work') await press(page, /^weekend/);
    await expectAccessible(page);
  }
  if (look !== 'light') await press(page, 'Menu');
  await press(page, 'Log out');
  await page.getByLabel('Password').waitFor();
  await expectAccessible(page);
});

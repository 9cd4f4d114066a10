import { buffer } from 'node:stream/consumers';
import { expect } from 'vitest';
import { HELLO, OWNER, people, test } from './mail-fixtures.js';

const shown = (suppressions) => suppressions.map(({ address, list, reason }) => [address, list, reason]);

test('an address is suppressed once for each list, in whatever case', async ({ openMail, clock }) => {
  const { suppressions } = (await openMail()).mail;
  expect(await suppressions.add('Ana@Bücher.example', { list: 'News', reason: 'asked by phone' })).toBe(true);
  expect(await suppressions.add('ana@xn--bcher-kva.example', { list: 'news' })).toBe(false);
  expect(await suppressions.add('ANA@BÜCHER.EXAMPLE')).toBe(true);
  const long = `${'a'.repeat(230)}@example.edu`;
  await suppressions.add(long);

  const [newest, ...rest] = await suppressions.list();
  expect(newest).toMatchObject({ address: long, createdAt: new Date(clock.now()) });
  expect(shown(rest)).toEqual([
    ['ANA@BÜCHER.EXAMPLE', null, null],
    ['Ana@Bücher.example', 'news', 'asked by phone'],
  ]);
  expect(await suppressions.list({ after: newest.id, limit: 1 })).toEqual([rest[0]]);
  expect(await suppressions.list({ address: 'ana@bücher.example', list: null })).toEqual([rest[0]]);
  expect(await suppressions.remove('ana@bücher.example', { list: 'other' })).toBe(false);
  expect(await suppressions.remove('ana@bücher.example')).toBe(true);
  expect(await suppressions.remove(long.toUpperCase())).toBe(true);
  expect(await suppressions.list()).toEqual([rest[1]]);

  await expect(suppressions.add('ana')).rejects.toThrow('"ana" is not an email address');
  await expect(suppressions.add(OWNER, { list: '' })).rejects.toThrow('Name a list');
  await expect(suppressions.add(OWNER, { lists: 'news' })).rejects.toThrow('lists');
});

test('a mail suppressed after it was enqueued is not sent, uses no allowance and fails nothing', async ({
  openMail,
  smtp,
  clock,
}) => {
  const { mail, offpeak } = await openMail({ profile: [{ maxPerHour: 3, maxPerSession: 3 }] });
  const job = await mail.enqueueMailing({ ...HELLO, recipients: people(8) }, { notify: OWNER });
  for (const address of people(4)) await mail.suppressions.add(address.toUpperCase(), { reason: 'left' });

  expect(await mail.runCycle()).toMatchObject({ started: 3, succeeded: 3 });
  expect(smtp.recipients.toSorted()).toEqual(people(7).slice(4));
  await mail.suppressions.add('p8@example.edu', { reason: 'no such mailbox' });
  clock.advance({ hours: 2 });
  await mail.runCycle();

  expect((await offpeak.jobs.get(job.id)).state).toBe('succeeded');
  expect((await offpeak.jobs.tasks(job.id))[0]).toMatchObject({
    attempts: 0,
    message: 'Suppressed, so not sent: left',
  });
  const [notice] = await smtp.read(OWNER);
  expect(smtp.received).toHaveLength(4);
  expect(notice.subject).toBe('Finished: Hello (3 of 8 succeeded, 5 suppressed)');
  expect(notice.text).toContain('5 mails suppressed, and not sent. By reason:\n  4: left\n  1: no such mailbox\n');
  expect(notice.text).toContain('- p8@example.edu: no such mailbox');
});

test('suppressed mails take no turn of a spread profile', async ({ openMail, smtp }) => {
  const { mail } = await openMail({ profile: [{ maxPerHour: 60, spread: true }] });
  await mail.enqueueMailing({ ...HELLO, recipients: people(6) });
  for (const address of people(3)) await mail.suppressions.add(address);
  await mail.runCycle();
  expect(smtp.recipients[0]).toBe('p4@example.edu');
});

test('a job of one suppressed mail ends', async ({ openMail, smtp }) => {
  const { mail, offpeak } = await openMail();
  await mail.suppressions.add(OWNER);
  const { id } = await mail.enqueue([{ ...HELLO, to: OWNER }]);
  await mail.runCycle();
  expect([(await offpeak.jobs.get(id)).state, smtp.recipients]).toEqual(['succeeded', []]);
});

test('what is exported is imported again, and bad lines are reported', async ({ openMail }) => {
  const { suppressions } = (await openMail()).mail;
  const lines = ['Email Address,List,Reason', '+ana@example.edu,News,=1+1', 'nobody,,', 'li@example.edu,no list,'];
  const file = Buffer.from([...lines, ...people(1200).map((address) => `${address},,`), 'P1@example.edu,,'].join('\n'));
  expect(await suppressions.import(file, { reason: 'old system' })).toEqual({
    added: 1201,
    existing: 1,
    skippedCount: 2,
    skipped: [
      { line: 3, address: 'nobody', reason: '"nobody" is not an email address.' },
      { line: 4, address: 'li@example.edu', reason: '"no list" is not the name of a list.' },
    ],
  });
  expect(await suppressions.import(await buffer(suppressions.export()))).toMatchObject({ added: 0, existing: 1201 });

  const [before] = await suppressions.list({ list: 'news' });
  const exported = await buffer(suppressions.export({ list: 'news' }));
  expect(String(exported)).not.toMatch(/^\+|,=/m);
  await suppressions.remove(before.address, { list: 'news' });
  await suppressions.import(exported);
  expect(await suppressions.list({ list: 'news' })).toEqual([{ ...before, id: expect.any(Number) }]);
});

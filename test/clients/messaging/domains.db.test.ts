import { expect } from 'vitest';
import { HELLO, OWNER, test } from './mail-fixtures.js';

const to = (...names) => names.map((name) => `${name}@${name[0]}.example`);

test('a mailing keeps the order of its file, less the domains that are at their limit', async ({
  openMail,
  smtp,
  clock,
}) => {
  const { mail } = await openMail({ concurrency: 1, profile: [{ groups: { 'b.example': { maxPerHour: 1 } } }] });
  await mail.enqueueMailing({ recipients: [...to('c1', 'b1', 'a1'), 'b2@B.Example', ...to('c2', 'a2')], ...HELLO });
  expect((await mail.runCycle()).stoppedBy).toBe('group-limit');
  expect(smtp.recipients).toEqual(to('c1', 'b1', 'a1', 'c2', 'a2'));
  clock.advance({ hours: 1 });
  expect(await mail.runCycle()).toMatchObject({ succeeded: 1, stoppedBy: 'empty' });
});

test("a completion email counts against its domain's limit", async ({ openMail, smtp, clock }) => {
  const { mail } = await openMail({ profile: [{ perGroup: { maxPerHour: 1 } }] });
  await mail.enqueue([{ ...HELLO, to: 'ana@example.edu' }], { notify: OWNER });
  await mail.runCycle();
  expect(smtp.recipients).toEqual(['ana@example.edu']);
  clock.advance({ hours: 1 });
  await mail.runCycle();
  expect(smtp.recipients).toEqual(['ana@example.edu', OWNER]);
});

test('a single message and a test mail use the reserve, also behind a mailing to their domain', async ({
  openMail,
  smtp,
  clock,
}) => {
  const profile = [{ maxPerDay: 4, reservePercent: 50, perGroup: { maxPerHour: 1 } }];
  const { mail } = await openMail({ profile, concurrency: 1 });
  const mailing = { recipients: to('a1', 'a2', 'b1', 'a3'), ...HELLO };
  await mail.enqueueMailing(mailing, { priority: 1 });
  await mail.enqueue([{ ...HELLO, to: 'a9@a.example' }]);
  await mail.enqueueTest(mailing, 'c1@c.example');
  await mail.runCycle();
  clock.advance({ hours: 1 });
  await mail.runCycle();
  expect(smtp.recipients).toEqual(to('c1', 'a1', 'a9'));
});

test('mail that waits at the limit of its domain is still untried, so one refusal does not stand', async ({
  openMail,
  smtp,
  clock,
}) => {
  const { mail, offpeak } = await openMail({ profile: [{ groups: { 'a.example': { maxPerDay: 0 } } }] });
  smtp.script.recipient = () => '550 Rejected';
  const { id } = await mail.enqueueMailing({ recipients: to('a1', 'b1'), ...HELLO });
  for (let cycle = 0; cycle < 3; cycle++, clock.advance({ hours: 1 })) await mail.runCycle();
  expect((await offpeak.jobs.get(id)).counts).toMatchObject({ pending: 2 });
});

// smtp-sender.test.ts has every reply at every stage. These follow each kind of fault through the queue.
import { expect, onTestFinished } from 'vitest';
import { startSmtpServer } from '../../support/smtp-server.js';
import { HELLO, people, test } from './mail-fixtures.js';

const LOGIN = { user: 'registry', pass: 'made-up-password' };
const [P1, P2, P3] = people(3);
const MAILING = { recipients: [P1, P2, P3], ...HELLO };
const onlyFor = (who, answer) => (address) => (address === who ? answer : undefined);

test('a deferred recipient is tried as often as is set, and holds up nobody', async ({ openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail({ maxAttempts: 3 });
  smtp.script.recipient = (address) => (address === P3 ? undefined : '450 4.2.0 Greylisted');
  const job = await mail.enqueueMailing(MAILING);
  expect(await mail.runCycle()).toMatchObject({ succeeded: 1, retrying: 2 });
  clock.advance({ minutes: 1 });
  expect(await mail.runCycle()).toMatchObject({ retrying: 2 });
  smtp.script.recipient = onlyFor(P1, '450 4.2.0 Greylisted');
  clock.advance({ minutes: 30 });
  await mail.runCycle();
  expect(smtp.recipients).toEqual([P3, P2]);
  expect(await offpeak.jobs.tasks(job.id, { states: ['failed'] })).toMatchObject([
    { data: { to: P1 }, attempts: 3, message: 'The mail server deferred the recipient: 450 4.2.0 Greylisted' },
  ]);
});

test.for([
  ['connect', '421 4.3.2 Busy'],
  ['login', `535 5.7.8 ${LOGIN.pass} has expired`],
  ['login', '454 4.7.0 Try later'],
  ['sender', '550 5.7.1 Not you'],
  ['recipient', '550 5.4.5 Daily sending quota exceeded'],
  ['body', '554 Sending rate exceeded'],
  ['closed', 'ECONNREFUSED'],
])('an outage at %s (%s) fails nobody, and mail resumes by itself', async ([stage, reply], { openMail, clock }) => {
  const smtp = await startSmtpServer({ login: LOGIN, script: { [stage]: () => reply } });
  onTestFinished(() => smtp.close());
  if (stage === 'closed') await smtp.close();
  const { mail, offpeak } = await openMail({ smtp: smtp.url, maxAttempts: 1 });
  const job = await mail.enqueueMailing(MAILING);
  const reason = expect.stringContaining(reply.replace(LOGIN.pass, '***'));

  const waits = [];
  for (const started of [3, 1, 1]) {
    const cycle = await mail.runCycle();
    expect(cycle).toMatchObject({ started, failed: 0, stoppedBy: 'outage', reason });
    waits.push((cycle.nextRunAt - clock.now()) / 1000);
    clock.set(cycle.nextRunAt);
  }
  expect(waits).toEqual([30, 60, 120]);
  const [status, tasks] = [await offpeak.status(), await offpeak.jobs.tasks(job.id)];
  expect(status.taskTypes).toMatchObject([{ outage: { reason } }]);
  expect(JSON.stringify([status, tasks, await offpeak.events.list()])).not.toContain(LOGIN.pass);

  smtp.script = {};
  await (stage === 'closed' && smtp.start());
  expect(await mail.runCycle()).toMatchObject({ succeeded: 3, stoppedBy: 'empty' });
  expect(smtp.recipients.toSorted()).toEqual([P1, P2, P3]);
});

test('a mail with no reply after its body is sent again only when someone asks', async ({ openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail();
  smtp.script.body = ({ to }) => onlyFor(P2, 'drop')(to[0]);
  const job = await mail.enqueueMailing(MAILING);
  expect(await mail.runCycle()).toMatchObject({ succeeded: 2, uncertain: 1 });
  smtp.script = {};
  clock.advance({ days: 1 });
  await offpeak.jobs.retry(job.id);
  await mail.runCycle();
  expect(smtp.recipients.toSorted()).toEqual([P1, P2, P3]);

  await offpeak.jobs.retry(job.id, { states: ['uncertain'] });
  await mail.runCycle();
  const [first, second] = await smtp.read(P2);
  expect(second.messageId).toBe(first.messageId);
  expect((await offpeak.jobs.get(job.id)).state).toBe('succeeded');
});

test('cancelling a job stops a mail that is waiting on the server', async ({ openMail, smtp }) => {
  const { mail, offpeak } = await openMail({ concurrency: 1 });
  const job = await mail.enqueueMailing(MAILING);
  smtp.script.recipient = () => offpeak.jobs.cancel(job.id).then(() => 'hang');
  await mail.runCycle();
  expect(await offpeak.jobs.get(job.id)).toMatchObject({ state: 'cancelled', counts: { cancelled: 3, uncertain: 0 } });
  expect(smtp.received).toEqual([]);
});

test('a recipient who always draws an outage does not stop the others for ever', async ({ openMail, smtp, clock }) => {
  const { mail } = await openMail({ concurrency: 1 });
  smtp.script.recipient = onlyFor(P1, '421 4.7.1 Not for this one');
  await mail.enqueueMailing(MAILING);
  for (let minute = 0; minute < 10; minute++) {
    await mail.runCycle();
    clock.advance({ minutes: 1 });
  }
  expect(smtp.recipients).toEqual([P2, P3]);
});

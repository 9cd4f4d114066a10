import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { complaint, dsn, prose, UNKNOWN } from './made-up-bounces.js';
import { countRows, HELLO, people, test as base } from './mail-fixtures.js';

const [P1, P2] = people(2);

const test = base.extend({
  /** Has sent a mailing to two people, with tags. */
  sent: async ({ openMail, smtp }, use) => {
    const { mail, offpeak } = await openMail({ bounceAddress: 'bounces+{tag}@example.edu' });
    const job = await mail.enqueueMailing({ recipients: [P1, P2], ...HELLO });
    await mail.runCycle();
    const to = (address) => smtp.received.find((received) => received.to.includes(address));
    await use({
      mail,
      offpeak,
      job,
      copyFor: (address) => String(to(address).raw),
      headFor: (address) => `From: MAILER-DAEMON@example.org\nTo: ${to(address).from}`,
      read: async (text, options) => (await mail.bounces.read(Buffer.from(text), options))[0].recipients,
      suppressed: async () => (await mail.suppressions.list()).map(({ address, reason }) => `${address} ${reason}`),
    });
  },
});

test('a dead address is suppressed once, and its task shows what came back', async ({ sent, smtp }) => {
  const { mail, offpeak, job, read, suppressed, copyFor } = sent;
  const bounce = dsn(P1.toUpperCase(), { original: copyFor(P1) });
  const found = [{ address: P1, kind: 'hard', status: '5.1.1', reason: UNKNOWN, taskId: expect.any(Number) }];
  expect(await read(bounce, { dryRun: true })).toEqual(found);
  expect(await countRows(offpeak, 'offpeak_bounces', 'offpeak_suppressions')).toEqual([0, 0]);

  expect(await Promise.all([read(bounce), read(bounce)])).toEqual([found, found]);
  expect(await suppressed()).toEqual([`${P1} hard bounce`]);
  const tasks = await offpeak.jobs.tasks(job.id);
  expect(tasks[0].message).toMatch(/^250 .* Came back as a hard bounce: 550 5.1.1 No such user here$/);
  await mail.enqueueMailing({ recipients: [P1, P2], ...HELLO });
  await mail.runCycle();
  expect(smtp.recipients.toSorted()).toEqual([P1, P2, P2]);
  expect(await mail.find(P1)).toMatchObject([
    { suppressed: true, reply: expect.stringContaining('hard bounce'), bounces: [] },
    { suppressed: false, reply: expect.not.stringContaining('bounce'), bounces: [{ kind: 'hard', reason: UNKNOWN }] },
  ]);

  await mail.suppressions.remove(P1);
  await read(bounce);
  expect(await suppressed()).toEqual([]);
  expect(await offpeak.jobs.tasks(job.id)).toEqual(tasks);
});

test('a complaint suppresses, also when it hides the address', async ({ sent: { read, suppressed, copyFor } }) => {
  await read(complaint(P1, { original: copyFor(P1) }));
  await read(complaint('redacted@example.edu', { original: copyFor(P2) }));
  expect(await suppressed()).toEqual([`${P2} complaint`, `${P1} complaint`]);
});

test('a full mailbox, a delay, a block and an automatic reply suppress nobody', async ({ sent }) => {
  const [original, head] = [sent.copyFor(P1), sent.headFor(P1)];
  await sent.read(dsn(P1, { original, action: 'delayed', reply: '451 Later' }));
  await sent.read(dsn(P1, { original, reply: '552 5.2.2 Mailbox full' }));
  await sent.read(dsn(P1, { original, reply: '550 5.7.26 DMARC failed' }));
  await sent.read(prose(`${P1} no longer exists.`, { original, head: `${head}\nSubject: Out of office` }));
  expect(await sent.suppressed()).toEqual([]);
  expect((await sent.mail.find(P1))[0].bounces.map(({ status }) => status)).toEqual(['5.0.0', '5.2.2', '5.7.26']);
});

test('a bounce that matches no mail that was sent has no effect', async ({ sent }) => {
  const { mail, offpeak, read, copyFor, headFor } = sent;
  const waiting = await mail.enqueue([{ to: 'waiting@example.edu', ...HELLO }]);
  const [{ id }] = await offpeak.jobs.tasks(waiting.id);
  for (const bounce of [
    dsn(P1),
    dsn(P2, { original: copyFor(P1) }),
    complaint(P2, { original: copyFor(P1) }),
    dsn(P1, { head: headFor(P1).replace(/\.[0-9a-f]{16}@/, '.0123456789abcdef@') }),
    dsn('waiting@example.edu', { original: `Message-ID: <${id}.${await offpeak.installationId()}@example.edu>\n` }),
  ]) {
    expect(await read(bounce)).toMatchObject([{ taskId: null }]);
  }
  expect(await countRows(offpeak, 'offpeak_bounces', 'offpeak_suppressions')).toEqual([0, 0]);
});

test('a tag finds a forwarded mail with nothing else to go by', async ({ sent: { read, suppressed, headFor } }) => {
  expect(headFor(P1)).toMatch(/To: bounces\+op\d+\.[0-9a-f]{16}@example.edu$/);
  expect(await read(dsn('elsewhere@example.org', { head: headFor(P1).toUpperCase() }))).toMatchObject([
    { address: P1 },
  ]);
  expect(await suppressed()).toEqual([`${P1} hard bounce`]);
});

test("where the Message-ID was replaced, the id in the server's reply matches", async ({ sent }) => {
  const id = '0100018f2a7c-4be1-000000';
  await sent.offpeak.sql().execute('UPDATE {tasks} SET message = ? WHERE seq = 1', [`250 Ok ${id}`]);
  await sent.read(dsn(P2, { original: `Message-ID: <${id}@provider.example>\n` }));
  await sent.read(dsn(P1, { original: `Message-ID: <${id}@provider.example>\n` }));
  expect(await sent.suppressed()).toEqual([`${P1} hard bounce`]);
});

test('in a Maildir, an oversized or malformed mail is reported and stops no other', async ({ sent, directory }) => {
  const [first, second] = [P1, P2].map((address) => dsn(address, { original: sent.copyFor(address) }));
  for (const box of ['cur', 'new', 'tmp']) await mkdir(join(directory, box));
  await writeFile(join(directory, 'cur/1'), first + 'x'.repeat(33 * 2 ** 20));
  await writeFile(join(directory, 'cur/2'), Buffer.from([0, 255, 254, 10, 10, 1]));
  await writeFile(join(directory, 'tmp/3'), first);
  await writeFile(join(directory, 'new/4'), second + 'x'.repeat(2 ** 20));
  expect(await sent.mail.bounces.read(directory)).toMatchObject([
    { error: expect.stringContaining('too large') },
    { error: expect.stringContaining('malformed') },
    { file: join(directory, 'new/4'), recipients: [{ address: P2 }] },
  ]);
  expect(await sent.suppressed()).toEqual([`${P2} hard bounce`]);
});

test('an mbox is read mail by mail, however its stream is cut', async ({ sent }) => {
  const envelope = 'From MAILER-DAEMON  Mon Jan  4 12:00:00 2027\n';
  const mbox = [P1, P2].map((address) => envelope + dsn(address, { original: sent.copyFor(address) })).join('\n');
  async function* pieces() {
    for (let at = 0; at < mbox.length; at += 7) yield Buffer.from(mbox.slice(at, at + 7));
  }
  expect((await sent.mail.bounces.read(pieces())).map(({ file }) => file)).toEqual(['-', '-#2']);
  expect(await sent.suppressed()).toHaveLength(2);
});

test('a plain bounceAddress is the envelope sender, and leaves From alone', async ({ openMail, smtp }) => {
  const { mail } = await openMail({ bounceAddress: 'bounces@example.edu' });
  await mail.enqueue([{ to: P1, from: 'dean@example.edu', ...HELLO }]);
  await mail.runCycle();
  expect(smtp.received[0].from).toBe('bounces@example.edu');
  expect(String(smtp.received[0].raw)).toMatch(/^From: dean@example.edu/m);
});

test('a wrong setting is refused, without its password', () => {
  expect(() => new MessageQueue({ bounceAddress: 'bounces' })).toThrow('not an email address');
  expect(() => new MessageQueue({ bounceAddress: 'b+{id}@example.edu' })).toThrow('{tag}');
  expect(() => new MessageQueue({ bounceMailbox: 'pop3://b:hunter2@127.0.0.1' })).toThrow(/^(?!.*hunter2).*imaps:/);
});

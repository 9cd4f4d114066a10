import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBounce } from '../../../clients/messaging/bounces/parse-bounce.js';
import { complaint, dsn, prose } from './made-up-bounces.js';

const ANA = 'ana@example.org';
const read = async (mail) =>
  (await parseBounce(Buffer.from(mail))).recipients.map(({ addresses, kind }) => `${addresses[0]} ${kind}`);

test.for([
  ['hard', { reply: '550 5.1.1 <ana@example.org>: no mailbox by that name' }],
  ['hard', { reply: '550 Empfänger unbekannt' }],
  ['hard', { reply: '550 Requested action not taken: mailbox unavailable' }],
  ['hard', { reply: 'Host not found', status: '5.4.4' }],
  ['hard', { reply: '', status: '5.1.1' }],
  ['hard', { reply: 'The domain example.org has a null MX', status: '4.0.0' }],
  ['soft', { reply: '552 5.2.2 Mailbox full' }],
  ['soft', { reply: '550 5.1.1 Your IP address is on a blacklist', status: '5.1.1' }],
  ['soft', { reply: '550 5.1.8 Sender address rejected: domain not found' }],
  ['soft', { reply: '550 5.7.1 Mailbox unavailable' }],
  ['soft', { reply: '450 4.1.1 User unknown', status: '4.1.1' }],
  ['soft', { reply: 'Host not found, try again', status: '5.4.4' }],
  ['soft', { action: 'delayed' }],
  ['soft', { reply: '' }],
])('a delivery report is %s: %j', async ([kind, fields]) => {
  expect(await read(dsn(ANA, fields))).toEqual([`${ANA} ${kind}`]);
  expect(await read(dsn(ANA, fields).replaceAll('\n', '\r\n'))).toEqual([`${ANA} ${kind}`]);
});

test.for([
  ['hard', `We gave up on:\n\n  ${ANA}\n    host mx.example.org [192.0.2.1] said:\n    550 no such user`],
  ['hard', `Unknown user: ${ANA}`],
  ['hard', `It failed because of\n\n550 5.1.1 user unknown\n\nThis affects:\n  ${ANA}`],
  ['soft', `<${ANA}>:\nThe mailbox is full.`],
  ['soft', `${ANA}\n  error after MAIL FROM:<registry@example.edu>: 550 no such domain`],
  ['soft', `This is a warning only.\n${ANA}\n  Host not found`],
  ['soft', `${ANA}\n  The account does not exist, or you lack permission to write to it.`],
  ['soft', `${ANA} could not be reached.`],
])('a bounce in prose is %s: %j', async ([kind, text]) => {
  expect(await read(prose(text))).toEqual([`${ANA} ${kind}`]);
});

test('each recipient is judged by the words that follow it', async () => {
  const text = `Write to postmaster@example.org for help.\n<${ANA}>:\n552 Mailbox full\n<ben@example.org>:\n550 User unknown`;
  expect(await read(prose(text))).toEqual([`${ANA} soft`, 'ben@example.org hard']);
});

test.for([
  ['a receipt', dsn(ANA, { action: 'delivered', status: '2.0.0', reply: '250 Ok' })],
  ['a report of a failed signature', complaint(ANA, { type: 'auth-failure' })],
  ['a complaint taken back', complaint(ANA, { type: 'not-spam' })],
  ['an answer', prose(`${ANA} does not exist any more.`, { head: 'From: ben@example.org\nSubject: Re: Hello' })],
  [
    'an automatic reply',
    prose(`The address ${ANA} no longer exists.`, {
      head: 'From: postmaster@example.org\nSubject: Automatic reply: Hi',
    }),
  ],
])('%s reports nobody', async ([, mail]) => {
  expect(await read(mail)).toEqual([]);
});

test("reads a complaint, and Amazon SES's events", async () => {
  expect(await read(complaint(ANA))).toEqual([`${ANA} complaint`]);
  const bounce = { bounceType: 'Permanent', bouncedRecipients: [{ emailAddress: ANA, status: '5.1.1' }] };
  expect(await read(JSON.stringify({ Message: JSON.stringify({ mail: {}, bounce }) }))).toEqual([`${ANA} hard`]);
});

test('a full mailbox is never called dead, wherever its bounce is cut off', async () => {
  const mail = dsn(ANA, { reply: '552 5.2.2 Mailbox full', status: '5.2.2' });
  const property = fc.asyncProperty(fc.integer({ min: 10, max: mail.length }), async (length) => {
    expect(await read(mail.slice(0, length))).not.toContain(`${ANA} hard`);
  });
  await fc.assert(property, { seed: 1 });
});

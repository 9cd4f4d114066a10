import { expect, test } from 'vitest';
import { readReply } from '../../../clients/messaging/smtp/read-reply.js';

// Made up, after the kinds of reply that servers give.
const REPLIES = {
  address: ['550 5.1.1 Nie ma', '550 <blocked@example.edu>... User unknown', 'Empfänger ist unbekannt'],
  mailbox: ['552 5.2.2 Voll', '550 User is over quota', '550 5.2.1 This mailbox is disabled'],
  size: ['552 5.3.4 Zu groß'],
  content: ['554 5.7.1 Looks like spam', '550 Blacklisted link in the body'],
  greylisting: ['450 4.2.0 Greylisted for 300 seconds'],
  connections: ['432 4.3.2 Zu viele', '421 4.7.0 Error: too many connections from 192.0.2.1'],
  quota: ['550 Account has exceeded sending quota', '550 Your mailbox has reached its daily email limit'],
  account: [
    '550 Outgoing mail from "example.edu" has been suspended',
    '550 5.1.8 Bad outbound sender',
    '554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException',
  ],
  sender: [
    '554 5.7.1 <ana@example.org>: Relay access denied',
    '550 5.7.26 <ana@example.org>: Recipient address rejected: nein',
    '550-Verification failed 550-No such user 550 Sender verify failed',
    '550 Your host has no reverse DNS',
  ],
  unknown: [
    '550 5.7.1 Zugang gesperrt',
    '550 See https://example.org/spf/user-unknown',
    '553 example.edu does not exist',
    '',
  ],
};

test.each(Object.entries(REPLIES).flatMap(([about, replies]) => replies.map((reply) => [about, reply])))(
  'about %s: %s',
  (about, reply) => expect(readReply(reply).about).toBe(about),
);

test('an IP address is not taken for a status', () => {
  expect(readReply('550 [10.5.1.1] and 5.1.1.9 are not welcome')).toMatchObject({ code: 550, status: undefined });
});

test('the gist leaves out what differs from one recipient to the next', () => {
  const gistOf = (reply) => readReply(reply).gist;
  const gist = gistOf('550 5.7.1 <a@example.edu> Zugang gesperrt [192.0.2.1] mx1.example.edu id=4f2a');
  expect(gistOf('550-5.7.1 <b@example.org> Zugang\r\n550 5.7.1 gesperrt [192.0.2.7] in.example.org XqPzRt')).toBe(gist);
  expect(gistOf('550 5.7.1 Zugang verweigert')).not.toBe(gist);
});

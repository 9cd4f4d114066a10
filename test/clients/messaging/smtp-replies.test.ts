import { expect, test } from 'vitest';
import { judgeFailure } from '../../../clients/messaging/smtp/smtp-replies.js';

const judge = (command, response) =>
  judgeFailure({ message: response, response, responseCode: parseInt(response), command }, 'unsent');

const OUTAGES = [
  '421 4.3.2 Shutting down',
  '454 4.7.0 Temporary authentication failure',
  '530 5.7.0 Log in first',
  '550 5.4.5 Daily user sending limit exceeded',
  '550 5.4.5 Come back tomorrow',
  '554 Maximum sending rate exceeded',
  '550 Rate exceeded',
  '550 Domain example.edu has exceeded the max emails per hour (200/200 (100%)) allowed',
  '451 4.7.1 Ratelimit reached',
  '554 5.2.0 SubmissionQuotaExceededException',
  '450 4.7.1 <ana@example.edu>: Recipient address rejected: sender quota exceeded',
  '452 Too many messages in this session',
  '550 Quota exceeded',
  '550 Account has exceeded its hourly quota',
  '553 5.7.1 <registry@example.edu>: Sender address rejected: not owned by user',
  '554 5.2.252 SendAsDenied',
];
const PERMANENT = [
  '550 5.1.1 No such user',
  '550 5.1.1 <rate-limit@example.edu> is unknown',
  '550 <throttle@example.edu>: unknown',
  '552 5.2.2 Mailbox quota exceeded',
  '552 Quota exceeded',
  '550 User is over quota',
  '550 Recipient quota exceeded',
  '550 Quota exceeded (mailbox for user is full)',
  '550 5.2.121 The recipient has had too many messages per hour',
  '552 5.3.4 Message exceeds the outgoing size limit',
  '554 5.7.1 This looks like spam',
];
const RETRIED = [
  '450 4.2.0 Greylisted',
  '451 4.3.0 Local error',
  '503 5.5.1 Bad sequence of commands',
  '452 4.2.2 The account that you tried to reach is over quota',
  '450 4.2.1 This user is receiving mail too quickly, rate limited',
];

for (const command of ['RCPT TO', 'DATA']) {
  for (const [kind, replies] of Object.entries({ outage: OUTAGES, permanent: PERMANENT, retry: RETRIED })) {
    test.each(replies)(`${kind} at ${command}: %s`, (reply) => {
      expect(judge(command, reply)).toMatchObject({ kind, reason: expect.stringContaining(reply) });
    });
  }
}

test.each([...PERMANENT, ...RETRIED])('no recipient is blamed before one is named: %s', (reply) => {
  for (const command of ['CONN', 'EHLO', 'STARTTLS', 'MAIL FROM']) expect(judge(command, reply).kind).toBe('outage');
});

test('an answer to the body that is neither yes nor no leaves it uncertain', () => {
  const failure = { message: 'Message failed', command: 'DATA', response: '354 Go on', responseCode: 354 };
  expect(judgeFailure(failure, 'sent').kind).toBe('uncertain');
});

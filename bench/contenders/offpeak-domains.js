import { writeFile } from 'node:fs/promises';
import { MessageQueue } from '../../dist/clients/messaging/index.js';
import { connect } from '../../dist/core/index.js';
import { FROM } from './mailing.js';
import { drainQueue, LIMITED } from './offpeak-queue.js';
import { collectAsTheCommandDoes, expectCount, runNamedStep, secondsFor } from './steps.js';

async function openMail({ url, smtp }) {
  const profile = [{ ...LIMITED, perGroup: { maxPerHour: 1_000_000 } }];
  const mail = new MessageQueue({ smtp: smtp && { url: smtp, maxMessages: Infinity }, from: FROM, profile });
  return { mail, offpeak: await connect({ database: url, timeZone: 'UTC', queues: [mail] }) };
}

function* lines({ messages, domains }) {
  yield 'email\n';
  for (let n = 0; n < messages; n++) yield `student${n}@school${n % domains}.example\n`;
}

await runNamedStep({
  write: (input) => writeFile(input.file, [...lines(input)].join('')),

  async enqueue(input) {
    const { offpeak, mail } = await openMail(input);
    const mailing = { recipients: input.file, subject: 'Registration', text: 'Made up for a benchmark.' };
    const seconds = await secondsFor(async () => {
      expectCount('tasks', (await mail.enqueueMailing(mailing)).counts.total, input.messages);
    });
    await offpeak.close();
    return { seconds };
  },

  async send(input) {
    if (input.asCommand) collectAsTheCommandDoes();
    const { offpeak, mail } = await openMail(input);
    await mail.setProfile([{ ...(await mail.getProfile())[0], maxPerHour: input.before + input.sent }]);
    const seconds = await secondsFor(() => drainQueue(mail, input.sent));
    await offpeak.close();
    return { seconds };
  },
});

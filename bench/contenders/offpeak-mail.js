import { MessageQueue } from '../../dist/clients/messaging/index.js';
import { connect } from '../../dist/core/index.js';
import { FROM, mailing } from './mailing.js';
import { drainQueue, LIMITED } from './offpeak-queue.js';
import { runNamedStep, secondsFor } from './steps.js';

async function openMail({ url, smtp, connections, concurrency = connections }) {
  // The connections are set as the bare pool's are. More `concurrency` than that lets more mails share a commit.
  const pool = { url: smtp, maxConnections: connections, maxMessages: Infinity };
  const mail = new MessageQueue({ smtp: pool, from: FROM, concurrency });
  return { mail, offpeak: await connect({ database: url, timeZone: 'UTC', queues: [mail] }) };
}

await runNamedStep({
  async enqueue(input) {
    const { offpeak, mail } = await openMail(input);
    await mail.setProfile([LIMITED]);
    await mail.enqueue(mailing(input.messages));
    await offpeak.close();
  },

  async suppress(input) {
    const { offpeak, mail } = await openMail(input);
    // They sort among the recipients, so that the lookups are spread over the index. Half are for a list.
    const line = (_, n) => `student${n % input.messages}.${n}@example.edu,${n % 2 ? 'news' : ''},unsubscribed`;
    const lines = Array.from({ length: input.suppressions }, line);
    const { added } = await mail.suppressions.import(Buffer.from(`email,list,reason\n${lines.join('\n')}`));
    if (added !== input.suppressions) throw new Error(`Only ${added} suppressions were added.`);
    await offpeak.close();
  },

  async send(input) {
    const { offpeak, mail } = await openMail(input);
    // Offpeak loads nodemailer when it first sends. The bare pool loads it before its clock starts.
    await import('nodemailer');
    const seconds = await secondsFor(() => drainQueue(mail, input.messages));
    await offpeak.close();
    return { seconds };
  },
});

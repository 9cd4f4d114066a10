import type { Command } from 'commander';
import type { FoundMail, ShownMail } from '../../../clients/messaging/index.js';
import { withInstallation } from '../../installation/installation.js';
import { dateTime, facts, number, oneLine } from '../../terminal/format.js';
import { integer } from '../../terminal/option-values.js';
import { print, type Text } from '../../terminal/output.js';

const BOUNCES = { hard: 'Hard bounce', soft: 'Soft bounce', complaint: 'Complaint' };

export function registerFind(parent: Command): void {
  parent
    .command('find')
    .description('list the mails to an address, newest first, and what became of each')
    .argument('<address>')
    .option('--limit <n>', 'how many, up to 1,000', integer, 50)
    .option('--before <task>', 'go on from where the last page ended', integer)
    .action((address: string, filter: { limit: number; before?: number }) =>
      withInstallation(async ({ offpeak, mail }) => {
        const mails = await mail.find(address, filter);
        const suppressions = await mail.suppressions.list({ address });
        print(mails, [
          suppressions.map(
            ({ list, reason }) =>
              `Suppressed for ${list ? `the list ${list}` : 'all mail'}: ${reason ?? 'no reason given'}`,
          ),
          mails.map((found) => [describe(found, offpeak.timeZone), '']),
          mails.length > 0 ? 'To read one: offpeak mail show TASK' : `No job that is kept has mail to ${address}.`,
          mails.length === filter.limit && `For older ones add --before ${mails.at(-1)?.taskId}.`,
        ]);
      }),
    );

  parent
    .command('show')
    .description('print one mail as its recipient reads it')
    .argument('<task>', 'its task, as "mail find" lists it', integer)
    .action((taskId: number) =>
      withInstallation(async ({ offpeak, mail }) => {
        const shown = await mail.show(taskId);
        print(shown, [describe(shown, offpeak.timeZone), '', letter(shown)]);
      }),
    );
}

function describe(mail: FoundMail, timeZone: string): Text {
  const { taskId, jobId, subject, state, suppressed, reply, bounces, createdAt, endedAt } = mail;
  const outcome = suppressed ? 'suppressed' : state === 'succeeded' ? 'taken by the mail server' : state;
  return [
    `Task ${taskId} of job ${jobId}: ${oneLine(subject)}`,
    facts({
      Enqueued: dateTime(createdAt, timeZone),
      State: endedAt ? `${outcome}, ${dateTime(endedAt, timeZone)}` : outcome,
      Reply: reply && oneLine(reply),
      ...Object.fromEntries(bounces.map(({ kind, reason }) => [BOUNCES[kind], reason])),
    }),
  ];
}

function letter({ headers, subject, attachments, text }: ShownMail): Text {
  return [
    headers.map(({ name, value }) => `${name}: ${value}`),
    `Subject: ${subject}`,
    attachments.map(({ filename, bytes }) => `Attached: ${filename} (${number(bytes)} bytes)`),
    '',
    text ?? '',
  ];
}

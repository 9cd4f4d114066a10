import { basename } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Mailing, MailTemplate } from '../../clients/messaging/index.js';
import { senderOf } from '../../clients/messaging/senders.js';
import type { JobOptions, Offpeak } from '../../core/index.js';
import { parse } from '../../core/model/arguments.js';
import { clientOf } from '../../core/model/client.js';
import { plural } from '../../core/model/wording.js';
import { withInstallation, type Installation } from '../installation/installation.js';
import { jobOptionsOf, withEnqueueFlags, type EnqueueFlags } from '../terminal/enqueue-options.js';
import { UsageError } from '../terminal/exit.js';
import { describeForecast } from '../terminal/forecast-text.js';
import { facts, oneLine } from '../terminal/format.js';
import { integer, pairs, repeated } from '../terminal/option-values.js';
import { print, warn, type Text } from '../terminal/output.js';
import { printEnqueued } from '../terminal/print-enqueued.js';
import { readInput, readText } from '../terminal/read-input.js';
import { registerBounces } from './mail/bounces.js';
import { registerFind } from './mail/find.js';
import { listSkipped } from './mail/list-skipped.js';
import { registerSuppressions } from './mail/suppressions.js';

interface Flags extends EnqueueFlags {
  sender?: string;
  from?: string;
  list?: string;
  toFile?: string;
  to?: string[];
  cc?: string[];
  bcc?: string[];
  subject: string;
  text?: string;
  textFile?: string;
  htmlFile?: string;
  attach?: string[];
  replyTo?: string[];
  header?: Record<string, string[]>;
  column?: Record<string, string>;
  sheet?: string;
  encoding?: string;
  type?: string;
  pauseAfterFailures?: number;
  testTo?: string;
  dryRun?: boolean;
}

type TemplateFlags = Pick<
  Flags,
  'subject' | 'text' | 'textFile' | 'htmlFile' | 'attach' | 'replyTo' | 'header' | 'toFile'
>;

export function register(program: Command): void {
  const mail = program.command('mail').description('enqueue and find mail, read bounces, and manage who gets none');
  const send = mail
    .command('send')
    .description('enqueue mail, which cycles then send at the pace of the profile')
    .option('--to-file <file>', 'a CSV or .xlsx file with an email column; each line gets its own mail', once)
    .addOption(forOneMessage('--to <address>', 'send one message as written; may be repeated'))
    .addOption(forOneMessage('--cc <address>', 'with --to'))
    .addOption(forOneMessage('--bcc <address>', 'with --to'))
    .requiredOption('--subject <text>', 'with --to-file, this, the bodies and the headers may hold {{ column }}')
    .addOption(new Option('--text <text>', 'the body').conflicts('textFile'))
    .option('--text-file <file>', 'the body, or - for standard input', once)
    .option('--html-file <file>', 'the body as HTML', once)
    .option('--attach <file>', 'may be repeated', repeated)
    .option('--sender <name>', 'the account that sends it, if the config has several', once)
    .option('--from <address>', "in place of that sender's own address", once)
    .addOption(forFile('--list <name>', 'give each mail a link by which to leave this list').argParser(once))
    .option('--reply-to <address>', 'where answers go', repeated)
    .option('--header <"Name: value">', 'such as List-Unsubscribe; may be repeated', header)
    .addOption(forFile('--column <field=HEADER>', 'the column that holds the email or the name').argParser(column))
    .addOption(forFile('--sheet <name>', 'the sheet of a workbook'))
    .addOption(forFile('--encoding <name>', "the file's code page, such as windows-1256"))
    .addOption(forFile('--test-to <address>', "send only the first recipient's mail, to this address").argParser(once))
    .addOption(new Option('--dry-run', 'show what would be sent and when, and enqueue nothing').conflicts('testTo'))
    .option('--type <job-type>', 'whose limits and alerts apply')
    .option('--pause-after-failures <n>', 'pause the job when this many have failed', integer);

  withEnqueueFlags(send).action(async (flags: Flags) => {
    const { toFile } = flags;
    if (toFile === undefined && !flags.to)
      throw new UsageError('Say who gets the mail: --to-file FILE or --to ADDRESS.');
    const template = { ...(await readTemplate(flags)), from: flags.from };
    const withSender = (work: (installation: Installation) => Promise<void>): Promise<void> =>
      withInstallation(({ offpeak }) => work({ offpeak, mail: senderOf(offpeak, flags.sender) }));
    if (toFile === undefined) return withSender((installation) => sendMessage(installation, template, flags));
    const source =
      toFile === '-' ? { recipients: await readInput('-'), fileName: 'the input' } : { recipients: toFile };
    const { list, column: columns, sheet, encoding } = flags;
    const mailing = { ...template, ...source, list, columns, sheet, encoding };
    return withSender((installation) => sendMailing(installation, mailing, flags));
  });

  registerFind(mail);
  registerSuppressions(mail);
  registerBounces(mail);
}

function forOneMessage(flags: string, description: string): Option {
  return new Option(flags, description).argParser(repeated).conflicts('toFile');
}

function forFile(flags: string, description: string): Option {
  return new Option(flags, description).conflicts('to');
}

function header(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [name, value] =
    /^([^:]+):(.+)$/s
      .exec(text)
      ?.slice(1)
      .map((part) => part.trim()) ?? [];
  if (name && value !== undefined)
    return { ...earlier, [name]: [...(Object.hasOwn(earlier, name) ? earlier[name]! : []), value] };
  throw new InvalidArgumentError('Write "Name: value".');
}

/** For a flag whose second value would silently replace the first. */
function once(text: string, earlier?: string): string {
  if (earlier === undefined) return text;
  throw new InvalidArgumentError('Give this option only once.');
}

function column(text: string, earlier?: Record<string, string>): Record<string, string> {
  if (/^(email|name)=/.test(text)) return pairs(text, earlier);
  throw new InvalidArgumentError('Write email=HEADER or name=HEADER.');
}

export async function readTemplate(flags: TemplateFlags): Promise<MailTemplate> {
  const { subject, textFile, htmlFile, replyTo, header, attach = [] } = flags;
  const headers = header && mapValues(header, (values) => (values.length > 1 ? values : values[0]!));
  if ([flags.toFile, textFile, htmlFile, ...attach].filter((file) => file === '-').length > 1) {
    throw new UsageError('Only one file can come from standard input.');
  }
  const text = textFile === undefined ? flags.text : await readText(textFile);
  const html = htmlFile === undefined ? undefined : await readText(htmlFile);
  if ((text ?? html) === undefined) throw new UsageError('Give the body: --text, --text-file or --html-file.');
  if (!text?.trim() && !html?.trim() && attach.length === 0) throw new UsageError('The body is empty.');
  const attachments = [];
  for (const file of attach) attachments.push({ filename: basename(file), content: await readInput(file) });
  return { subject, text, html, replyTo, headers, attachments };
}

async function sendMessage(installation: Installation, template: MailTemplate, flags: Flags): Promise<void> {
  const { offpeak, mail } = installation;
  const message = { ...template, to: flags.to, cc: flags.cc, bcc: flags.bcc };
  if (flags.dryRun) {
    parse(mail.schema, message, 'The message is not valid', 'INVALID_DATA');
    const { attachments, ...shown } = message;
    const to = [flags.to, flags.cc, flags.bcc].flatMap((addresses) => addresses ?? []).join(', ');
    return print(shown, ['Dry run: nothing was enqueued.', describeMail({ ...shown, to }, { attachments })]);
  }
  await printEnqueued(offpeak, await mail.enqueue([message], optionsOf(flags, offpeak)));
  await warnIfNotReady(installation);
}

async function sendMailing(installation: Installation, mailing: Mailing, flags: Flags): Promise<void> {
  const { offpeak, mail } = installation;
  if (flags.dryRun) {
    const preview = await mail.previewMailing(mailing, optionsOf(flags, offpeak));
    if (preview.recipientCount === 0) process.exitCode = 1;
    return print(preview, [
      `Dry run: nothing was enqueued. The mail would go to ${plural(preview.recipientCount, 'recipient')}.`,
      `Columns: ${oneLine(preview.columns.join(', '))}`,
      listSkipped(preview),
      preview.forecast && describeForecast(preview.forecast, offpeak),
      preview.samples[0] && describeMail(preview.samples[0], mailing),
    ]);
  }
  if (flags.testTo !== undefined) {
    // The test must not use up the real mailing's key, or wait for its time.
    await printEnqueued(offpeak, await mail.enqueueTest(mailing, flags.testTo));
  } else {
    const job = await mail.enqueueMailing(mailing, optionsOf(flags, offpeak));
    await printEnqueued(offpeak, job, listSkipped(job));
  }
  await warnIfNotReady(installation);
}

function optionsOf(flags: Flags, offpeak: Offpeak): JobOptions {
  return { ...jobOptionsOf(flags, offpeak), type: flags.type, pauseAfterFailures: flags.pauseAfterFailures };
}

async function warnIfNotReady({ mail }: Installation): Promise<void> {
  const reason = await clientOf(mail).hooks.whyNotReady?.();
  if (reason) warn(`Warning: ${reason}`);
}

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

function describeMail(
  { to, subject, text, html, headers }: Pick<MailTemplate, 'subject' | 'text' | 'html' | 'headers'> & { to: string },
  { attachments = [] }: Pick<MailTemplate, 'attachments'>,
): Text {
  const attached = attachments.map(({ filename }) => filename).join(', ');
  const body = (text ?? html ?? '').trimEnd().replace(/^/gm, '  ');
  return [
    '',
    facts({
      To: to,
      Subject: subject,
      ...mapValues(headers ?? {}, (values) => [values].flat().join(', ')),
      Attached: attached,
    }),
    '',
    body,
  ];
}

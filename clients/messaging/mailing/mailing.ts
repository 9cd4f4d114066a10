import { type EnqueuedJob, type Forecast, OffpeakError, type Sql } from '../../../core/index.js';
import { textOf } from '../html-text.js';
import { type Content, type MailTemplate, parseTemplate } from '../message-schema.js';
import type { Account } from '../sender-options.js';
import { LINK_KEY, linkTo, requirePublicUrl, TEST_TOKEN, withListHeaders } from '../unsubscribe/list-headers.js';
import { isSkipped, type OpenRecipients, openRecipients, type RecipientSource } from './recipients.js';
import { ScreenedLines } from './screened-lines.js';
import { countSkipped, describeSkipped, readSkipped, type SkippedRecipient } from './skipped-recipients.js';
import { Template, type Values, type Wording } from './template.js';

/** A template and who gets it. */
export type Mailing = MailTemplate & RecipientSource;

interface Skipped {
  /** How many recipients get no mail, because their address is bad or repeated. */
  skippedCount: number;
  /** The first 1,000 of them. */
  skipped: SkippedRecipient[];
}

export type EnqueuedMailing = EnqueuedJob & Skipped;

export interface MailingPreview extends Skipped {
  columns: string[];
  /** How many would get the mail. */
  recipientCount: number;
  /** The mails of the first five, as they would be sent. */
  samples: (Omit<Wording, 'headers'> & { headers?: Record<string, string>; line: number; to: string; name?: string })[];
  /** When it would start and end. Only if the job's options were given. */
  forecast?: Omit<Forecast, 'jobId'>;
}

interface OpenMailing extends OpenRecipients {
  content: Content & { publicUrl?: string };
  template: Template;
  /** A recipient's mail, with a link that unsubscribes nobody. */
  sample(values: Values): Wording;
}

const SKIPPED_RETURNED = 1000;
const LINES_PER_ITEM = 50;
const SAMPLES = 5;
/** The forecast counts the recipients at further domains as of no group. */
const DOMAINS_TOLD_APART = 10_000;

/** Checks a template, and notes where its links lead if it has a list. */
export function checkTemplate(written: unknown, { publicUrl }: Account): OpenMailing['content'] {
  const content = parseTemplate(written);
  return content.list === undefined ? content : { ...content, publicUrl: requirePublicUrl(publicUrl, content.list) };
}

/** Checks the template against the recipients' columns, and keeps their file open while `use` runs. */
export async function withMailing<Result>(
  mailing: Mailing,
  account: Account,
  use: (open: OpenMailing) => Promise<Result>,
): Promise<Result> {
  const { recipients, fileName, columns, sheet, encoding, ...written } = { ...mailing };
  const content = checkTemplate(written, account);
  const template = await Template.compile(content);
  const sample = (values: Values): Wording => {
    const { list, publicUrl, from = account.from } = content;
    if (!list || !publicUrl) return template.render(values);
    const link = linkTo(publicUrl, TEST_TOKEN);
    const wording = template.render({ ...values, [LINK_KEY]: link });
    return { ...wording, headers: withListHeaders(wording.headers, list, link, from?.address) };
  };
  const open = await openRecipients({ recipients, fileName, columns, sheet, encoding }, template);
  try {
    return await use({ ...open, content, template, sample });
  } finally {
    await open.close();
  }
}

/** The items to enqueue. Refuses a mailing to nobody. */
export async function* mailingItems({ lines }: OpenMailing, message: string): AsyncGenerator<ScreenedLines> {
  let item = new ScreenedLines();
  let firstSkipped: SkippedRecipient | undefined;
  let anyone = false;
  for await (const line of lines) {
    if (isSkipped(line)) {
      firstSkipped ??= line;
      item.skipped.push(line);
    } else {
      anyone = true;
      item.tasks.push({ to: line.to.address, name: line.to.name, message, values: line.values });
    }
    if (item.length < LINES_PER_ITEM) continue;
    yield item;
    item = new ScreenedLines();
  }
  if (!anyone) throw noRecipients(firstSkipped, 'Nothing was enqueued.');
  yield item;
}

/** The mail that the first recipient would get. */
export async function firstMail({ lines, content, sample }: OpenMailing): Promise<Omit<Content, 'list'>> {
  const { from, replyTo, attachments } = content;
  let firstSkipped: SkippedRecipient | undefined;
  for await (const line of lines) {
    if (!isSkipped(line)) return { from, replyTo, attachments, ...sample(line.values) };
    firstSkipped ??= line;
  }
  throw noRecipients(firstSkipped, "A test is filled in with the first recipient's values.");
}

function noRecipients(firstSkipped: SkippedRecipient | undefined, consequence: string): OffpeakError {
  const cause = firstSkipped ? `no usable address. ${describeSkipped(firstSkipped)}` : 'no recipients.';
  return new OffpeakError('INVALID_DATA', `The mailing has ${cause} ${consequence}`);
}

export async function skippedOf(sql: Sql, jobId: number): Promise<Skipped> {
  const skipped: SkippedRecipient[] = [];
  for await (const line of readSkipped(sql, jobId)) {
    if (skipped.push(line) === SKIPPED_RETURNED) return { skipped, skippedCount: await countSkipped(sql, jobId) };
  }
  return { skipped, skippedCount: skipped.length };
}

/** How many recipients each domain has, with the first of them. */
export type Domains = Map<string, { count: number; data?: { to: string } }>;

function tally(domains: Domains, to: string): void {
  const domain = to.slice(to.lastIndexOf('@')).toLowerCase();
  const key = domains.has(domain) || domains.size < DOMAINS_TOLD_APART ? domain : '';
  const known = domains.get(key);
  if (known) known.count++;
  else domains.set(key, { count: 1, data: key ? { to } : undefined });
}

export async function preview({ lines, columns, sample }: OpenMailing, domains: Domains): Promise<MailingPreview> {
  const result: MailingPreview = { columns, recipientCount: 0, samples: [], skippedCount: 0, skipped: [] };
  for await (const line of lines) {
    if (isSkipped(line)) {
      if (++result.skippedCount <= SKIPPED_RETURNED) result.skipped.push(line);
      continue;
    }
    tally(domains, line.to.address);
    if (++result.recipientCount <= SAMPLES) {
      const { headers = {}, ...wording } = sample(line.values);
      wording.text = await textOf(wording);
      const joined = Object.entries(headers).map(([name, values]) => [name, [values].flat().join(', ')]);
      const { address: to, name } = line.to;
      result.samples.push({ line: line.line, to, name, ...wording, headers: Object.fromEntries(joined) });
    }
  }
  return result;
}

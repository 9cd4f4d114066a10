import {
  type EnqueuedJob,
  type EnqueueOptions,
  type Finding,
  type Items,
  type Job,
  type JobInProgress,
  type JobOptions,
  type JobReport,
  Queue,
  type QueueOptions,
  type SchedulePeriod,
  type TaskContext,
} from '../../core/index.js';
import { type Address, oneLine } from './address.js';
import { BounceTags } from './bounces/bounce-tags.js';
import { Bounces } from './bounces/bounces.js';
import { expandMessage, expandTemplated } from './expand-message.js';
import type { Desk, FoundMail, MailFilter, ShownMail } from './finding/find-mail.js';
import type { MessageData } from './letter.js';
import {
  checkTemplate,
  type Domains,
  type EnqueuedMailing,
  firstMail,
  type Mailing,
  mailingItems,
  type MailingPreview,
  preview,
  skippedOf,
  withMailing,
} from './mailing/mailing.js';
import {
  type CheckedItem,
  type CheckedMessage,
  type ItemSchema,
  itemSchema,
  type MailTemplate,
  MAX_SUBJECT_LENGTH,
  type MessageInput,
} from './message-schema.js';
import { MessageCache, storeMessage } from './message-store.js';
import { Message } from './message.js';
import { migrations } from './migrations.js';
import { ScreenedLines } from './mailing/screened-lines.js';
import { reportSkipped } from './mailing/skipped-recipients.js';
import { Refusals } from './refusals/refusals.js';
import { retrySettings } from './retry-settings.js';
import { type Account, openAccount, type SenderOptions, type Transport } from './sender-options.js';
import { reportSuppressed } from './suppression/suppressed-mails.js';
import { SuppressionCheck } from './suppression/suppression-check.js';
import { Suppressions } from './suppression/suppressions.js';
import { Template } from './mailing/template.js';
import { UnsubscribeLinks } from './unsubscribe/unsubscribe-links.js';

type Tuning =
  'fair' | 'spends' | 'maxRunning' | 'maxAttempts' | 'retryDelays' | 'leaseSeconds' | 'defaultPriority' | 'profile';

export interface MessageQueueOptions extends SenderOptions, Pick<QueueOptions<ItemSchema, MessageData>, Tuning> {
  /** The name of its task type. Default `message`. */
  name?: string;
  /** Mails in flight at once, each on a connection of its own unless `smtp` sets `maxConnections`. Default 5. */
  concurrency?: number;
}

const MINUTE = 60;
const DAY = 24 * 60 * MINUTE;
const MAX_TITLE = 200;
/** Ahead of any mailing with an everyday priority. */
const TEST_PRIORITY = 1_000_000;

/** Sends email through one account, each mail at most once. */
export class MessageQueue extends Queue<ItemSchema, MessageData> {
  readonly suppressions = new Suppressions(() => this.offpeak);
  readonly bounces: Bounces;
  readonly #suppressionCheck = new SuppressionCheck();
  readonly #account: Account;
  readonly #cache = new MessageCache();
  readonly #concurrency: number;
  #refusals: Refusals | undefined;
  #links: UnsubscribeLinks | undefined;
  #tags: BounceTags | undefined;

  constructor({
    name = 'message',
    smtp,
    from,
    publicUrl,
    dnsServers,
    bounceAddress,
    bounceMailbox,
    concurrency = 5,
    ...tuning
  }: MessageQueueOptions = {}) {
    super({
      ...tuning,
      ...retrySettings(tuning),
      name,
      sendsNotices: true,
      migrationsOwner: 'message',
      schema: itemSchema,
      guarantee: 'at-most-once',
      groupBy: ({ to }) => to.slice(to.lastIndexOf('@') + 1).toLowerCase(),
      concurrency,
      initialProfile: [{ name: 'default', maxPerHour: 100, maxPerSession: 10 }],
      jobTypes: [
        { name: 'single-message', defaultDurationSeconds: 5 * MINUTE },
        { name: 'mailing', defaultDurationSeconds: 5 * DAY },
      ],
      migrations,
    });
    this.#concurrency = concurrency;
    this.#account = openAccount({ smtp, from, publicUrl, dnsServers, bounceAddress, bounceMailbox }, concurrency);
    this.bounces = new Bounces(
      () => this.offpeak,
      () => this.#bounceTags(),
      this.#account.mailbox,
    );
  }

  /** The address of mail that names no sender. */
  get from(): string | undefined {
    return this.#account.from?.address;
  }

  /** Makes one job of the messages, with a task for each recipient. One bad message refuses them all. */
  override async enqueue(
    messages: Items<MessageInput>,
    options: EnqueueOptions<CheckedMessage> = {},
  ): Promise<EnqueuedJob> {
    const list: Partial<MessageInput>[] = Array.isArray(messages) ? messages : [];
    const subject = list[0]?.subject;
    return super.enqueue(messages, {
      ...(options as EnqueueOptions<unknown>),
      useReserve: options.useReserve ?? list.length === 1,
      type: options.type ?? (list.length === 1 ? 'single-message' : 'mailing'),
      title: options.title ?? (typeof subject === 'string' ? titleOf(subject) : undefined),
    });
  }

  /** Stores the template once, with a task for each recipient. A bad or repeated address is skipped and reported. */
  async enqueueMailing(mailing: Mailing, options: JobOptions = {}): Promise<EnqueuedMailing> {
    const { offpeak } = this;
    const job = await withMailing(mailing, this.#account, (open) => {
      const { type = 'mailing', title = titleOf(open.content.subject) } = options;
      return offpeak.jobs.create({ ...options, type, title }, async (job) => {
        const items = mailingItems(open, await storeMessage(job, open.content, true));
        // The schema lets these through, though its type offers them to nobody else.
        await job.add(this, items as AsyncIterable<never>);
      });
    });
    return { ...job, ...(await skippedOf(offpeak.sql(options.transaction), job.id)) };
  }

  /** Reads and checks a mailing as `enqueueMailing` would, and enqueues nothing. With the job's options, it is forecast too. */
  async previewMailing(mailing: Mailing, options?: JobOptions): Promise<MailingPreview> {
    const domains: Domains = new Map();
    const shown = await withMailing(mailing, this.#account, (open) => preview(open, domains));
    if (!options || shown.recipientCount === 0) return shown;
    const job = { ...options, type: options.type ?? 'mailing' };
    return { ...shown, forecast: await this.offpeak.jobs.forecastNew(this, [...domains.values()], job) };
  }

  /** Enqueues the first recipient's mail for someone else. It goes ahead of mailings, and within the limits. */
  async enqueueTest(mailing: Mailing, to: string, options: JobOptions = {}): Promise<EnqueuedJob> {
    const content = await withMailing(mailing, this.#account, firstMail);
    const message = { ...content, to, subject: `[Test] ${content.subject}`.slice(0, MAX_SUBJECT_LENGTH) };
    return this.enqueue([message], { priority: TEST_PRIORITY, ...options });
  }

  /**
   * For a client that mails from its own job: stores the template there, and refuses a placeholder that is not among
   * `columns`. The job's tasks can then add `{ template, to, values }` to this queue, with the key that this returns.
   */
  async storeTemplate(job: JobInProgress, template: MailTemplate, columns: readonly string[]): Promise<string> {
    const content = checkTemplate(template, this.#account);
    (await Template.compile(content)).locate(columns, 'The mailing is not valid');
    return storeMessage(job, content, true);
  }

  /** The mails to an address, of every job and sender, newest first. */
  async find(address: string, filter: MailFilter = {}): Promise<FoundMail[]> {
    return (await import('./finding/find-mail.js')).findMail(this.#desk(), address, filter);
  }

  /** One mail, with what it says. */
  async show(taskId: number): Promise<ShownMail> {
    return (await import('./finding/find-mail.js')).showMail(this.#desk(), taskId);
  }

  protected override expand(item: CheckedItem, job: JobInProgress): MessageData[] | Promise<MessageData[]> {
    if (item instanceof ScreenedLines) return item.expand(job);
    return 'template' in item ? expandTemplated(item, job, this.#cache) : expandMessage(item, job);
  }

  protected createTask(context: TaskContext<MessageData>): Message {
    return new Message(context, {
      offpeak: this.offpeak,
      cache: this.#cache,
      refusals: this.#watch(),
      suppressionCheck: this.#suppressionCheck,
      links: (this.#links ??= new UnsubscribeLinks(this.offpeak)),
      publicUrl: this.#account.publicUrl,
      bounceAddress: this.#account.bounceAddress,
      tags: this.#bounceTags(),
      ...this.#settings(),
    });
  }

  protected override whyNotReady(): string | undefined {
    if (!this.#account.transport)
      return 'No SMTP server is set, so mail waits. Set OFFPEAK_SMTP_URL, or "smtp" in code.';
    if (!this.#account.from) return 'No sender is set, so mail waits. Set OFFPEAK_MAIL_FROM, or "from" in code.';
    return undefined;
  }

  protected override whyDown(): Promise<{ since: Date; reason: string } | undefined> {
    return this.#watch().whyDown();
  }

  protected override async check(): Promise<string> {
    const { transport, from } = this.#settings();
    const problem = await transport.verify();
    if (problem) throw new Error(problem);
    return `${transport.verified} Mail is sent from ${from.address}.`;
  }

  protected override async diagnose(): Promise<Finding[]> {
    const { mailbox } = this.#account;
    const found = mailbox ? [await (await import('./bounces/imap-mailbox.js')).checkMailbox(mailbox, this.name)] : [];
    if (this.whyNotReady()) return found;
    const { checkSenderRecords } = await import('./sender-records.js');
    return [
      ...(await checkSenderRecords({ ...this.#account, name: this.name, from: this.#settings().from.address })),
      ...found,
    ];
  }

  protected override async scheduled(period: SchedulePeriod, context?: { signal: AbortSignal }): Promise<void> {
    if (period !== 'hourly') return;
    const { doHourlyWork } = await import('./hourly-work.js');
    await doHourlyWork(this.offpeak, this.bounces, this.#senders()[0] === this, context?.signal);
  }

  protected override async report(job: Job): Promise<JobReport | undefined> {
    // Senders share their tables, so one reports for all.
    if (this.#senders()[0] !== this) return undefined;
    const sql = this.offpeak.sql();
    const parts = [await reportSuppressed(sql, job.id), await reportSkipped(sql, job.id)].flatMap((part) => part ?? []);
    if (parts.length === 0) return undefined;
    const attachments = parts.flatMap((part) => part.attachments ?? []);
    return { text: parts.map(({ text }) => text).join('\n\n'), ...(attachments.length > 0 && { attachments }) };
  }

  protected override async close(): Promise<void> {
    this.#cache.clear();
    this.#refusals = this.#links = this.#tags = undefined;
    await this.#account.transport?.close();
  }

  #senders(): MessageQueue[] {
    return this.offpeak.queues.filter((queue) => queue instanceof MessageQueue);
  }

  #desk(): Desk {
    const accountOf = (sender: string): Account => {
      const queue = this.#senders().find(({ name }) => name === sender);
      return queue ? queue.#account : {};
    };
    return { offpeak: this.offpeak, cache: this.#cache, accountOf };
  }

  #bounceTags(): BounceTags {
    return (this.#tags ??= new BounceTags(() => this.offpeak.sql()));
  }

  #watch(): Refusals {
    return (this.#refusals ??= new Refusals(this.offpeak, this.name, this.#concurrency));
  }

  #settings(): { transport: Transport; from: Address } {
    const { transport, from } = this.#account;
    if (transport && from) return { transport, from };
    throw new Error(this.whyNotReady());
  }
}

function titleOf(subject: string): string {
  return oneLine(subject).slice(0, MAX_TITLE);
}

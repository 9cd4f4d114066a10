import { Readable } from 'node:stream';
import { domainToASCII } from 'node:url';
import type { SendMailOptions } from 'nodemailer';
import {
  type Offpeak,
  OutageError,
  PermanentError,
  RetryLater,
  SkipTask,
  Task,
  type TaskContext,
  UncertainError,
} from '../../core/index.js';
import { type Address, addressKey } from './address.js';
import type { BounceTags } from './bounces/bounce-tags.js';
import { foldable, headerLines } from './header-lines.js';
import { textOf } from './html-text.js';
import type { Letter, MessageData } from './letter.js';
import type { MessageCache } from './message-store.js';
import { noticeLetter, withoutAttachments } from './notices/notice-letter.js';
import { personalLetter } from './personal-letter.js';
import type { Refusals } from './refusals/refusals.js';
import type { Transport } from './sender-options.js';
import { watchForAbort } from './smtp/abort-watch.js';
import { refusesSender } from './smtp/smtp-replies.js';
import type { SendOutcome } from './smtp/smtp-sender.js';
import { noteSuppressed } from './suppression/suppressed-mails.js';
import type { SuppressionCheck } from './suppression/suppression-check.js';
import type { UnsubscribeLinks } from './unsubscribe/unsubscribe-links.js';

/** @internal What a message needs from its queue. */
interface PostOffice {
  offpeak: Offpeak;
  transport: Transport;
  from: Address;
  publicUrl: string | undefined;
  links: UnsubscribeLinks;
  bounceAddress: string | undefined;
  tags: BounceTags;
  cache: MessageCache;
  refusals: Refusals;
  suppressionCheck: SuppressionCheck;
}

const ERRORS = { retry: Error, permanent: PermanentError, outage: OutageError, uncertain: UncertainError };

const mailbox = ({ address, name = '' }: Address): Required<Address> => ({ address, name });

/** One email to one recipient. Only its queue makes one. */
export class Message extends Task<MessageData> {
  readonly #office: PostOffice;
  readonly #onAbort = watchForAbort(this.context);

  /** @internal */
  constructor(context: TaskContext<MessageData>, office: PostOffice) {
    super(context);
    this.#office = office;
  }

  /** Returns the server's reply, which usually holds the id under which its own log has the mail. */
  async run(): Promise<string> {
    const { id: taskId, jobId, data } = this.context;
    await this.#skipIfSuppressed();
    const mail = { taskId, jobId, to: data.to, isNotice: 'notice' in data };
    const result = await this.#office.refusals.watch(mail, () => this.#deliver());
    if (result.kind === 'sent') return result.reply;
    throw result.kind === 'wait' ? new RetryLater(result.until, result.reason) : new ERRORS[result.kind](result.reason);
  }

  async #skipIfSuppressed(): Promise<void> {
    const { id, jobId, data, sql } = this.context;
    const { cache, suppressionCheck } = this.#office;
    const list = 'message' in data ? (await cache.get(sql, jobId, data.message)).letter.list : undefined;
    const suppression = await suppressionCheck.find(sql, data.to, list);
    if (suppression) throw new SkipTask(await noteSuppressed(sql, { id, jobId, to: data.to }, suppression));
  }

  async #deliver(): Promise<SendOutcome> {
    const letter = await this.#letter();
    const outcome = await this.#send(letter);
    // As an outage, one mailing's wrong address would hold up the mail of all others.
    const hasOwnSender = letter.from && addressKey(letter.from) !== addressKey(this.#office.from);
    if (hasOwnSender && outcome.kind === 'outage' && refusesSender(outcome))
      return { kind: 'retry', reason: outcome.reason };
    // A server that refuses a report, for its size or its type, should not keep the owner from the counts.
    const mayHelp = outcome.kind === 'permanent' && 'notice' in this.data && letter.attachments?.length;
    return mayHelp ? this.#send(withoutAttachments(letter, outcome.reason)) : outcome;
  }

  async #letter(): Promise<Letter> {
    const { data, sql, jobId, attempt } = this.context;
    if ('notice' in data) return noticeLetter(this.#office.offpeak, data.notice, attempt);
    if (!('message' in data)) return data;
    const { cache, links } = this.#office;
    const stored = await cache.get(sql, jobId, data.message);
    return personalLetter(stored, data.values, this.#office, (list) => links.tokenFor({ list, address: data.to }));
  }

  async #send(letter: Letter): Promise<SendOutcome> {
    const { offpeak, transport, bounceAddress, tags } = this.#office;
    const { subject, html, headers, shown, replyTo, attachments, from = this.#office.from } = letter;
    const text = await textOf(letter);
    const recipient = mailbox({ address: this.data.to, name: 'name' in this.data ? this.data.name : undefined });
    const domain = domainToASCII(from.address.slice(from.address.lastIndexOf('@') + 1));
    const messageId = `<${this.id}.${await offpeak.installationId()}@${domain}>`;
    const returnPath = bounceAddress ? { address: await tags.fill(bounceAddress, this.id) } : from;
    const to = shown ? shown.to.map(mailbox) : [recipient];

    const compose = (): SendMailOptions => ({
      envelope: { from: mailbox(returnPath), to: [recipient] },
      from: mailbox(from),
      to: to.length > 0 ? to : 'undisclosed-recipients:;',
      cc: shown?.cc.map(mailbox),
      replyTo: replyTo?.map(mailbox),
      messageId,
      subject: foldable(subject),
      text,
      html,
      // As a list, because nodemailer reads { key: 'Bcc', value } as one header and not as two.
      headers: headerLines(headers),
      // As streams, so that each connection encodes a piece at a time and not a copy of the whole file.
      attachments: attachments?.map(({ pieces, ...file }) => ({
        ...file,
        content: Readable.from(pieces, { objectMode: false }),
      })),
    });
    return transport.send(compose, this.#onAbort);
  }
}

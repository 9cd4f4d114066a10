import { type Offpeak, OffpeakError } from '../../../core/index.js';
import type { Mailbox } from './bounce-options.js';
import type { BounceTags } from './bounce-tags.js';
import type { RawMail } from './mail-files.js';
import type { BounceReading } from './read-bounces.js';

interface ReadOptions {
  /** Says what it finds, and changes nothing. */
  dryRun?: boolean;
}

/** Reads bounces and complaints about the mail of any sender. Reading one again changes nothing. */
export class Bounces {
  readonly #offpeak: () => Offpeak;
  readonly #tags: () => BounceTags;
  readonly #mailbox: Mailbox | undefined;

  /** @internal */
  constructor(offpeak: () => Offpeak, tags: () => BounceTags, mailbox: Mailbox | undefined) {
    this.#offpeak = offpeak;
    this.#tags = tags;
    this.#mailbox = mailbox;
  }

  get hasMailbox(): boolean {
    return this.#mailbox !== undefined;
  }

  /** Takes a mail or an mbox, as bytes, a stream or a path, or the path of a Maildir. One bad mail stops no other. */
  async read(
    source: string | Uint8Array | AsyncIterable<Uint8Array>,
    options: ReadOptions = {},
  ): Promise<BounceReading[]> {
    const { mailsAt, mailsIn } = await import('./mail-files.js');
    if (typeof source === 'string') return this.#readAll(mailsAt(source), options);
    if (source instanceof Uint8Array) return this.#readAll(mailsIn('-', [source]), options);
    if (Symbol.asyncIterator in Object(source)) return this.#readAll(mailsIn('-', source), options);
    throw new OffpeakError('INVALID_ARGUMENT', 'Give a bounce as a Buffer, a stream or a path.');
  }

  /** Reads what is new in the `bounceMailbox`, as the hourly schedule does. After `signal` the rest waits for next time. */
  async readMailbox(options: ReadOptions & { signal?: AbortSignal } = {}): Promise<BounceReading[]> {
    if (!this.#mailbox) {
      throw new OffpeakError(
        'INVALID_ARGUMENT',
        'No mailbox is set. Set OFFPEAK_BOUNCE_MAILBOX, or "bounceMailbox" in code.',
      );
    }
    const { newMails } = await import('./imap-mailbox.js');
    return this.#readAll(newMails(this.#offpeak().sql(), this.#mailbox, Boolean(options.dryRun)), options);
  }

  async #readAll(
    mails: AsyncIterable<RawMail>,
    options: ReadOptions & { signal?: AbortSignal },
  ): Promise<BounceReading[]> {
    const { dryRun = false, signal, ...others } = options;
    const [unknown] = Object.keys(others);
    if (unknown) throw new OffpeakError('INVALID_ARGUMENT', `Reading bounces has no option "${unknown}".`);
    const { readBounce } = await import('./read-bounces.js');
    const readings: BounceReading[] = [];
    for await (const mail of mails) {
      if (signal?.aborted) break;
      readings.push(await readBounce(this.#offpeak(), this.#tags(), mail, dryRun));
    }
    return readings;
  }
}

import type { Readable } from 'node:stream';
import type { Mail, MailMessage, SendMailOptions, SMTPPoolOptions } from 'nodemailer';
import type { OnAbort } from './abort-watch.js';
import { ConnectionLimit } from './connection-limit.js';
import { type BodyProgress, judgeFailure, type SendFailure, type Verdict } from './smtp-replies.js';
import { adviceOn, hideSecrets, poolOptions, type SmtpOptions, type SmtpSettings } from './smtp-settings.js';
import { unusedSettings } from './unused-settings.js';

export type SendOutcome = { kind: 'sent'; reply: string } | Verdict;

interface Pool {
  mailer: Mail<{ response?: string }>;
  options: SmtpOptions;
  /** The outage that closed it, which is also the answer for the mails that were waiting for a connection. */
  closedBy?: Verdict;
}

/** nodemailer hands unknown fields on to its plugins, which lets each send watch its own body. */
type WatchedMail = SendMailOptions & { onBody?: (body: Readable) => void };

// What the pool reports, in place of the server's words, when a connection closes before any of the body was sent.
const CLOSED_EARLY = /^Reached maximum number of retries/;

/** Sends mail over a pool of connections, which it opens on first use. No message is ever delivered twice. */
export class SmtpSender {
  readonly #settings: SmtpSettings;
  readonly #connections: number;
  readonly #from: string | undefined;
  readonly #limit = new ConnectionLimit();
  #pool?: Promise<Pool | Verdict>;
  /** Unused by the mails that had them. Making one costs a twentieth of a mail to a local server. */
  readonly #spareStops: AbortController[] = [];

  constructor(settings: SmtpSettings, connections: number, from?: string) {
    this.#settings = settings;
    this.#connections = connections;
    this.#from = from;
  }

  /** Takes a function because a mail's attachments are streams, which serve only one try. */
  send(compose: () => SendMailOptions, onAbort?: OnAbort): Promise<SendOutcome> {
    return this.#limit.run(() => this.#send(compose, onAbort), isCrowded);
  }

  async #send(compose: () => SendMailOptions, onAbort?: OnAbort): Promise<SendOutcome> {
    // Servers close idle connections, and those that have carried many messages. Each of ours may be in that state.
    for (let staleConnections = 0; ; staleConnections += 1) {
      const opening = (this.#pool ??= this.#open());
      const pool = await opening;
      if ('kind' in pool) return pool;
      const body = new BodyWatch();
      const stop = this.#spareStops.pop() ?? new AbortController();
      // Once the body is out, hanging up would only lose the answer.
      const stopListening = onAbort?.(() => void (body.progress !== 'sent' && stop.abort()));
      try {
        const watched: WatchedMail = { ...compose(), signal: stop.signal, onBody: body.watch };
        const { response = '' } = await pool.mailer.sendMail(watched);
        if (!stop.signal.aborted) this.#spareStops.push(stop);
        return { kind: 'sent', reply: response };
      } catch (error) {
        if (pool.closedBy && !body.hadConnection) return pool.closedBy;
        const closedEarly = body.progress === 'unsent' && CLOSED_EARLY.test((error as Error).message);
        if (closedEarly && body.hadConnection && staleConnections < this.#connections) continue;
        const failure = closedEarly ? new Error('it closed the connection') : (error as SendFailure);
        const verdict = explain(failure, body.progress, pool.options);
        // A refusal can belong to the session, so the next try gets a new one.
        if (verdict.kind === 'outage' && this.#pool === opening) {
          this.#pool = undefined;
          pool.closedBy = verdict;
          pool.mailer.close();
        }
        return verdict;
      } finally {
        stopListening?.();
      }
    }
  }

  /** Connects and logs in without sending. Returns what is wrong, if anything. */
  async verify(): Promise<string | undefined> {
    const pool = await (this.#pool ??= this.#open());
    if ('kind' in pool) return pool.reason;
    const unused = unusedSettings(this.#settings, pool.options).join(', ');
    return pool.mailer.verify().then(
      () =>
        unused ? `Mail is sent, but these SMTP settings have no effect: ${unused}. Correct or remove them.` : undefined,
      (error: SendFailure) => explain(error, 'unsent', pool.options).reason,
    );
  }

  /** What `verify` has shown when it finds nothing wrong. */
  get verified(): string {
    const isProgram = typeof this.#settings === 'object' && this.#settings.sendmail;
    return isProgram
      ? 'The sendmail program is there.'
      : 'The mail server accepted a connection, and the login if one is set.';
  }

  /** Closes every connection, each as soon as its message is done. A later send opens new ones. */
  async close(): Promise<void> {
    const opening = this.#pool;
    this.#pool = undefined;
    const pool = await opening;
    if (pool && 'mailer' in pool) pool.mailer.close();
  }

  /** Settings that nodemailer refuses are an outage, so that no recipient is failed for them. */
  async #open(): Promise<Pool | Verdict> {
    let options: SMTPPoolOptions = {};
    try {
      const { createTransport } = await import('nodemailer');
      const pooled = (options = await poolOptions(this.#settings, this.#connections, this.#from));
      const mailer: Pool['mailer'] = pooled.sendmail
        ? createTransport((await import('./sendmail.js')).sendmailTransport(pooled), { dkim: pooled.dkim })
        : createTransport(pooled);
      if (!pooled.sendmail && !pooled.dkim)
        mailer.use('stream', (await import('./short-mail.js')).writeShortMailAtOnce);
      return { mailer: mailer.use('stream', exposeBody), options };
    } catch (error) {
      return {
        kind: 'outage',
        reason: hideSecrets(`The SMTP settings cannot be used: ${(error as Error).message}`, options),
      };
    }
  }
}

/**
 * nodemailer reports a connection lost after the body just as one lost before it. The difference is all that matters:
 * the server cannot take a message before the dot that ends it, and the dot follows the end of this stream.
 */
class BodyWatch {
  #stream?: Readable;

  readonly watch = (stream: Readable): void => {
    this.#stream = stream;
  };

  /** The pool asks for the body once it has a connection that is greeted and logged in. */
  get hadConnection(): boolean {
    return this.#stream !== undefined;
  }

  get progress(): BodyProgress {
    if (this.#stream?.readableEnded) return 'sent';
    return this.#stream?.readableDidRead ? 'partly-sent' : 'unsent';
  }
}

// Not a transform or a process function: DKIM signing comes after those and reads them to the end ahead of time.
function exposeBody({ message, data }: MailMessage<{ response?: string }>, done: () => void): void {
  const createReadStream = message.createReadStream.bind(message);
  // Named first. V8 expects a function that is assigned in place to live long, which would keep the whole mail with it.
  const watched: typeof createReadStream = (options) => {
    const stream = createReadStream(options);
    (data as WatchedMail).onBody?.(stream);
    return stream;
  };
  message.createReadStream = watched;
  done();
}

function isCrowded(outcome: SendOutcome): boolean {
  return outcome.kind === 'outage' && outcome.reply?.about === 'connections';
}

function explain(failure: SendFailure, body: BodyProgress, options: SMTPPoolOptions): Verdict {
  if ('verdict' in failure) return failure.verdict as Verdict;
  const { response } = failure;
  // Before it is read, because the gist of a reply is stored.
  const verdict = judgeFailure(
    { ...failure, message: failure.message, response: response && hideSecrets(response, options) },
    body,
  );
  const advice = adviceOn(failure, options);
  return { ...verdict, reason: hideSecrets(verdict.reason, options).trim() + (advice ? `. ${advice}` : '') };
}

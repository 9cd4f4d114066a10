import type { SendMailOptions } from 'nodemailer';
import { OutageError, PermanentError, UncertainError } from '../../../core/index.js';
import { dkimProblem } from './dkim-keys.js';
import { judgeFailure, type SendFailure, type Verdict } from './smtp-replies.js';
import type { SendOutcome } from './smtp-sender.js';
import { OTHER_TRANSPORTS, type SmtpOptions, withListSigned } from './smtp-settings.js';

/** What `nodemailer.createTransport` returns, a transport plugin, or the options of one of nodemailer's own. */
export type OtherTransport = Pick<SmtpOptions, 'dkim'> &
  (
    | { sendMail(mail: never): unknown }
    | { send(mail: never, done: never): unknown }
    | { SES: object }
    | { jsonTransport: true }
    | { streamTransport: true }
  );

interface Mailer {
  sendMail(mail: SendMailOptions): Promise<{ response?: unknown; messageId?: string } | undefined>;
  verify?(): unknown;
  close?(): void;
}

/** Where the HTTP clients in use put the status. */
interface HttpFailure {
  status?: number;
  statusCode?: number;
  response?: { status?: number };
  $metadata?: { httpStatusCode?: number };
}

/** A transport need have no timeout of its own, and a mail that hangs would keep its slot for ever. */
const PATIENCE_MINUTES = 5;
const NEVER_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EDNS|ETLS|EAUTH|EOAUTH2|UND_ERR_CONNECT_TIMEOUT)$/;
/** About the account or its pace, and not about this mail. */
const ACCOUNT_STATUSES = [401, 402, 403, 429, 503];

/** Settings that also name a server are left to `SmtpSender`, which refuses to choose between the two. */
export function isOtherTransport(settings: unknown): settings is OtherTransport {
  const given = Object(settings) as Record<string, unknown>;
  return (
    Boolean(given.send ?? given.sendMail) || (OTHER_TRANSPORTS.some((name) => given[name]) && !given.url && !given.host)
  );
}

/** Sends through a transport whose progress cannot be watched. A failure that may have come after delivery is uncertain. */
export class TransportSender {
  readonly verified = 'The transport is loaded, and has passed its own check if it has one.';
  #mailer: Promise<Mailer> | undefined;

  constructor(private readonly transport: OtherTransport) {}

  async send(compose: () => SendMailOptions): Promise<SendOutcome> {
    const mailer = await this.#opened();
    if (typeof mailer === 'string') return { kind: 'outage', reason: mailer };
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => reject(new Error(`no answer in ${PATIENCE_MINUTES} minutes`)),
        PATIENCE_MINUTES * 60_000,
      );
    });
    try {
      const { response, messageId = '' } = (await Promise.race([mailer.sendMail(compose()), silence])) ?? {};
      const reply = typeof response === 'string' ? response : `The transport took the mail ${messageId}`.trim();
      return { kind: 'sent', reply };
    } catch (error) {
      return judgeTransportFailure(error);
    } finally {
      clearTimeout(timer);
    }
  }

  async verify(): Promise<string | undefined> {
    const mailer = await this.#opened();
    if (typeof mailer === 'string') return mailer;
    try {
      await mailer.verify?.();
      return undefined;
    } catch (error) {
      return `The transport failed its check: ${(error as Error).message}`;
    }
  }

  /** A transporter that the application made stays open, as its Sequelize does. */
  async close(): Promise<void> {
    const mailer = await this.#mailer?.catch(() => undefined);
    this.#mailer = undefined;
    if (!('sendMail' in this.transport)) mailer?.close?.();
  }

  /** Or else why it cannot be used. */
  #opened(): Promise<Mailer | string> {
    return (this.#mailer ??= this.#open()).catch((error: Error) => `The transport cannot be used: ${error.message}`);
  }

  async #open(): Promise<Mailer> {
    const { transport } = this;
    if ('sendMail' in transport) return transport as Mailer;
    const problem = transport.dkim && dkimProblem(transport.dkim);
    if (problem) throw new Error(problem);
    const { createTransport } = await import('nodemailer');
    const dkim = withListSigned(transport.dkim);
    return (
      'send' in transport
        ? createTransport(transport as never, { dkim })
        : createTransport({ ...transport, dkim } as never)
    ) as Mailer;
  }
}

function judgeTransportFailure(error: unknown): Verdict {
  const failure = Object(error) as SendFailure & HttpFailure & Error;
  const words = String(failure.message ?? error);
  if (error instanceof PermanentError) return { kind: 'permanent', reason: words };
  if (error instanceof OutageError) return { kind: 'outage', reason: words };
  if (error instanceof UncertainError) return { kind: 'uncertain', reason: words };
  if (failure.command && (failure.responseCode ?? 0) >= 400) return judgeFailure(failure, 'sent');

  const causes = [failure, Object(failure.cause)] as NodeJS.ErrnoException[];
  const isUnreached = causes.some(({ code, syscall }) => NEVER_CONNECTED.test(String(code)) || syscall === 'connect');
  const status = Number(
    failure.$metadata?.httpStatusCode ?? failure.statusCode ?? failure.status ?? failure.response?.status,
  );
  if (isUnreached || ACCOUNT_STATUSES.includes(status) || /^Throttling/.test(failure.name)) {
    return { kind: 'outage', reason: `The transport is not taking mail: ${words}` };
  }
  if (status >= 400 && status < 500) return { kind: 'retry', reason: `The transport refused the mail: ${words}` };
  return { kind: 'uncertain', reason: `The transport failed, perhaps after it had delivered the mail: ${words}` };
}

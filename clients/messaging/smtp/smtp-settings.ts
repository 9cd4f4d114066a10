import { hostname } from 'node:os';
import { domainToASCII } from 'node:url';
import type { SMTPPoolOptions } from 'nodemailer';
import { dkimProblem } from './dkim-keys.js';
import type { SendFailure } from './smtp-replies.js';

export interface SmtpOptions extends SMTPPoolOptions {
  /** Hands mail to the program at `path`, by default `sendmail`, in place of a server. */
  sendmail?: boolean;
  path?: string;
  args?: string[];
  newline?: 'unix' | 'windows';
}

/** A URL such as `smtps://user:password@mail.example.edu`, or nodemailer's SMTP options. */
export type SmtpSettings = string | Omit<SmtpOptions, 'pool' | 'maxRequeues'>;

const PUBLIC_NAME = /^([a-z0-9-]+\.)+(?!(local|localdomain|internal|lan|home)$)[a-z][a-z0-9-]+$/i;
export const OTHER_TRANSPORTS = ['send', 'sendMail', 'SES', 'jsonTransport', 'streamTransport'];
const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|::1)$/i;
const SECONDS = 1000;

/** What is wrong with the settings, if anything. Never quotes them: they may hold a password. */
export function settingsProblem(settings: SmtpSettings): string | undefined {
  const url = typeof settings === 'object' ? settings.url : String(settings);
  if (url === undefined) return undefined;
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // An unescaped / ? or # in a password ends the host early, and the user's name would be taken for the server's.
  const passwordSpilled = parsed && `${parsed.pathname}${parsed.hash}${parsed.search}`.includes('@');
  if (parsed?.hostname && /^smtps?:$/.test(parsed.protocol) && !passwordSpilled) return undefined;
  return (
    'The SMTP setting is not a URL like smtp://user:password@mail.example.edu:587 or smtps://mail.example.edu. ' +
    'Percent-encode any of @ : / ? # % in the user and the password.'
  );
}

/** Throws if mail would go out otherwise than the settings ask: unsigned, say, or to another place. */
export async function poolOptions(
  settings: SmtpSettings,
  connections: number,
  from = '',
): Promise<SmtpOptions & { pool: true }> {
  const { assign, parseConnectionUrl } = await import('nodemailer/lib/shared');
  const { url, ...written } = typeof settings === 'string' ? { url: settings } : settings;
  const merged = assign(false, written, url ? parseConnectionUrl(url) : {});
  const given: SmtpOptions = Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== undefined));
  const problem = transportProblem(settings) ?? (given.dkim && dkimProblem(given.dkim));
  if (problem) throw new Error(problem);
  const requireTLS = given.requireTLS ?? (Boolean(given.auth) && !isLocal(given) && !given.ignoreTLS);
  return {
    // A cycle has under a minute, and nodemailer would wait two to connect and ten for a reply.
    connectionTimeout: 20 * SECONDS,
    greetingTimeout: 20 * SECONDS,
    socketTimeout: 60 * SECONDS,
    idleTimeout: 10 * SECONDS,
    // A password crosses a network only encrypted, unless the settings say otherwise.
    requireTLS,
    // nodemailer would otherwise leave the login out where the server does not offer it.
    forceAuth: Object.values(given.auth ?? {}).some(Boolean),
    name: greetingName(hostname(), from),
    maxConnections: connections,
    ...given,
    dkim: withListSigned(given.dkim),
    opportunisticTLS: Boolean(given.opportunisticTLS) && !requireTLS,
    pool: true,
    // The pool would otherwise send a message again, unasked, when its connection closes.
    maxRequeues: 0,
    disableFileAccess: true,
    disableUrlAccess: true,
  };
}

/** One-click unsubscribe counts only if it is signed. nodemailer's own choice of headers has these. */
export function withListSigned(dkim: SmtpOptions['dkim']): SmtpOptions['dkim'] {
  if (!dkim?.headerFieldNames) return dkim;
  const names = `${dkim.headerFieldNames}:List-Id:List-Unsubscribe:List-Unsubscribe-Post`.toLowerCase().split(':');
  return { ...dkim, headerFieldNames: [...new Set(names.map((name) => name.trim()))].join(':') };
}

const isLocal = ({ service, host = 'localhost' }: SmtpOptions): boolean => !service && LOOPBACK.test(host);

function transportProblem(settings: SmtpSettings): string | undefined {
  const other = OTHER_TRANSPORTS.find((name) => Object(settings)[name]);
  if (other) return `"${other}" belongs to another transport, and an SMTP server is named too. Leave one out.`;
  const url = typeof settings === 'string' ? settings : settings.url;
  return url && /[?&]dkim\./i.test(url) ? 'A URL cannot hold dkim. Write smtp: { url, dkim }.' : undefined;
}

/** Servers distrust a greeting that is not a full name, and most hosts have a short one. */
export function greetingName(host: string, from: string): string {
  const domain = domainToASCII(from.slice(from.lastIndexOf('@') + 1));
  return [host, domain].find((name) => PUBLIC_NAME.test(name)) ?? (domainToASCII(host) || 'localhost');
}

/** A remedy for the failures that come of a wrong URL, and whose own words do not point to it. */
export function adviceOn(
  { message, command, responseCode = 0 }: SendFailure,
  options: SMTPPoolOptions,
): string | undefined {
  if (command === 'STARTTLS' && options.requireTLS && responseCode >= 500) {
    return 'It offers no encryption: use smtps://, or allow that with ?requireTLS=false';
  }
  if (command?.startsWith('AUTH') && responseCode >= 500 && responseCode <= 504) {
    return 'It offers no such login here: use its submission port, or take the user and password out of the settings';
  }
  if (options.secure) {
    const isPlain = /wrong.version.number|packet.length.too.long/i.test(message);
    return isPlain
      ? 'This port does not begin with TLS: use smtp://, which turns to TLS after the greeting'
      : undefined;
  }
  return options.port === 465 && /greeting/i.test(message) ? 'Port 465 begins with TLS: use smtps://' : undefined;
}

/** Blanks the password or token wherever a server has echoed it, as it is or as the login encodes it. */
export function hideSecrets(text: string, { auth }: SMTPPoolOptions): string {
  const {
    user = '',
    pass,
    accessToken,
    refreshToken,
    clientSecret,
  } = (auth ?? {}) as Record<string, string | undefined>;
  const base64 = (secret: string): string => Buffer.from(secret).toString('base64');
  const encoded = pass ? [base64(`\0${user}\0${pass}`), base64(String(pass))] : [];
  return [...encoded, pass, accessToken, refreshToken, clientSecret].reduce<string>(
    (rest, secret) => (secret ? rest.replaceAll(secret, '***') : rest),
    text,
  );
}

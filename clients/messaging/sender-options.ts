import { isIP } from 'node:net';
import { OffpeakError } from '../../core/index.js';
import { type Address, notAnAddress, parseAddress } from './address.js';
import { type BounceOptions, type Mailbox, parseBounceAddress, parseMailbox } from './bounces/bounce-options.js';
import { SmtpSender } from './smtp/smtp-sender.js';
import { type SmtpOptions, type SmtpSettings, settingsProblem } from './smtp/smtp-settings.js';
import { isOtherTransport, type OtherTransport, TransportSender } from './smtp/transport-sender.js';
import { parsePublicUrl } from './unsubscribe/list-headers.js';

export interface SenderOptions extends BounceOptions {
  /** An SMTP server, or any other nodemailer transport. Without it mail can be enqueued, and waits. */
  smtp?: SmtpSettings | OtherTransport;
  /** The sender of mail that names none, as `registry@example.edu` or `Registry <registry@example.edu>`. */
  from?: string | Address;
  /** Where recipients reach `offpeak serve` or `createAdmin`, to unsubscribe. Default `OFFPEAK_PUBLIC_URL`. */
  publicUrl?: string;
  /** The name servers that `doctor` asks, as `address` or `address:port`. Default: the host's. */
  dnsServers?: readonly string[];
}

export type Transport = SmtpSender | TransportSender;

export interface Account extends Pick<SenderOptions, 'publicUrl' | 'dnsServers' | 'bounceAddress'> {
  mailbox?: Mailbox;
  transport?: Transport;
  from?: Address;
  dkim?: SmtpOptions['dkim'];
}

/** Checks the options. It connects to nothing. */
export function openAccount(options: SenderOptions, connections: number): Account {
  const { smtp, publicUrl = process.env.OFFPEAK_PUBLIC_URL, dnsServers } = options;
  const written = typeof options.from === 'string' ? options.from : (options.from?.address ?? '');
  const from = options.from
    ? (parseAddress(options.from) ?? refuse(`The sender ${notAnAddress(written)}.`))
    : undefined;
  if (dnsServers && !(Array.isArray(dnsServers) && dnsServers.length > 0 && dnsServers.every(isNameServer))) {
    refuse('dnsServers must list IP addresses, each with an optional port.');
  }
  return {
    transport: smtp ? transportOf(smtp, connections, from) : undefined,
    from,
    // A transporter's own `dkim` is its signer, and not settings.
    dkim: typeof smtp === 'object' && !('sendMail' in Object(smtp)) ? smtp?.dkim : undefined,
    publicUrl: parsePublicUrl(publicUrl),
    dnsServers,
    bounceAddress: parseBounceAddress(options.bounceAddress),
    mailbox: parseMailbox(options.bounceMailbox),
  };
}

function transportOf(smtp: SmtpSettings | OtherTransport, connections: number, from?: Address): Transport {
  if (isOtherTransport(smtp)) return new TransportSender(smtp);
  const problem = settingsProblem(smtp);
  return problem ? refuse(problem) : new SmtpSender(smtp, connections, from?.address);
}

function isNameServer(server: string): boolean {
  return isIP(server) > 0 || isIP(String(server).replace(/^\[?(.*?)\]?:[1-9]\d{0,4}$/, '$1')) > 0;
}

function refuse(problem: string): never {
  throw new OffpeakError('INVALID_ARGUMENT', problem);
}

import PostalMime, { type Email } from 'postal-mime';
import { textOf } from '../html-text.js';
import { readReply } from '../smtp/read-reply.js';
import { type Failure, judgeFailure, type Judgement } from './judge-failure.js';
import {
  addressesIn,
  complaints,
  fieldsIn,
  type Finding,
  type Named,
  readDeliveryStatus,
  readFeedback,
  readSesEvent,
} from './report-fields.js';
import { explain, recipientsIn, splitCopy } from './report-prose.js';

export type Reported = Named & Judgement;

export interface ParsedBounce {
  /** Empty for a mail that reports no failure, such as an automatic reply. */
  recipients: Reported[];
  /** All of it, decoded and in lower case, in which to look for the marks of a mail of ours. */
  text: string;
}

interface Parts {
  mail: Email;
  prose: string;
  /** The part that is meant for programs. */
  report: string;
  /** The mail that came back, or its headers. */
  copy: string;
}

const DAEMON = /mailer.?daemon|post_?master|mail (delivery|administrator)|^[\s<>]*$/i;
const BOUNCE_SUBJECT =
  /^(fwd?: *)?(\[.{0,30}\] *)?(undeliver|returned mail|failure (notice|delivery)|(mail |message )?delivery (status|fail|notif|report|problem|error|has failed)|non.?deliver|mail (system error|could not|failure)|permanent delivery|message (not delivered|undeliverable)|there was an error sending|unzustellbar|non remis|メール(送信)?エラー)/i;
const REPLY_SUBJECT =
  /^(auto(matic|mated)?[ -]?(reply|response|antwort)|out of (the )?office|abwesen|réponse automatique)/i;
const HAS_CODE = /\b[45]\d\d[ :-]/;
const MAX_RECIPIENTS = 100;

/** Throws if the bytes are no mail. */
export async function parseBounce(bytes: Uint8Array): Promise<ParsedBounce> {
  const raw = Buffer.from(bytes).toString().replace(/\r\n?/g, '\n');
  const parts = await partsOf(bytes, raw);
  const recipients = findAll(parts)
    .slice(0, MAX_RECIPIENTS)
    .map((found): Reported => {
      const { addresses } = found;
      if ('complaint' in found) return { addresses, kind: 'complaint', status: null, reason: found.complaint };
      return { addresses, ...judgeFailure(found) };
    });
  return { recipients, text: [raw, parts.prose, parts.report, parts.copy].join('\n').toLowerCase() };
}

async function partsOf(bytes: Uint8Array, raw: string): Promise<Parts> {
  const body = raw.slice(raw.indexOf('\n\n') + 2);
  if (/^\s*\{/.test(raw)) return { mail: await PostalMime.parse(''), prose: raw, report: '', copy: '' };
  const mail = await PostalMime.parse(bytes, { forceRfc822Attachments: true });
  if (!mail.headers.some(({ key }) => /^(from|to|subject|received|return-path|content-type)$/.test(key))) {
    throw new Error('it has none of the headers of a mail');
  }
  const ofType = (type: RegExp): string =>
    mail.attachments
      .filter(({ mimeType }) => type.test(mimeType))
      .map(({ content }) => decode(content as ArrayBuffer))
      .join('\n\n');
  // Where the boundaries are broken, the parts are all in the body.
  const written = (await textOf(mail)) || ofType(/^text\/plain/) || (mail.attachments.length > 0 ? '' : body);
  const isForwarded = /^fwd?:/i.test(mail.subject ?? '');
  const text = written.replace(/\r\n?/g, '\n').replace(isForwarded ? /^> ?/gm : /^$/g, '');
  const { prose, copy } = splitCopy(text);
  return {
    mail,
    prose,
    report: ofType(/delivery-status|feedback-report/),
    copy: ofType(/rfc822|global(-headers)?$/) || copy,
  };
}

function decode(content: ArrayBuffer): string {
  const isJapanese = Buffer.from(content).includes('\x1b$B');
  return new TextDecoder(isJapanese ? 'iso-2022-jp' : 'utf-8').decode(content).replace(/\r\n?/g, '\n');
}

function findAll(parts: Parts): Finding[] {
  const { mail, prose, report, copy } = parts;
  const junked = fieldsIn(copy, 'X-HmXmrOriginalRecipient')[0] ?? headerOf(mail, 'x-hmxmroriginalrecipient');
  if (junked && /^complaint about/i.test(mail.subject ?? ''))
    return complaints(addressesIn(junked), 'Reported as spam');
  const structured = readSesEvent(prose) ?? readFeedback(report, copy);
  if (structured) return structured;

  const isBounce = looksLikeBounce(mail);
  const failures = readDeliveryStatus(report) ?? (isBounce ? readDeliveryStatus(prose) : undefined);
  if (!failures) return isBounce ? readProse(parts) : [];
  const told = explain(
    prose,
    failures.map(({ addresses }) => addresses[0] as string),
  );
  return failures.map((failure, at) =>
    failure.words ? failure : { ...failure, words: told[at] ? wordsOf(told[at]) : '' },
  );
}

function looksLikeBounce(mail: Email): boolean {
  const { subject = '' } = mail;
  if (headerOf(mail, 'x-failed-recipients')) return true;
  if (REPLY_SUBJECT.test(subject) || headerOf(mail, 'x-autoreply') || headerOf(mail, 'x-autorespond')) return false;
  return DAEMON.test(headerOf(mail, 'from')) || BOUNCE_SUBJECT.test(subject);
}

function readProse({ mail, prose, copy }: Parts): Finding[] {
  const others = addressesIn([headerOf(mail, 'from'), headerOf(mail, 'to'), fieldsIn(copy, 'From')[0]].join(' '));
  const recipients = [
    addressesIn(headerOf(mail, 'x-failed-recipients')),
    recipientsIn(prose, others),
    addressesIn(fieldsIn(`${copy}\n${prose}`, 'To')[0]).filter((_, __, all) => all.length === 1),
    // The sender wrote to itself.
    recipientsIn(prose, addressesIn(headerOf(mail, 'from'))),
  ].find(({ length }) => length > 0);
  const isDelay = /delay|warning/i.test((mail.subject ?? '').replace(/^(undeliverable|fwd?):.*/i, ''));
  return explain(prose, recipients ?? []).map((told) => ({
    addresses: told.addresses,
    words: wordsOf(told),
    isDelay: isDelay || told.isDelay,
  }));
}

/** The explanation follows the address, or else it came before. */
function wordsOf({ words, preamble }: Failure & { preamble: string }): string {
  const says = HAS_CODE.test(words) || readReply(words).about !== 'unknown';
  return says || judgeFailure({ words, isDelay: false }).kind === 'hard'
    ? words
    : `${preamble.slice(HAS_CODE.test(preamble) ? 0 : -300)}\n${words}`;
}

function headerOf({ headers }: Email, name: string): string {
  return headers.find(({ key }) => key === name)?.value ?? '';
}

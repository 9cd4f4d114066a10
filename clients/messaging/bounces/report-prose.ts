// Bounces that are written for people. Nearly all name each recipient, explain, and end in a copy of the mail.
import type { Failure } from './judge-failure.js';
import { addressesIn, type Named } from './report-fields.js';

const COPY_BEGINS = new RegExp(
  [
    /^\W{0,20}(this is a copy of|below this line|below is a copy|(the )?headers? of the original|included is a copy)/,
    /^\W{0,20}(original|returned|unsent|undelivered) (message|mail)( headers?| info)?( follows?| is following)?\W*$/,
    /^\W{0,20}message (headers?|text) follows?/,
    /^(received|return-path|dkim-signature|x-received): /,
  ]
    .map(({ source }) => source)
    .join('|'),
  'im',
);
const DELAY =
  /warning (message )?only|only a (temporary|warning)|(has been|is) delayed|will (be retried|(keep|continue) trying)|not yet been delivered/i;
const HEADER_LINE =
  /^\s*(size[ (\w)]*|(mail )?from|to|cc|sender|reply-to|subject|date|sent|message-id|references|in-reply-to|content-[\w-]+) ?:.*$/gim;
const NOT_A_RECIPIENT = /((?<!generated )\bfrom|\bcontact|\bsender|message-id|\bid|\bhello)\W{1,4}\S+@\S+/gi;
const FORWARDED = /(?:generated (?:from|by)|expanded from)\W{1,4}(\S+@\S+)/gi;
/** In a transcript, this line closes what is said of a recipient. */
const VERDICT = /^\d{3} \S+@\S+\.\.\. /;
const SERVICE = /^(postmaster|mailer-daemon|abuse|support)@/;
const MAX_RECIPIENTS = 100;
const MAX_PROSE = 20_000;

/** Cuts the returned mail off, since its words are the sender's own. */
export function splitCopy(text: string): { prose: string; copy: string } {
  const at = COPY_BEGINS.exec(text)?.index ?? text.length;
  return { prose: text.slice(0, Math.min(at, MAX_PROSE)), copy: text.slice(at) };
}

/** The addresses that the prose tells of, other than `others`. */
export function recipientsIn(prose: string, others: readonly string[]): string[] {
  const text = prose.replace(HEADER_LINE, '').replace(FORWARDED, '').replace(NOT_A_RECIPIENT, '');
  const found = addressesIn(text).filter((address) => !others.includes(address));
  const people = found.filter((address) => !SERVICE.test(address));
  return (people.length > 0 ? people : found).slice(0, MAX_RECIPIENTS);
}

/** A line is about the last recipient named. What comes before the first is about all, where nothing else explains. */
export function explain(prose: string, recipients: readonly string[]): (Named & Failure & { preamble: string })[] {
  const lines = new Map<string | undefined, string[]>([undefined, ...recipients].map((address) => [address, []]));
  let current: string | undefined;
  for (const line of prose.replace(HEADER_LINE, '').split('\n')) {
    current = addressesIn(line).find((address) => lines.has(address)) ?? current;
    lines.get(current)?.push(line);
    if (current && VERDICT.test(line)) current = '';
  }
  const preamble = lines.get(undefined)?.join('\n') ?? '';
  const isDelay = DELAY.test(prose);
  return recipients.map((address) => {
    const words = lines.get(address)?.join('\n') ?? '';
    const earlier = [...words.matchAll(FORWARDED)].flatMap(([, written]) => addressesIn(written));
    return { addresses: [address, ...earlier], words, preamble, isDelay };
  });
}

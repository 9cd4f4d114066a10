import { domainToASCII } from 'node:url';
import { oneLine } from './address.js';

/** Extra headers by name. A header with several values is repeated. */
export type Headers = Record<string, string | string[]>;

interface HeaderLine {
  key: string;
  value: { prepared: true; value: string };
}

// RFC 2369. Programs read these, and do not decode words in them.
const LINKS = /^(list-(unsubscribe|subscribe|help|post|owner|archive)|archived-at)$/i;
const MESSAGE_IDS = /^(in-reply-to|references)$/i;
const PLAIN = /^[ -~]*$/;
const LINE_LENGTH = 78;
/** A line holds 998 bytes, and may begin with a header's name. */
const MAX_RUN = 900;
const LONG_RUN = new RegExp(`(?<!\\S)\\S{${MAX_RUN + 1}}|\\s{20}`);

/**
 * The headers as nodemailer takes them. Left to itself, it turns a whole value into encoded words for one accent or
 * quotation mark, and lets a long word overrun the line.
 */
export function headerLines(headers: Headers = {}): HeaderLine[] {
  const lines: [string, string][] = [];
  for (const [key, values] of Object.entries(headers)) {
    for (const value of [values].flat().map(oneLine).filter(Boolean)) {
      const encoded = encode(key, value);
      // A mail may have only one of each, with commas between its links.
      const earlier = LINKS.test(key) && lines.find(([name]) => name.toLowerCase() === key.toLowerCase());
      if (earlier) earlier[1] += `, ${encoded}`;
      else lines.push([key, encoded]);
    }
  }
  return lines.map(([key, value]) => ({ key, value: { prepared: true, value: fold(value, key.length + 2) } }));
}

/** Text that can be folded into lines. Encoded words can be cut anywhere, and are read as one again. */
export function foldable(text: string): string {
  return LONG_RUN.test(text) ? encodeWords(text) : text;
}

function encode(name: string, value: string): string {
  if (LINKS.test(name)) return encodeLinks(value);
  if (/^list-id$/i.test(name)) return encodeListId(value);
  if (MESSAGE_IDS.test(name))
    return (
      value
        .match(/[^\s<>,]+/g)
        ?.map((id) => `<${percentEncode(id)}>`)
        .join(' ') ?? ''
    );
  return encodeText(value);
}

const encodeText = (text: string): string => (PLAIN.test(text) ? foldable(text) : encodeWords(text));

function encodeLinks(value: string): string {
  const isBare = /^(https?|mailto):[^<>]*$/i.test(value);
  const links = isBare ? `<${value.split(/\s*,\s*(?=https?:|mailto:)/i).join('>, <')}>` : value;
  return links.replace(/<([^<>]*)>|\(([^()]*)\)|[^ -~]+/g, (_, url?: string, comment?: string) => {
    if (url !== undefined) return `<${encodeUrl(url.trim())}>`;
    return comment === undefined ? ' ' : `(${encodeText(comment)})`;
  });
}

function encodeUrl(url: string): string {
  const host = /^(https?:\/\/(?:[^/?#@]*@)?|mailto:[^?@]*@)([^/?#:,]+)/i;
  return percentEncode(url.replace(host, (_, before: string, domain: string) => before + asciiDomain(domain)));
}

function encodeListId(value: string): string {
  const [, phrase = '', id = value] = /^(.*)<([^<>]*)>$/.exec(value) ?? [];
  if (id === value && (PLAIN.test(value) || value.includes(' '))) return encodeText(value);
  const name = phrase.trim();
  const shown = encodeText(PLAIN.test(name) ? name : name.replace(/^"(.*)"$/, '$1'));
  return `${shown} <${percentEncode(asciiDomain(id.trim()))}>`.trim();
}

const asciiDomain = (domain: string): string => (PLAIN.test(domain) ? domain : domainToASCII(domain) || domain);

/** Leaves what is already encoded as it is. */
function percentEncode(text: string): string {
  return text.replace(/[^!#-~]+|%(?![\da-f]{2})/gi, (run) =>
    Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** RFC 2047. Eleven characters of four bytes fill a word. */
function encodeWords(text: string): string {
  const pieces = text.match(/[ -~]{12,39}|[^]{1,11}/gu) ?? [];
  return pieces.map((piece) => `=?UTF-8?B?${Buffer.from(piece).toString('base64')}?=`).join(' ');
}

/** Breaks lines at spaces. Only a link or an id can still be too long, and its reader drops a break inside it. */
function fold(value: string, indent: number): string {
  let text = '';
  let length = indent;
  for (const word of value.replace(/ {20,}/g, ' ').match(/ *[^ ]+/g) ?? []) {
    if (text && length + word.length > LINE_LENGTH) [text, length] = [`${text}\r\n`, 0];
    text += length + word.length > 998 ? word.replace(new RegExp(`.{${MAX_RUN}}(?=.)`, 'g'), '$&\r\n ') : word;
    length += word.length;
  }
  return text;
}

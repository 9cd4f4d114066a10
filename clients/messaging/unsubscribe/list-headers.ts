import { domainToASCII } from 'node:url';
import { OffpeakError } from '../../../core/index.js';
import type { Headers } from '../header-lines.js';

/** The `columnKey` of `{{ unsubscribe_url }}`. */
export const LINK_KEY = 'unsubscribeurl';
/** The token in tests and previews. It stands for nobody. */
export const TEST_TOKEN = 'test-mail';
const MAX_PUBLIC_URL = 300;

/** Without its last slash. */
export function parsePublicUrl(written: string | undefined): string | undefined {
  if (!written?.trim()) return undefined;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  const isPlain = url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname;
  if (isPlain && url.href.length <= MAX_PUBLIC_URL) return url.href.replace(/\/+$/, '');
  throw new OffpeakError(
    'INVALID_ARGUMENT',
    'publicUrl (OFFPEAK_PUBLIC_URL) is not a URL like https://app.example.edu/offpeak, with no login, ? or #.',
  );
}

export function requirePublicUrl(publicUrl: string | undefined, list: string): string {
  if (publicUrl) return publicUrl;
  throw new OffpeakError(
    'INVALID_ARGUMENT',
    `A mailing to the list "${list}" needs an unsubscribe link. Set OFFPEAK_PUBLIC_URL, or "publicUrl" in code, ` +
      'to the https address at which recipients can reach "offpeak serve" or createAdmin.',
  );
}

export const linkTo = (publicUrl: string, token: string): string => `${publicUrl}/unsubscribe/${token}`;

/** Adds those of RFC 2919 and RFC 8058. The list is named under the domain of `from`, or else that of the link. */
export function withListHeaders(own: Headers = {}, list: string, link: string, from?: string): Headers {
  const domain = from ? domainToASCII(from.slice(from.lastIndexOf('@') + 1)) : new URL(link).hostname;
  const isLink = ([name]: [string, unknown]): boolean => name.toLowerCase() === 'list-unsubscribe';
  const entries = Object.entries(own);
  const mailto = entries.filter(isLink).flatMap(([, values]) => values);
  return {
    ...Object.fromEntries(entries.filter((entry) => !isLink(entry))),
    'List-Id': `<${list}.${domain}>`,
    'List-Unsubscribe': [`<${link}>`, ...mailto],
    'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
  };
}

/** Whether a header of the user's would contradict those of a list. A `mailto:` link can stand beside ours. */
export function clashesWithList(name: string, value: string): boolean {
  if (/^list-unsubscribe$/i.test(name)) return !/^\s*<?mailto:/i.test(value) || /[<,]\s*https?:/i.test(value);
  return /^list-(id|unsubscribe-post)$/i.test(name);
}

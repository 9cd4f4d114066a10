import { OffpeakError } from '../../../core/index.js';
import { notAnAddress, parseAddress } from '../address.js';
import { TAG } from './bounce-tags.js';

export interface BounceOptions {
  /** The envelope sender, to which bounces go. `{tag}` in it names each mail: `bounces+{tag}@example.edu`. */
  bounceAddress?: string;
  /** An IMAP mailbox that is read each hour, as `imaps://user:password@host/INBOX`. Needs the package `imapflow`. */
  bounceMailbox?: string;
}

export interface Mailbox {
  host: string;
  port: number;
  secure: boolean;
  auth: { user: string; pass: string };
  folder: string;
}

/** What an address may have before its @, less the longest tag that is likely. */
const ROOM_BESIDE_TAG = 64 - 30;

export function parseBounceAddress(written: string | undefined): string | undefined {
  if (!written) return undefined;
  const address = typeof written === 'string' ? parseAddress(written)?.address : undefined;
  if (!address) refuse(`The bounceAddress ${notAnAddress(String(written))}.`);
  const rest = address.slice(0, address.lastIndexOf('@')).replace(TAG, '');
  if (/[{}]/.test(rest)) refuse(`The bounceAddress may hold ${TAG} once, and nothing else in braces.`);
  if (address.includes(TAG) && rest.length > ROOM_BESIDE_TAG) {
    refuse(`The bounceAddress leaves no room for its tag. Keep to ${ROOM_BESIDE_TAG} other characters before the @.`);
  }
  return address;
}

export function parseMailbox(written: string | undefined): Mailbox | undefined {
  if (!written) return undefined;
  try {
    const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(written);
    const secure = protocol === 'imaps:';
    if ((secure || protocol === 'imap:') && username && password && !search && !hash) {
      return {
        host: hostname.replace(/^\[|\]$/g, ''),
        port: Number(port) || (secure ? 993 : 143),
        secure,
        auth: { user: decodeURIComponent(username), pass: decodeURIComponent(password) },
        folder: decodeURIComponent(pathname.slice(1)) || 'INBOX',
      };
    }
  } catch {
    // The error would quote the password.
  }
  return refuse(
    'The bounceMailbox is not a URL like imaps://user:password@imap.example.edu/INBOX. Percent-encode % / ? # in the login.',
  );
}

function refuse(problem: string): never {
  throw new OffpeakError('INVALID_ARGUMENT', problem);
}

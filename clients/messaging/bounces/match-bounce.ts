// Anyone can write a bounce, so an address alone proves nothing. It must also hold something of the mail itself.
import type { Offpeak } from '../../../core/index.js';
import { addressKey } from '../address.js';
import { type MailTask, taskAt, taskById, wasSuppressed } from '../finding/mail-task.js';
import { findPlaces } from '../finding/recipient-index.js';
import { replyIn } from './bounce-store.js';
import type { BounceTags } from './bounce-tags.js';
import type { ParsedBounce, Reported } from './parse-bounce.js';

/** The returned mail may quote the ids of those that it answers. */
const MOST_IDS = 10;
const LATEST_MAILS = 50;
/** An id in a server's reply has letters and digits. */
const SERVER_ID = /(?<![\w.@-])(?=[\w-]*\d)(?=[\w-]*[a-z])[\w-]{10,}(?![\w@-]|\.\w)/g;
/** What providers leave of a complainer's address. */
const REDACTED = /^(.*(redacted|undisclosed).*|x+|[0-9a-f]{20,})@/;

/** The mail that each of the bounce's recipients stands for, if any. */
export async function matchBounce(
  offpeak: Offpeak,
  tags: BounceTags,
  { recipients, text }: ParsedBounce,
): Promise<(MailTask | undefined)[]> {
  if (recipients.length === 0) return [];
  const sent = async (ids: readonly number[]): Promise<MailTask[]> =>
    (await Promise.all(ids.map((id) => taskById(offpeak, id)))).filter(wasSent);
  const tag = await tags.find(text);
  const [tagged] = await sent(tag === undefined ? [] : [tag]);
  const messageIds = text.matchAll(new RegExp(`(?<!\\d)(\\d{1,15})\\.${await offpeak.installationId()}@`, 'g'));
  const quoted = await sent([...new Set([...messageIds].map(([, id]) => Number(id)))].slice(0, MOST_IDS));

  const matches: (MailTask | undefined)[] = [];
  for (const reported of recipients) {
    const named = [tagged, ...quoted].find((mail) => mail && names(reported, mail));
    const isHidden = reported.kind === 'complaint' && reported.addresses.every((address) => REDACTED.test(address));
    // A forwarded mail fails under another address, which only the tag ties to ours.
    const implied =
      recipients.length === 1 ? (tagged ?? (isHidden && quoted.length === 1 ? quoted[0] : undefined)) : undefined;
    const isKnown = tagged || quoted.length > 0;
    matches.push(named ?? implied ?? (isKnown ? undefined : await byServerId(offpeak, reported, text)));
  }
  return matches;
}

/** Some providers replace the Message-ID with the id that they gave in their reply. */
async function byServerId(offpeak: Offpeak, { addresses }: Reported, text: string): Promise<MailTask | undefined> {
  for (const address of addresses.slice(0, 2)) {
    for (const place of await findPlaces(offpeak.sql(), address, LATEST_MAILS)) {
      const mail = await taskAt(offpeak, place);
      const ids =
        mail?.state === 'succeeded' && wasSent(mail) ? replyIn(mail.message)?.toLowerCase().match(SERVER_ID) : [];
      if (ids?.some((id) => text.includes(id))) return mail;
    }
  }
  return undefined;
}

function names({ addresses }: Reported, { data }: MailTask): boolean {
  return addresses.some((address) => addressKey({ address }) === addressKey({ address: data.to }));
}

/** A bounce can be quicker than the writing of its task's result. */
function wasSent(mail: MailTask | undefined): mail is MailTask {
  return mail !== undefined && ['succeeded', 'uncertain', 'running'].includes(mail.state) && !wasSuppressed(mail);
}

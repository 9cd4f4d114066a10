import type { JobInProgress } from '../../core/index.js';
import { OffpeakError } from '../../core/index.js';
import { type Address, addressKey, named, notAnAddress, oneLine, parseCell } from './address.js';
import type { Addressed, MessageData } from './letter.js';
import type { CheckedMessage, TemplatedMessageInput } from './message-schema.js';
import { type MessageCache, storeMessage } from './message-store.js';
import { saveSkipped } from './mailing/skipped-recipients.js';

/** Longer letters are stored apart, so that claiming and listing tasks stay light. */
const MAX_INLINE_LENGTH = 16 * 1024;

const addressed = ({ address, name }: Address): Addressed => ({ to: address, name });

/** One task for each person in to, cc and bcc, because that is how providers count. */
export function expandMessage(message: CheckedMessage, job: JobInProgress): MessageData[] | Promise<MessageData[]> {
  const { to = [], cc = [], bcc = [], ...content } = message;
  const { attachments = [], ...wording } = content;
  const everyone = [...to, ...cc, ...bcc];
  const length = (content.text?.length ?? 0) + (content.html?.length ?? 0);
  if (to[0] && everyone.length === 1 && attachments.length === 0 && length <= MAX_INLINE_LENGTH) {
    return [{ ...addressed(to[0]), ...wording }];
  }
  const recipients = new Map(everyone.map((recipient) => [addressKey(recipient), recipient.address]));
  return storeMessage(job, { ...content, shown: { to, cc } }, false).then((key) =>
    [...recipients.values()].map((address) => ({ to: address, message: key })),
  );
}

export async function expandTemplated(
  { template: key, to, values = {}, label }: TemplatedMessageInput,
  job: JobInProgress,
  cache: MessageCache,
): Promise<MessageData[]> {
  const { template } = await cache.get(job.sql, job.id, key);
  if (!template) throw new OffpeakError('INVALID_DATA', `"${key}" is not what storeTemplate returned.`);
  const written = typeof to === 'string' ? to : to.address;
  const given = Object.values(values);
  const tasks = new Map<string, MessageData>();
  for (const found of parseCell(written)) {
    if (typeof found === 'string') {
      const cause = found.trim() === '' ? 'there is no email address' : notAnAddress(found);
      const reason = `${label ? `${label}: ` : ''}${cause}.`;
      await saveSkipped(job, [{ line: null, address: oneLine(found).slice(0, 254), reason }]);
      continue;
    }
    const filled = template.locate(Object.keys(values), label ?? written).map(([name, index]) => {
      const value = String(given[index] ?? '');
      return [name, name === 'email' && value === written ? found.address : value];
    });
    const recipient = named(found, typeof to === 'string' ? '' : (to.name ?? ''));
    tasks.set(addressKey(found), { ...addressed(recipient), message: key, values: Object.fromEntries(filled) });
  }
  return [...tasks.values()];
}

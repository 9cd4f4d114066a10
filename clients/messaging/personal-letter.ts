import type { Address } from './address.js';
import type { Letter } from './letter.js';
import type { Values } from './mailing/template.js';
import type { StoredMessage } from './message-store.js';
import { LINK_KEY, linkTo, withListHeaders } from './unsubscribe/list-headers.js';

/** A stored message as it reads for one recipient. */
export async function personalLetter(
  { letter, template }: StoredMessage,
  values: Values | undefined,
  account: { from?: Address; publicUrl?: string },
  tokenFor: (list: string) => Promise<string>,
): Promise<Letter> {
  if (!template) return letter;
  const { list, from = account.from } = letter;
  const publicUrl = account.publicUrl ?? letter.publicUrl;
  if (!list || !publicUrl) return { ...letter, ...template.render(values ?? {}) };
  const link = linkTo(publicUrl, await tokenFor(list));
  const wording = template.render({ ...values, [LINK_KEY]: link });
  return { ...letter, ...wording, headers: withListHeaders(wording.headers, list, link, from?.address) };
}

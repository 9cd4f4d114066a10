// The console splits what is pasted with this too, so it imports nothing.

const SEPARATORS = /^[,;\r\n，；、،؛]$/;
const TOKEN = /"(?:[^"\\\r\n]|\\.){0,500}"|[^]/g;
const LINK_QUERY = /(mailto:[^?\s]{1,1000})\?[^;>\r\n]{0,2000}?(?=[;>\r\n]|[,\s]+[^\s=&]+@|$)/gi;
const CONJUNCTION = /^([/|&+]|:::|and|or)$/i;
const WRAPPED = /^(?:['‘’](.*)['‘’]|["“”„](.*)["“”]|\((.*)\)|\[(.*)\]|<(.*)>)$/;
const NAMED = /^(.*)<([^<>]*)>$/;
/** No mailbox is this long, so the item is left for the check to refuse. */
const MAX_ITEM_LENGTH = 1000;

/**
 * Splits `ana@example.edu; "Li, Bo" <bo@example.edu>.` into its mailboxes, without the punctuation that people and
 * programs put around them. They are not checked.
 */
export function splitAddresses(list: string): string[] {
  return items(list.replace(LINK_QUERY, '$1')).flatMap((item) =>
    item.length > MAX_ITEM_LENGTH ? item : neighbours(item).map(tidy),
  );
}

/** `Ana <ana@example.edu>` without the name. */
export function withoutName(mailbox: string): string {
  return NAMED.exec(mailbox)?.[2]?.trim() ?? mailbox;
}

function items(list: string): string[] {
  const pieces = [{ after: '', text: '' }];
  for (const [token] of list.matchAll(TOKEN)) {
    if (SEPARATORS.test(token)) pieces.push({ after: token, text: '' });
    else pieces.at(-1)!.text += token;
  }
  const found: string[] = [];
  for (const { after, text } of pieces) {
    // Outlook writes `Li, Bo <bo@example.edu>` with no quotation marks.
    const endsName = after === ',' && /^[^@<"]*[^@<"\s]\s*</.test(text.slice(0, MAX_ITEM_LENGTH));
    found.push(endsName && /^[^@]+$/.test(found.at(-1)!) ? `${found.pop()},${text}` : text);
  }
  return found.map((item) => item.trim()).filter(Boolean);
}

/** Mailboxes with only a space, a slash or the like between them. "ana li@example.edu" is a slip, and stays whole. */
function neighbours(item: string): string[] {
  if (item.indexOf('@') === item.lastIndexOf('@')) return [item];
  if (item.includes('<')) return item.split(/(?<=@[^\s<>"]+>)[\s/|&]+(?=[^"]*(?:"[^"]*"[^"]*)*$)/);
  const words = item.split(/\s+|(?<=@[^\s/|]+)[/|]/).filter((word) => word && !CONJUNCTION.test(word));
  return words.every((word) => word.includes('@')) ? words : [item];
}

function tidy(item: string): string {
  const text = item.trim().replace(/(?<=@.*)[.。:!]+$/, '');
  const inner = WRAPPED.exec(text)?.slice(1).find(Boolean);
  if (inner?.includes('@')) return tidy(inner);
  const [, name, address] = NAMED.exec(text) ?? [];
  if (name && address) return tidy(name) === tidy(address) ? tidy(address) : `${name}<${tidy(address)}>`;
  if (!/^mailto:/i.test(text)) return text.replace(/^smtp:/i, '');
  try {
    return decodeURIComponent(text.slice('mailto:'.length));
  } catch {
    return text;
  }
}

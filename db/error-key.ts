import { createHash } from 'node:crypto';

const ADDRESS = /[^\s<>"'(@]+@[^\s<>"'),;:]+/g;
const URL_PATH = /(:\/\/[^\s/]+)\/\S*/g;
const QUOTED = /"[^"]*"|“[^”]*”|(?<!\w)'[^']*'(?!\w)/g;
const WORD = /[\w./\\-]*\w/g;
/** As in HTTP and SMTP: 404 and 503 are different errors, and so are 5.1.1 and 5.2.2. */
const STATUS =
  /(?:^|: |\b(?:https?|status|code|answered|returned|responded|replied|said|error|with)\W{1,3})([1-5]\d\d)\b|\b([245]\.\d{1,3}\.\d{1,3})\b(?!\.\d)/gi;

/** A message without what differs from task to task: addresses, paths, quoted values, numbers and ids. */
function patternOf(message: string): string {
  const text = message.slice(0, 1000).replace(ADDRESS, '*').replace(URL_PATH, '$1').replace(QUOTED, '*');
  const statuses = [...text.matchAll(STATUS)].map((match) => match[1] ?? match[2]);
  return `${statuses.join()} ${text.replace(WORD, (word) => (/[\d/\\]/.test(word) ? '*' : word))}`;
}

/** Failures with the same key are shown as one error. Errors such as "fetch failed" differ only in their cause. */
export function errorKey(taskType: string, state: string, message: string | null = '', cause = ''): string {
  const parts = [taskType, state, patternOf(message ?? ''), patternOf(cause)];
  return createHash('sha256').update(parts.join('\n')).digest('hex').slice(0, 12);
}

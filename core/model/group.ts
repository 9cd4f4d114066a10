import { createHash } from 'node:crypto';

/** A group that cannot start a task, or that is starting one at a time after an outage. */
export interface GroupStatus {
  name: string;
  cause: 'paused' | 'outage' | 'group-limit';
  reason: string;
  /** When it can next start a task. Null if that is not known. */
  until: Date | null;
}

const MAX_KEY = 191;
const EMPTY = '%';

/**
 * How a group is stored. It is printable ASCII with no spaces, so that every database compares and sorts it as
 * JavaScript does. A name that is too long for an index keeps its beginning and gets a hash.
 */
export function groupKey(name: string): string {
  const key = name.replace(/[^!#$&(-[\]-~]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  if (key.length <= MAX_KEY) return key || EMPTY;
  return groupKey(`${name.slice(0, 20)}~${createHash('sha256').update(key).digest('hex')}`);
}

export function groupName(key: string): string {
  return key === EMPTY ? '' : key.replace(/%(\w{4})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

import type { Offpeak } from '../../../core/index.js';
import type { DateOrder } from '../registrar/logon-time.js';
import type { FileKind } from './headers.js';
import type { Vocabulary } from './words.js';

export type Clock = Pick<Offpeak, 'now' | 'timeZone'>;

export interface Verdict {
  meaning: 'drop' | 'skip' | 'fail';
  /** Follows "Line 14: ". */
  reason: string;
  /** The line is not this load's business, so it says nothing against what the registrar has. */
  isAside?: boolean;
}

export interface Condition {
  /** The index of each column that it obeys, by what the column is. */
  uses: [name: string, index: number][];
  judge(cells: readonly string[]): Verdict | undefined;
}

/** A file's header, and what its user has said about it. */
export interface Heading {
  kind: FileKind;
  headers: readonly string[];
  columns: Partial<Record<string, number>>;
  /** The `headerKey` of each column that is still free, and '' for those that are taken or to be ignored. */
  free: readonly string[];
  chosen: Record<string, string>;
  readAs: Record<string, string>;
  passMark?: number;
  dateOrder?: DateOrder;
  /** Without it, dates are not judged. */
  clock?: Clock;
  /** The number of the Moodle course that is read. */
  course?: string;
}

export const freeAt = ({ free }: Heading, header: RegExp): number[] =>
  free.flatMap((key, index) => (header.test(key) ? [index] : []));

/** What `readAs` says of a value counts only in a column whose vocabulary has the word. */
export function translated(means: Vocabulary, { readAs }: Heading): Vocabulary {
  const given = new Map(Object.entries(readAs).map(([value, word]) => [value.toLowerCase(), means(word)]));
  return (text) => given.get(text.toLowerCase()) ?? means(text);
}

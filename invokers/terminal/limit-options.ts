import { InvalidArgumentError, type Command } from 'commander';
import type { Limits } from '../../core/model/limits.js';
import { integer, orNone, type OrNone } from './option-values.js';

/** Null takes a window away. */
type WindowChanges = OrNone<Record<string, number | null>>;

export type LimitFlags = { [Name in Exclude<keyof Limits, 'maxPer'>]?: OrNone<number> } & { maxPer?: WindowChanges };

/** Adds the limits that entries, groups, quotas and job types share. */
export function withLimitFlags(command: Command): Command {
  return command
    .option('--max-per-second <n>', 'starts in any second', orNone(integer))
    .option('--max-per-minute <n>', 'starts in any 60 seconds', orNone(integer))
    .option('--max-per-hour <n>', 'starts in any 60 minutes', orNone(integer))
    .option('--max-per-day <n>', 'starts in any 24 hours', orNone(integer))
    .option('--max-per <window=n>', 'starts in another window, such as 15m=900; may be repeated', window)
    .option('--max-running <n>', 'tasks at once over all hosts', orNone(integer))
    .option('--max-per-session <n>', 'starts in one cycle', orNone(integer));
}

/** The windows that are not named stay. Null if none is left. */
export function changeWindows(before: Limits['maxPer'] | null, changes: WindowChanges = {}): Limits['maxPer'] | null {
  if (changes === 'none') return null;
  const windows = Object.entries({ ...before, ...changes }).filter(([, max]) => max !== null);
  return windows.length > 0 ? (Object.fromEntries(windows) as Limits['maxPer']) : null;
}

function window(text: string, earlier?: WindowChanges): WindowChanges {
  if (text === 'none') return text;
  const [, name, max] = /^(\w+)=(.+)$/.exec(text) ?? [];
  if (!name || !max) throw new InvalidArgumentError('Write WINDOW=NUMBER, such as 15m=900 or 30d=none.');
  return { ...(earlier === 'none' ? {} : earlier), [name]: max === 'none' ? null : integer(max) };
}

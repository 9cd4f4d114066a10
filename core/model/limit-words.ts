// For the command line and the console alike. It imports only types, so that the console's bundle stays small.
import type { LimitSettings } from './limits.js';
import type { ProfileEntry } from './profile-entry.js';

type Written = LimitSettings & { maxPerSession?: number | null };

const NAMED_GROUPS = 3;
const SPANS: Record<string, string> = { '1s': 'second', '1m': 'minute', '1h': 'hour', '1d': 'day' };

/** As in "the last minute" or "the last 15m". */
export function spanOf(window: string): string {
  return SPANS[window] ?? window;
}

/** Each limit that is set, as in `[10, 'a second']`. */
export function listLimits(limits: Written): [max: number, span: string][] {
  const spans = {
    'a second': limits.maxPerSecond,
    'a minute': limits.maxPerMinute,
    'an hour': limits.maxPerHour,
    'a cycle': limits.maxPerSession,
    'a day': limits.maxPerDay,
    ...Object.fromEntries(Object.entries(limits.maxPer ?? {}).map(([window, max]) => [`in ${window}`, max])),
    'at once': limits.maxRunning,
  };
  return Object.entries(spans).flatMap(([span, max]) => (typeof max === 'number' ? [[max, span]] : []));
}

export function limitWords(limits: Written): string[] {
  return listLimits(limits).map(([max, span]) => `${max.toLocaleString('en-US')} ${span}`);
}

/** An entry's reserve and its limits on groups, of which the first `named` are spelt out. */
export function shareWords({ reservePercent, perGroup, groups = {} }: ProfileEntry, named = NAMED_GROUPS): string[] {
  const words = (limits: Written): string => `(${limitWords(limits).join(', ') || 'no limit'})`;
  const own = Object.entries(groups);
  return [
    ...(reservePercent ? [`${reservePercent}% reserved`] : []),
    ...(perGroup ? [`each group ${words(perGroup)}`] : []),
    ...own.slice(0, named).map(([name, limits]) => `${JSON.stringify(name)} ${words(limits)}`),
    ...(own.length > named ? [`and ${own.length - named} more`] : []),
  ];
}

import { windowName, writtenWindows, type LimitSettings } from '../../model/limits.js';
import type { ProfileEntry } from '../../model/profile-entry.js';
import { HOUR, MINUTE, SECOND } from '../../model/time.js';
import { plural } from '../../model/wording.js';

/** At most `max` in any window of this length. */
export interface Limit {
  windowMs: number;
  max: number;
  /** The part of `max` that ordinary jobs leave free. */
  reserved: number;
  /** Nobody wrote it: it keeps `spread` even. */
  isSpread?: boolean;
}

/** Starts take slots of time. One that goes unused for `catchUpMs` is lost, not saved up. */
export interface Spread {
  slotMs: number;
  catchUpMs: number;
}

/** All the limits of one scope, as data. No limit is Infinity. */
export interface Bounds {
  /** Longest first. */
  windows: Limit[];
  maxRunning: number;
  maxPerCycle: number;
  hasReserve: boolean;
  spread?: Spread;
}

type Settings = LimitSettings & { maxPerSession?: number | null; reservePercent?: number };

/** Longest first. Of two limits on one window, as an admin's and the code's can be, the lower holds. */
function windowsOf(settings: Settings): Limit[] {
  const percent = settings.reservePercent ?? 0;
  return writtenWindows(settings)
    .sort((a, b) => b.windowMs - a.windowMs || a.max - b.max)
    .filter(({ windowMs }, at, all) => windowMs !== all[at - 1]?.windowMs)
    .map(({ windowMs, max }) => {
      // Rounding up must not take a small limit's only start from the ordinary jobs.
      const most = percent === 100 ? max : Math.max(0, max - 1);
      return { windowMs, max, reserved: Math.min(most, Math.ceil((max * percent) / 100)) };
    });
}

export function boundsOf(settings: Settings): Bounds {
  const windows = windowsOf(settings);
  return {
    windows,
    hasReserve: windows.some(({ reserved }) => reserved > 0),
    maxRunning: settings.maxRunning ?? Infinity,
    maxPerCycle: settings.maxPerSession ?? Infinity,
  };
}

export function isBounded({ windows, maxRunning, maxPerCycle }: Bounds): boolean {
  return windows.length > 0 || maxRunning < Infinity || maxPerCycle < Infinity;
}

export function isLimiting(entry: ProfileEntry): boolean {
  return (entry.perGroup ?? entry.groups) !== undefined || isBounded(boundsOf(entry));
}

/** One of a minute or less, for which a cycle waits. */
export function hasBriefWindow({ windows }: Bounds): boolean {
  return (windows[windows.length - 1]?.windowMs ?? Infinity) <= MINUTE;
}

/** `maxRunning` is the task type's own. `continuous` is true under a worker, which need not start a minute's share at once. */
export function boundsOfEntry(entry: ProfileEntry, maxRunning: number, continuous: boolean): Bounds {
  const bounds = boundsOf(entry);
  bounds.maxRunning = Math.min(bounds.maxRunning, maxRunning);
  const hour = bounds.windows.find(({ windowMs }) => windowMs === HOUR);
  if (!entry.spread || !hour || hour.max === hour.reserved) return bounds;

  const isEven = continuous && entry.maxPerSession === undefined;
  bounds.spread = { slotMs: HOUR / (hour.max - hour.reserved), catchUpMs: isEven ? SECOND : MINUTE };
  const max = Math.max(1, Math.floor((2 * hour.max * SECOND) / HOUR));
  const second = bounds.windows.find(({ windowMs }) => windowMs === SECOND);
  if (isEven && max < (second?.max ?? Infinity)) {
    const reserved = Math.max(0, second ? max - (second.max - second.reserved) : 0);
    const others = bounds.windows.filter((limit) => limit !== second);
    bounds.windows = [...others, { windowMs: SECOND, max, reserved, isSpread: true }];
  }
  return bounds;
}

/** The windows that a ledger keeps, so that each of these finds its own filled when it comes into force. */
export function lengthsOf(all: readonly (LimitSettings & { spread?: boolean })[]): number[] {
  const lengths = all.flatMap((limits) => writtenWindows(limits).map(({ windowMs }) => windowMs));
  return [...new Set(all.some(({ spread }) => spread) ? [...lengths, SECOND] : lengths)];
}

const UNITS: Record<string, string> = { s: 'second', m: 'minute', h: 'hour', d: 'day' };

/** `an hour`, or `in 15 minutes`. */
export function describePeriod(windowMs: number): string {
  const name = windowName(windowMs);
  const [amount, unit] = [parseInt(name), UNITS[name.slice(-1)] as string];
  return amount === 1 ? `${unit === 'hour' ? 'an' : 'a'} ${unit}` : `in ${plural(amount, unit)}`;
}

import * as z from 'zod';
import { count } from './arguments.js';
import { DAY, HOUR, MINUTE, SECOND } from './time.js';

/** An absent limit is no limit, and a limit of 0 lets nothing run. */
export interface Limits {
  maxPerSecond?: number;
  maxPerMinute?: number;
  maxPerHour?: number;
  maxPerDay?: number;
  /** Windows of any length from a second to 31 days, such as `{ '15m': 900, '30d': 1e6 }`. */
  maxPer?: Record<string, number>;
  /** Tasks at once, over all hosts. */
  maxRunning?: number;
}

/** Settings that can be cleared have null for no limit. */
export type LimitSettings = { [Name in keyof Limits]?: Limits[Name] | null };

const NAMED_WINDOWS = { maxPerSecond: SECOND, maxPerMinute: MINUTE, maxPerHour: HOUR, maxPerDay: DAY } as const;
const UNITS = { d: DAY, h: HOUR, m: MINUTE, s: SECOND } as const;
const LONGEST_WINDOW_MS = 31 * DAY;
const MAX_WINDOWS = 10;

function windowLength(name: string): number {
  const [, amount, unit] = /^(\d{1,7})([smhd])$/.exec(name) ?? [];
  return Number(amount) * UNITS[unit as keyof typeof UNITS];
}

/** The shortest way to write a window, such as `15m`. */
export function windowName(windowMs: number): string {
  const [unit, ms] = Object.entries(UNITS).find(([, ms]) => windowMs % ms === 0) ?? ['s', SECOND];
  return `${windowMs / ms}${unit}`;
}

/** Each limit on a window, with the field that it was written in. */
export function writtenWindows(limits: LimitSettings): { field: string[]; windowMs: number; max: number }[] {
  const named = Object.entries(NAMED_WINDOWS).flatMap(([name, windowMs]) => {
    const max = limits[name as keyof typeof NAMED_WINDOWS] ?? null;
    return max === null ? [] : [{ field: [name], windowMs, max }];
  });
  const others = Object.entries(limits.maxPer ?? {});
  return [...named, ...others.map(([name, max]) => ({ field: ['maxPer', name], windowMs: windowLength(name), max }))];
}

/** An object with these fields is refined by `checkWindows`. */
export const limitFields = {
  maxPerSecond: count,
  maxPerMinute: count,
  maxPerHour: count,
  maxPerDay: count,
  maxPer: z
    .record(z.string(), z.int().min(0))
    .refine((windows) => Object.keys(windows).length <= MAX_WINDOWS, `give at most ${MAX_WINDOWS} windows`),
  maxRunning: count,
};

export function checkWindows(limits: LimitSettings, context: z.RefinementCtx): void {
  const windows = writtenWindows(limits);
  for (const { field, windowMs } of windows) {
    const refuse = (message: string): void => context.addIssue({ code: 'custom', path: field, message });
    const first = windows.find((other) => other.windowMs === windowMs)?.field;
    if (!first) refuse('write a window as a whole number and s, m, h or d, such as 15m');
    else if (windowMs < SECOND || windowMs > LONGEST_WINDOW_MS) refuse('a window is from 1s to 31d long');
    else if (first !== field) refuse(`this is the same window as "${first.join('.')}". Keep one of them`);
  }
}

import type { Limits } from './limits.js';

export const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;

export type Day = (typeof DAYS)[number];

/** The values of a signal for which an entry matches. */
export interface SignalRange {
  atLeast?: number;
  below?: number;
}

/** A signal that failed, or that this process does not have, is undefined. */
export type SignalValues = ReadonlyMap<string, number | undefined>;

/** One line of a profile. An absent limit is no limit, and a limit of 0 lets nothing run. */
export interface ProfileEntry extends Limits {
  name: string;
  /** Absent means every day. */
  days?: Day[];
  /** `HH:MM`, inclusive. No times means all day. */
  start?: string;
  /** `HH:MM`, exclusive. At or before `start`, the range runs past midnight and belongs to the day it starts on. */
  end?: string;
  /** The first date, as `YYYY-MM-DD`. */
  from?: string;
  /** The last date, included. */
  until?: string;
  /** The entry matches only while each signal named here is in its range. */
  when?: Record<string, SignalRange>;
  /** Of the entries that match, the highest rank is active. Default 0. */
  rank?: number;
  maxPerSession?: number;
  /** The limits of each group by itself. */
  perGroup?: Limits;
  /** These replace `perGroup` for the groups that they name. */
  groups?: Record<string, Limits>;
  /** The share of each of the entry's own windows that only urgent jobs and the like may use. */
  reservePercent?: number;
  /** Spaces the hour's starts evenly. */
  spread?: boolean;
  /** The priority of tasks enqueued while the entry is active. */
  defaultPriority?: number;
  /** For tasks that work in blocks, such as the lines of a file: how many items one run may take. */
  blockSize?: number;
}

/** An entry as people write it: days may be `Mon-Fri` or `sat-wed`, and times `7am`. */
export interface ProfileEntryInput extends Omit<ProfileEntry, 'name' | 'days'> {
  name?: string;
  days?: string | readonly string[];
}

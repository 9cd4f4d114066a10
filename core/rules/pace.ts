import type { PaceLimit } from '../model/cycle-result.js';
import type { ProfileEntry, SignalValues } from '../model/profile-entry.js';
import { DAY, HOUR, MINUTE } from '../model/time.js';
import { allowance, type Spent } from './allowance.js';
import type { Timetable } from './profiles/timetable.js';

/** What a task type has used so far. */
export interface Usage {
  ledger: readonly Spent[];
  /** The slot of the last start under `spread`. */
  spreadSlot: number;
}

export interface Pace {
  starts: number;
  limitedBy: PaceLimit;
}

/** How many tasks the entry lets start now, and which of its limits is the tightest. */
export function pace(entry: ProfileEntry, usage: Usage, startedInCycle: number, now: number): Pace {
  const day = allowance(usage.ledger, 'perDay', entry.maxPerDay ?? Infinity, now);
  const hour = allowance(usage.ledger, 'perHour', entry.maxPerHour ?? Infinity, now);
  return paceWithin(entry, { day, hour, spreadSlot: usage.spreadSlot }, startedInCycle, now);
}

/** The same, for a caller that already has the allowances of the day and the hour. */
export function paceWithin(
  entry: ProfileEntry,
  { day, hour, spreadSlot }: { day: number; hour: number; spreadSlot: number },
  startedInCycle: number,
  now: number,
): Pace {
  const spread = entry.spread && hour > 0 ? dueSlots(entry, spreadSlot, now) : Infinity;
  const cycle = Math.max(0, (entry.maxPerSession ?? Infinity) - startedInCycle);
  const starts = Math.min(day, hour, spread, cycle);
  const limitedBy =
    starts === day ? 'day-limit' : starts === hour ? 'hour-limit' : starts === spread ? 'spread' : 'cycle-limit';
  return { starts, limitedBy };
}

/** The value of `spreadSlot` once `starts` more tasks have started. */
export function spreadSlotAfter(
  entry: ProfileEntry,
  { spreadSlot }: Pick<Usage, 'spreadSlot'>,
  starts: number,
  now: number,
): number {
  return entry.spread ? firstSlot(entry, spreadSlot, now) + (starts - 1) * slotLength(entry) : spreadSlot;
}

function slotLength({ maxPerHour = Infinity }: ProfileEntry): number {
  return HOUR / maxPerHour;
}

// Cron comes once a minute, so the slots of the last minute are still good. Older ones are lost, not saved up.
export function firstSlot(entry: ProfileEntry, spreadSlot: number, now: number): number {
  return Math.max(spreadSlot + slotLength(entry), now - MINUTE + 1);
}

function dueSlots(entry: ProfileEntry, spreadSlot: number, now: number): number {
  return Math.max(0, Math.floor((now - firstSlot(entry, spreadSlot, now)) / slotLength(entry)) + 1);
}

const LOOK_AHEAD_MS = 400 * DAY;

/** The first time from `from` on at which a new cycle could start a task, or null if not within 400 days. */
export function nextStart(timetable: Timetable, signals: SignalValues, usage: Usage, from: number): number | null {
  const horizon = from + LOOK_AHEAD_MS;
  for (let opens = from; opens < horizon;) {
    const entry = timetable.activeAt(opens, signals);
    const allows = (time: number): boolean => entry !== undefined && pace(entry, usage, 0, time).starts > 0;
    if (allows(opens)) return opens;
    const closes = timetable.nextChange(opens, signals, Math.min(horizon, opens + DAY));
    if (allows(closes - 1)) {
      // Under one entry the allowance only grows with time.
      let [refused, allowed] = [opens, closes - 1];
      while (allowed - refused > 1) {
        const middle = Math.floor((refused + allowed) / 2);
        if (allows(middle)) allowed = middle;
        else refused = middle;
      }
      return allowed;
    }
    opens = closes;
  }
  return null;
}

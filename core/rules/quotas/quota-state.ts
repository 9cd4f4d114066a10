import type { ProfileEntry, SignalValues } from '../../model/profile-entry.js';
import { roundCost, type Costs } from '../../model/quota.js';
import { DAY } from '../../model/time.js';
import { opensAt, type Use } from '../limits/allowance.js';
import { boundsOf, describePeriod, type Bounds, type Limit } from '../limits/bounds.js';
import { firstOpening } from '../pace.js';
import { Period, type Timetable } from '../profiles/timetable.js';
import type { Spender } from './turns.js';

/** A quota at one moment. */
export interface QuotaState {
  name: string;
  isDefined: boolean;
  timetable: Timetable;
  signals: SignalValues;
  entry: ProfileEntry | undefined;
  /** Those of the entry, if there is one. */
  bounds: Bounds;
  use: Use;
  spenders: Spender[];
}

/** A task, as a quota sees it. */
export interface Bill {
  costs: Costs;
  mayUseReserve: boolean;
}

/** Quotas whose open hours never meet would pass the question back and forth for ever. */
const MOST_ROUNDS = 20;

/** When each of the quotas has the task's cost, if nothing else spends them. Null if not within 400 days. */
export function opensForAll(quotas: readonly QuotaState[], { costs, mayUseReserve }: Bill, now: number): number | null {
  let time = now;
  for (let at = 0, agreed = 0; agreed < quotas.length && at < MOST_ROUNDS * quotas.length; at++) {
    const { name, timetable, signals, use } = quotas[at % quotas.length] as QuotaState;
    const cost = costs[name] as number;
    const under = (entry: ProfileEntry, from: number): number =>
      opensAt(boundsOf(entry), use, from, cost, mayUseReserve);
    const opens = cost === 0 ? time : firstOpening(timetable, signals, time, under);
    if (opens === null) return null;
    agreed = opens === time ? agreed + 1 : 1;
    time = opens;
  }
  return time;
}

export function usableOf({ max, reserved }: Limit, mayUseReserve: boolean): number {
  return mayUseReserve ? max : max - reserved;
}

/**
 * In words, why no entry that is still to come could allow the cost. A quota that lets nothing run at all has been
 * closed on purpose, and its tasks wait.
 */
export function whyTooCostly(quota: QuotaState, cost: number, mayUseReserve: boolean, now: number): string | undefined {
  if (quota.entry && quota.bounds.windows.every((limit) => usableOf(limit, mayUseReserve) >= cost)) return undefined;
  let widest: Limit | undefined;
  for (const entry of quota.timetable.entries) {
    // Its last day is a wall clock's, and it may run on into the next.
    if ((new Period(entry).lastDay + 3) * DAY < now) continue;
    const [tightest] = boundsOf(entry).windows.sort((a, b) => usableOf(a, mayUseReserve) - usableOf(b, mayUseReserve));
    if (!tightest || usableOf(tightest, mayUseReserve) >= cost) return undefined;
    if (usableOf(tightest, mayUseReserve) > (widest ? usableOf(widest, mayUseReserve) : 0)) widest = tightest;
  }
  if (!widest) return undefined;
  const most = usableOf(widest, mayUseReserve);
  const rate = `${most.toLocaleString('en-US')} ${describePeriod(widest.windowMs)}`;
  const besides = most < widest.max ? ' besides its reserve' : '';
  return `it costs ${describeCost(cost)} of the quota "${quota.name}", and no entry allows more than ${rate}${besides}`;
}

export function describeCost(amount: number): string {
  return roundCost(amount).toLocaleString('en-US', { maximumFractionDigits: 6 });
}

/** For a quota that has no active entry. */
export function whyClosed({ name, isDefined }: QuotaState): string {
  return isDefined
    ? `No entry of the quota "${name}" is active now.`
    : `The quota "${name}" is not defined. Add it to the option "quotas".`;
}

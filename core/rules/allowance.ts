import { DAY, HOUR } from '../model/time.js';

/** Starts in the ledger, with the limits that they were spent under. No limit is Infinity. */
export interface Spent {
  at: number;
  starts: number;
  perHour: number;
  perDay: number;
}

export const WINDOW_MS = { perHour: HOUR, perDay: DAY };

/**
 * How many tasks may start now so that no window holds more starts than the highest limit under which any of them
 * started. A drop from 1,000 to 5 allows 5 at once, where a plain rolling count would allow none for an hour.
 *
 * `ledger` is in the order of spending, oldest first.
 */
export function allowance(ledger: readonly Spent[], window: 'perHour' | 'perDay', limit: number, now: number): number {
  const since = now - WINDOW_MS[window];
  let least = limit;
  let highest = limit;
  let sum = 0;
  for (let index = ledger.length - 1; index >= 0 && highest < Infinity; index--) {
    const spent = ledger[index] as Spent;
    if (spent.at <= since || spent.starts <= 0) continue;
    sum += spent.starts;
    highest = Math.max(highest, spent[window]);
    least = Math.min(least, highest - sum);
  }
  return Math.max(0, least);
}

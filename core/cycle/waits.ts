// How long a task waits when its try has used no attempt.
import { DAY, HOUR, MINUTE, SECOND } from '../model/time.js';

const doubling = (first: number, most: number, count: number): number => Math.min(first * 2 ** (count - 1), most);

/** After so many failures of the destination in a row. */
export function probeDelay(failures: number): number {
  return doubling(30 * SECOND, 15 * MINUTE, failures);
}

/** When to try again after so many failures. A time that the destination gave holds, unless it has come. */
export function nextProbeAt(failures: number, until: number | undefined, now: number): number {
  if (until === undefined) return now + probeDelay(failures);
  return until > now ? until : now + deferralDelay(failures);
}

/** For a task that has asked so many times in a row to run at a time that had come. */
export function deferralDelay(deferrals: number): number {
  return doubling(SECOND, 15 * MINUTE, deferrals);
}

/** For a task that the destination refuses while it takes others. */
export function refusalDelay(refusals: number): number {
  return doubling(30 * SECOND, HOUR, refusals);
}

/** The waits that are shorter than an hour, which add up to about one. */
export const QUICK_REFUSALS = 7;

/** Such a task is tried for a day, or for as long as its retries would take. */
export function mostRefusals(maxAttempts: number, retryDelays: readonly number[]): number {
  const listed = retryDelays.slice(0, maxAttempts - 1);
  const seconds = listed.reduce((sum, delay) => sum + delay, (maxAttempts - 1 - listed.length) * (listed.at(-1) ?? 0));
  return QUICK_REFUSALS - 1 + Math.ceil(Math.max(DAY, seconds * SECOND) / HOUR);
}

import { MINUTE, SECOND } from '../model/time.js';

/** Nothing tells a slow task from one that will never return, so it must be far slower than its type's others. */
const STUCK_AFTER_MS = 5 * MINUTE;
const STUCK_AFTER_USUAL_TIMES = 10;

/** A `timeoutSeconds` says how long a task may take, and ends it then. */
export function isStuck(ranMs: number, usualMs: number | null, timeoutSeconds = 0): boolean {
  return ranMs > Math.max(STUCK_AFTER_MS, STUCK_AFTER_USUAL_TIMES * (usualMs ?? 0), timeoutSeconds * SECOND + MINUTE);
}

interface Capacity {
  maxRunning: number | null;
  /** How many stuck tasks keep one process from starting another. */
  perProcess: number;
  /** The lasting processes that run the type. Undefined if new ones keep coming, as under cron. */
  processes: readonly string[] | undefined;
}

/** Whether the stuck tasks of a type leave no slot for any other. */
export function fillEverySlot(stuck: readonly { worker: string }[], capacity: Capacity): boolean {
  const { maxRunning, perProcess, processes } = capacity;
  if (stuck.length === 0) return false;
  const isFull = (name: string): boolean => stuck.filter(({ worker }) => worker === name).length >= perProcess;
  return stuck.length >= (maxRunning ?? Infinity) || (processes?.every(isFull) ?? false);
}

import type { StoredCycle } from '../cycle/cycle-record.js';
import { MINUTE, SECOND } from '../model/time.js';
import type { WorkerStatus } from '../model/worker.js';

/** When a task type's cycles run. */
export interface Cadence {
  /** How many run cycles side by side. Each has its own `concurrency` and `maxPerSession`. */
  processes: number;
  /** A worker starts tasks as soon as they may start, except under an entry that has a `maxPerSession`. */
  continuous: boolean;
  intervalMs: number;
  /** A time at which an interval begins. */
  anchor: number;
  budgetMs: number;
}

export interface CadenceOptions {
  /** The seconds from one cycle to the next. Default: what the last cycles or the running workers show, else 60. */
  cycleSeconds?: number;
  /** The time budget of each cycle. Default: that of the last cycle, else 50. */
  maxSeconds?: number;
}

const DEFAULT_BUDGET_SECONDS = 50;
const GAPS_TO_TRUST = 3;
/** Cron is punctual, but a busy host takes a while to start Node. */
const JITTER_MS = 10 * SECOND;

/** `workers` are the living ones that have the task type. */
export function cadenceOf(given: CadenceOptions, workers: readonly WorkerStatus[], lastCycle?: StoredCycle): Cadence {
  const { startTimes = [], maxSeconds } = lastCycle ?? {};
  const continuous = given.cycleSeconds === undefined && workers.some(({ kind }) => kind !== 'cron');
  const measuredMs = continuous ? undefined : regularInterval(startTimes);
  const intervalMs =
    given.cycleSeconds === undefined ? (measuredMs ?? MINUTE) : Math.round(given.cycleSeconds * SECOND);
  const last = startTimes.at(-1) ?? 0;
  return {
    processes: Math.max(1, new Set(workers.map(({ name }) => name)).size),
    continuous,
    intervalMs,
    anchor: intervalMs % MINUTE === 0 ? last - (last % MINUTE) : last,
    budgetMs: (given.maxSeconds ?? maxSeconds ?? DEFAULT_BUDGET_SECONDS) * SECOND,
  };
}

/** Whole minutes only, as cron has them. Cycles that someone ran by hand say nothing about the next ones. */
function regularInterval(startTimes: readonly number[]): number | undefined {
  const gaps = startTimes.slice(1).map((time, at) => time - (startTimes[at] as number));
  const interval = Math.round((gaps.at(-1) ?? 0) / MINUTE) * MINUTE;
  const isRegular = gaps.length >= GAPS_TO_TRUST && gaps.every((gap) => Math.abs(gap - interval) <= JITTER_MS);
  return isRegular && interval > 0 ? interval : undefined;
}

/** The first time from `time` on at which an interval begins. */
export function tickFrom({ intervalMs, anchor }: Cadence, time: number): number {
  return anchor + Math.ceil((time - anchor) / intervalMs) * intervalMs;
}

import { faultOf } from '../../db/connection/database-error.js';
import { readTaskType, updateTaskType } from '../../db/queries/task-types.js';
import { emptyTally, type Stop, type Tally } from '../model/cycle-result.js';
import { SECOND } from '../model/time.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';

/** A task type's last cycle, as it is stored. */
export interface StoredCycle extends Tally, Omit<Stop, 'nextRunAt'> {
  endedAt: number;
  nextRunAt: number | null;
  worker: string;
  /** Null for a cycle with no time budget. */
  maxSeconds: number | null;
  /** When the last few cycles began, oldest first, from which the forecast learns how often cron comes. */
  startTimes: number[];
}

/** A worker that polls would otherwise write every second only to say that it is idle. */
const RECORD_IDLE_EVERY_MS = 30 * SECOND;
const START_TIMES_KEPT = 4;
type Recorded = { at: number; stoppedBy: string };
const lastRecorded = new WeakMap<Runtime, Map<string, Recorded>>();

/** Notes what a cycle did, for `status`, the event log and the forecast's task times. */
export class CycleRecord {
  #since: { at: number; tally: Tally; busyMs: number };

  constructor(
    private readonly runtime: Runtime,
    private readonly taskType: string,
    private readonly maxSeconds: number,
  ) {
    this.#since = { at: runtime.clock.now(), tally: emptyTally(), busyMs: 0 };
  }

  /** Takes the cycle's totals, and writes what is new since the last call. */
  async write(total: Tally, totalBusyMs: number, stop: Stop): Promise<void> {
    const { runtime, taskType } = this;
    const [since, endedAt] = [this.#since, runtime.clock.now()];
    this.#since = { at: endedAt, tally: { ...total }, busyMs: totalBusyMs };
    const tally = { ...total };
    for (const name of Object.keys(tally) as (keyof Tally)[]) tally[name] -= since.tally[name];

    const recorded = lastRecorded.get(runtime) ?? new Map<string, Recorded>();
    lastRecorded.set(runtime, recorded);
    const last = recorded.get(taskType);
    const isOldNews = last?.stoppedBy === stop.stoppedBy && endedAt - last.at < RECORD_IDLE_EVERY_MS;
    if (tally.started === 0 && isOldNews) return;
    const cycle = {
      ...tally,
      ...stop,
      nextRunAt: stop.nextRunAt?.getTime() ?? null,
      endedAt,
      worker: runtime.workerName,
      maxSeconds: this.maxSeconds < Infinity ? this.maxSeconds : null,
      startTimes: [since.at],
    };
    try {
      const busyMs = totalBusyMs - since.busyMs;
      await runtime.change((change) => store(change, taskType, cycle, busyMs), {
        patienceMs: SECOND / 2,
      });
      recorded.set(taskType, { at: endedAt, stoppedBy: stop.stoppedBy });
    } catch (error) {
      // The results are written. A note about them is not worth failing the cycle for.
      if (faultOf(error) === 'other') throw error;
    }
  }
}

async function store(change: Change, taskType: string, cycle: StoredCycle, busyMs: number): Promise<void> {
  const type = await readTaskType(change.sql, taskType);
  const earlier = (JSON.parse(type?.last_cycle_json ?? 'null') as StoredCycle | null)?.startTimes ?? [];
  const startTimes = [...earlier, ...cycle.startTimes].slice(-START_TIMES_KEPT);
  const { started } = cycle;
  let task_ms: number | undefined;
  if (started > 0) {
    const before = type?.task_ms ?? null;
    // The more tasks this cycle has timed, the more it outweighs the earlier ones.
    const weight = before === null ? 1 : started / (started + 20);
    task_ms = (busyMs / started) * weight + (before ?? 0) * (1 - weight);
    change.log({ type: 'cycle.ended', taskType, message: describeCycle(cycle) });
  }
  await updateTaskType(change.sql, taskType, { last_cycle_json: JSON.stringify({ ...cycle, startTimes }), task_ms });
}

export function describeCycle(result: Tally & Pick<Stop, 'reason'>): string {
  const outcomes = (['succeeded', 'failed', 'uncertain', 'cancelled', 'retrying'] as const)
    .filter((state) => result[state] > 0)
    .map((state) => `, ${result[state]} ${state}`);
  return `${result.started} started${outcomes.join('')}. ${result.reason}`;
}

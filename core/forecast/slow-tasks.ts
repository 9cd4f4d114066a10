import type { Sql } from '../../db/connection/sql.js';
import { spansOf, type ClaimRow } from '../../db/queries/claims.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import { readHeads, readStarted } from '../../db/queries/tasks.js';
import type { StoredCycle } from '../cycle/cycle-record.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import { settingsOfTaskType, tasksPerProcess, type DeclaredSettings } from '../model/task-type.js';
import { MINUTE, SECOND } from '../model/time.js';
import { describeDuration, plural } from '../model/wording.js';
import { LONGEST_CRON_INTERVAL_MS, type WorkerStatus } from '../model/worker.js';
import { fillEverySlot, isStuck } from '../rules/stuck-tasks.js';

/** A task that has been running for more than a minute. */
export interface SlowTask {
  id: number;
  jobId: number;
  /** The process that runs it. */
  worker: string;
  startedAt: Date;
  seconds: number;
  /** It has run so long that it may never return. */
  stuck: boolean;
}

export interface Activity {
  now: number;
  claims: readonly ClaimRow[];
  workers: readonly WorkerStatus[];
}

/** The longest first. */
export async function readSlowTasks(sql: Sql, type: TaskTypeRow, { now, claims }: Activity): Promise<SlowTask[]> {
  const { timeoutSeconds } = JSON.parse(type.defaults_json) as DeclaredSettings;
  const slow: SlowTask[] = [];
  for (const claim of claims) {
    // What waits behind a slow task is soon handed back, so a larger claim is a new one.
    if (claim.task_type !== type.name || claim.lease_ts <= now || claim.size > tasksPerProcess(type)) continue;
    for (const { id, job_id: jobId, start_ts } of await readStarted(sql, spansOf(claim))) {
      const ranMs = now - start_ts;
      if (ranMs <= MINUTE) continue;
      const [seconds, stuck] = [Math.floor(ranMs / SECOND), isStuck(ranMs, type.task_ms, timeoutSeconds)];
      slow.push({ id, jobId, worker: claim.worker, startedAt: new Date(start_ts), seconds, stuck });
    }
  }
  return slow.sort((a, b) => b.seconds - a.seconds || a.id - b.id);
}

/** Whether no other task of the type can start, under the active entry, until one of the stuck ones ends. */
export function isBlocked(
  type: TaskTypeRow,
  entry: ProfileEntry | undefined,
  slow: readonly SlowTask[],
  { now, workers }: Activity,
): boolean {
  const stuck = slow.filter((task) => task.stuck);
  if (stuck.length === 0) return false;
  const { remote, maxRunning } = settingsOfTaskType(type);
  const own = workers.filter(({ alive, taskTypes }) => alive && taskTypes.includes(type.name));
  const lastCycle = JSON.parse(type.last_cycle_json ?? 'null') as StoredCycle | null;
  // An application may call runCycle itself, which no worker's row shows.
  const keepComing =
    own.length > 0 ? own.some(({ kind }) => kind === 'cron') : now - (lastCycle?.endedAt ?? 0) < 2 * MINUTE;
  return fillEverySlot(stuck, {
    maxRunning,
    // A worker runs one cycle at a time, and a cycle with a limit waits for its last task.
    perProcess: entry?.maxPerSession === undefined || remote ? tasksPerProcess(type) : 1,
    processes: keepComing
      ? undefined
      : own.length > 0
        ? own.map(({ name }) => name)
        : stuck.map(({ worker }) => worker),
  });
}

/** Names the first, and counts the others if they are stuck too. */
export function describeSlow([task, ...others]: readonly SlowTask[]): string {
  if (!task) return '';
  const ran = `Task ${task.id} of job ${task.jobId} has run for ${describeDuration(task.seconds * SECOND)} in ${task.worker}`;
  if (!task.stuck) return `${ran}.`;
  const more = others.filter(({ stuck }) => stuck).length;
  return `${ran}, and may be stuck${more > 0 ? `, like ${plural(more, 'other')}` : ''}.`;
}

export function describeBlock(taskType: string, slow: readonly SlowTask[]): string {
  return `${describeSlow(slow)} No other task of "${taskType}" can start meanwhile.`;
}

/**
 * A task that holds SQLite's one write lock can write neither its start nor its lease, and no cycle can take it back.
 * Undefined until any cycle would have.
 */
export async function describeIfSilent(sql: Sql, claim: ClaimRow, now: number): Promise<string | undefined> {
  if (now - claim.lease_ts <= LONGEST_CRON_INTERVAL_MS) return undefined;
  const [jobId = 0, first = 0] = spansOf(claim)[0] ?? [];
  const [task] = await readHeads(sql, [[jobId, first, first]]);
  const others = claim.size > 1 ? ` and ${plural(claim.size - 1, 'other')}` : '';
  const ago = describeDuration(now - claim.lease_ts);
  return task && `${claim.worker} holds task ${task.id} of job ${jobId}${others}, and its lease ran out ${ago} ago.`;
}

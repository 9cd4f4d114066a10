import type { ClaimRow } from '../../db/queries/claims.js';
import type { WorkerRow } from '../../db/queries/workers.js';
import { MINUTE } from './time.js';

export interface WorkerStatus {
  /** `host:pid` for `work`, and the host for cron, which starts a new process each minute. */
  name: string;
  kind: 'cron' | 'work' | 'remote';
  tags: string[];
  /** The task types that it has code for. */
  taskTypes: string[];
  startedAt: Date;
  seenAt: Date;
  alive: boolean;
}

/** `work` reports every ten seconds. */
const WORK_SILENCE_MS = MINUTE;
/** Some hosts allow cron only every 15 minutes. A longer gap was a stop. */
export const LONGEST_CRON_INTERVAL_MS = 16 * MINUTE;

/** How long cron may be silent, given when it last ran, oldest first. A busy host may skip a run. */
export function cronSilenceMs(runs: readonly number[]): number {
  const gaps = runs.slice(1).map((time, at) => time - (runs[at] as number));
  return 2 * Math.max(MINUTE, ...gaps.filter((gap) => gap <= LONGEST_CRON_INTERVAL_MS)) + MINUTE;
}

/** A remote worker that is busy shows only in its `claims`. */
export function toWorker(row: WorkerRow, now: number, claims: readonly ClaimRow[] = []): WorkerStatus {
  const isBusy = row.slots > 0 && claims.some(({ worker, lease_ts }) => worker === row.name && lease_ts > now);
  const runs = [row.earlier_ts, row.previous_ts, row.seen_ts].filter((time) => time !== null);
  return {
    name: row.name,
    kind: row.slots > 0 ? 'remote' : row.kind,
    tags: JSON.parse(row.tags_json ?? '[]') as string[],
    taskTypes: JSON.parse(row.task_types_json) as string[],
    startedAt: new Date(row.start_ts),
    seenAt: new Date(row.seen_ts),
    alive: isBusy || now - row.seen_ts <= (row.kind === 'cron' ? cronSilenceMs(runs) : WORK_SILENCE_MS),
  };
}

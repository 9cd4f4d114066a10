import type { WorkerRow } from '../../db/queries/workers.js';
import { MINUTE } from './time.js';

export interface WorkerStatus {
  /** `host:pid` for `work`, and the host for cron, which starts a new process each minute. */
  name: string;
  kind: 'cron' | 'work';
  /** The task types that it has code for. */
  taskTypes: string[];
  startedAt: Date;
  seenAt: Date;
  alive: boolean;
}

/** Cron may skip a minute or two on a busy host. `work` reports every ten seconds. */
export const SILENCE_MS = { cron: 3 * MINUTE, work: MINUTE };

export function toWorker(row: WorkerRow, now: number): WorkerStatus {
  return {
    name: row.name,
    kind: row.kind,
    taskTypes: JSON.parse(row.task_types_json) as string[],
    startedAt: new Date(row.start_ts),
    seenAt: new Date(row.seen_ts),
    alive: now - row.seen_ts <= SILENCE_MS[row.kind],
  };
}

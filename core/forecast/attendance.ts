import type { TaskTypeRow } from '../../db/queries/task-types.js';
import type { StoredCycle } from '../cycle/cycle-record.js';
import { cronSilenceMs } from '../model/worker.js';
import type { Activity } from './slow-tasks.js';

export function lastCycleOf(type: TaskTypeRow | undefined): StoredCycle | undefined {
  return type?.last_cycle_json ? (JSON.parse(type.last_cycle_json) as StoredCycle) : undefined;
}

/** Whether some process runs cycles of the type. An application may call runCycle itself, which no worker's row shows. */
export function isAttended(name: string, type: TaskTypeRow | undefined, { now, workers, claims }: Activity): boolean {
  const last = lastCycleOf(type);
  return (
    workers.some(({ alive, taskTypes }) => alive && taskTypes.includes(name)) ||
    (last !== undefined && now - last.endedAt <= cronSilenceMs(last.startTimes)) ||
    claims.some((claim) => claim.task_type === name && claim.lease_ts > now)
  );
}

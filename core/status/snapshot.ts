import { readClaims, type ClaimRow } from '../../db/queries/claims.js';
import { readTaskTypes, type TaskTypeRow } from '../../db/queries/task-types.js';
import { readWorkers } from '../../db/queries/workers.js';
import { jobTypeAllowances, readJobTypeLimits, type JobTypeLimit } from '../cycle/claim/job-type-limits.js';
import { readSituation, type Situation } from '../cycle/claim/situation.js';
import type { StoredCycle } from '../cycle/cycle-record.js';
import { readSlowTasks, type SlowTask } from '../forecast/slow-tasks.js';
import { settingsOfTaskType } from '../model/task-type.js';
import { toWorker, type WorkerStatus } from '../model/worker.js';
import { Timetable } from '../rules/profiles/timetable.js';
import type { Runtime } from '../runtime/runtime.js';
import { readSignals } from '../runtime/signals.js';
import { readProfile } from '../settings/stored-profile.js';
import { refreshTimeZone } from '../settings/stored-time-zone.js';

/** The small tables that every answer about the queue needs, read once and with no lock. */
export interface Snapshot {
  runtime: Runtime;
  now: number;
  types: Map<string, TaskTypeRow>;
  workers: WorkerStatus[];
  claims: ClaimRow[];
  /** By task type. */
  slowTasks: Map<string, SlowTask[]>;
  jobTypeLimits: Map<string, JobTypeLimit>;
  /** The job types of which a new cycle could start nothing. */
  fullJobTypes: string[];
}

export async function takeSnapshot(runtime: Runtime): Promise<Snapshot> {
  const { sql } = runtime.database;
  await runtime.clock.sync(sql);
  await refreshTimeZone(runtime);
  const now = runtime.clock.now();
  const jobTypeLimits = await readJobTypeLimits(sql, now, false);
  const types = new Map((await readTaskTypes(sql)).map((row) => [row.name, row]));
  const workers = (await readWorkers(sql)).map((row) => toWorker(row, now));
  const activity = { now, workers, claims: await readClaims(sql) };
  const slowTasks = new Map<string, SlowTask[]>();
  for (const [name, type] of types) slowTasks.set(name, await readSlowTasks(sql, type, activity));
  return {
    runtime,
    types,
    ...activity,
    slowTasks,
    jobTypeLimits,
    fullJobTypes: [...jobTypeAllowances(jobTypeLimits, new Map())].filter(([, left]) => !left).map(([name]) => name),
  };
}

/** What a claim would find. */
export async function situationOf({ runtime, now }: Snapshot, type: TaskTypeRow): Promise<Situation> {
  const { sql } = runtime.database;
  const timetable = new Timetable(await readProfile(sql, type.name), runtime.zone);
  const signals = await readSignals(runtime, timetable.signalNames);
  return readSituation(sql, { now, type, timetable, signals, maxRunning: settingsOfTaskType(type).maxRunning });
}

export function lastCycleOf(type: TaskTypeRow | undefined): StoredCycle | undefined {
  return type?.last_cycle_json ? (JSON.parse(type.last_cycle_json) as StoredCycle) : undefined;
}

export function liveWorkersOf({ workers }: Snapshot, taskType: string): WorkerStatus[] {
  return workers.filter((worker) => worker.alive && worker.taskTypes.includes(taskType));
}

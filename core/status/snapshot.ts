import { readClaims, type ClaimRow } from '../../db/queries/claims.js';
import { readJobTypes } from '../../db/queries/job-types.js';
import { readTaskTypes, type TaskTypeRow } from '../../db/queries/task-types.js';
import { readWorkers } from '../../db/queries/workers.js';
import { fullJobTypes, readJobTypeLimits, type JobTypeLimits } from '../cycle/claim/job-type-limits.js';
import { readOpenClaims, type OpenClaim } from '../cycle/claim/ledgers.js';
import { readSituation, type TypeSituation } from '../cycle/claim/situation.js';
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
  openClaims: OpenClaim[];
  jobTypeLimits: JobTypeLimits;
  /** The job types of which a new cycle could start nothing. */
  fullJobTypes: string[];
}

export async function takeSnapshot(runtime: Runtime): Promise<Snapshot> {
  const { sql } = runtime.database;
  await runtime.clock.sync(sql);
  await refreshTimeZone(runtime);
  const now = runtime.clock.now();
  const openClaims = await readOpenClaims(sql);
  const jobTypeLimits = await readJobTypeLimits(sql, await readJobTypes(sql), openClaims, now);
  const types = new Map((await readTaskTypes(sql)).map((row) => [row.name, row]));
  const claims = await readClaims(sql);
  const workers = (await readWorkers(sql)).map((row) => toWorker(row, now, claims));
  const activity = { now, workers, claims };
  const slowTasks = new Map<string, SlowTask[]>();
  for (const [name, type] of types) slowTasks.set(name, await readSlowTasks(sql, type, activity));
  return {
    runtime,
    types,
    ...activity,
    slowTasks,
    openClaims,
    jobTypeLimits,
    fullJobTypes: fullJobTypes(jobTypeLimits, now),
  };
}

/** What a claim would find. */
export async function situationOf(snapshot: Snapshot, type: TaskTypeRow): Promise<TypeSituation> {
  const { runtime, now, openClaims } = snapshot;
  const { sql } = runtime.database;
  const timetable = new Timetable(await readProfile(sql, type.name), runtime.zone);
  const signals = await readSignals(runtime, timetable.signalNames);
  const maxRunning = settingsOfTaskType(type).maxRunning ?? Infinity;
  const continuous = liveWorkersOf(snapshot, type.name).some(({ kind }) => kind !== 'cron');
  return readSituation(sql, { now, type, timetable, signals, maxRunning, continuous }, openClaims);
}

export function liveWorkersOf({ workers }: Snapshot, taskType: string): WorkerStatus[] {
  return workers.filter((worker) => worker.alive && worker.taskTypes.includes(taskType));
}

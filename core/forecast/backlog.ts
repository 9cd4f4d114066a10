import type { Sql } from '../../db/connection/sql.js';
import { readClaims, spansOf } from '../../db/queries/claims.js';
import { countWaitingTasks, readDependencies, readUnfinishedJobs } from '../../db/queries/forecast.js';
import type { DependencyRow, UnfinishedJobRow, WaitingTasks } from '../../db/queries/forecast.js';
import { readAlerts, type AlertRow } from '../../db/queries/job-types.js';
import { newestJobId } from '../../db/queries/jobs.js';
import { readLedger } from '../../db/queries/ledger.js';
import { NEVER } from '../../db/queries/task-ranges.js';
import { readTaskTypes, type TaskTypeRow } from '../../db/queries/task-types.js';
import { readWorkers } from '../../db/queries/workers.js';
import { arrivalMs } from '../cycle/batch.js';
import { inClientsOrder } from '../cycle/claim/choose-tasks.js';
import { readJobTypeLimits, type JobTypeLimit } from '../cycle/claim/job-type-limits.js';
import { sinceEdit, toSpent } from '../cycle/claim/situation.js';
import type { StoredCycle } from '../cycle/cycle-record.js';
import { NOTICE_TASK_TYPE } from '../model/notice.js';
import type { ProfileEntry, SignalValues } from '../model/profile-entry.js';
import { foundTaskType, settingsOfTaskType } from '../model/task-type.js';
import { DAY } from '../model/time.js';
import { toWorker } from '../model/worker.js';
import type { Spent } from '../rules/allowance.js';
import { Timetable } from '../rules/profiles/timetable.js';
import type { Runtime } from '../runtime/runtime.js';
import { readSignals } from '../runtime/signals.js';
import { isSameProfile, readProfile } from '../settings/stored-profile.js';
import { cadenceOf, type Cadence, type CadenceOptions } from './cadence.js';

/** Everything that a forecast starts from, as plain data. */
export interface Backlog {
  now: number;
  jobs: UnfinishedJobRow[];
  newestJobId: number;
  waiting: WaitingTasks[];
  running: RunningTasks[];
  dependencies: DependencyRow[];
  alerts: AlertRow[];
  jobTypes: ReadonlyMap<string, JobTypeLimit>;
  /** Those that have tasks, and the one that sends completion emails. */
  taskTypes: TaskTypeFacts[];
}

export type RunningTasks = Pick<WaitingTasks, 'job_id' | 'task_type' | 'tasks'>;

export interface TaskTypeFacts {
  row: TaskTypeRow;
  timetable: Timetable;
  unsaved: boolean;
  signals: SignalValues;
  ledger: Spent[];
  lastCycle: StoredCycle | undefined;
  cadence: Cadence;
  concurrency: number;
  maxRunning: number;
  /** A start counts against the limits from its task's end, or this long after it began if that is sooner. */
  arrivalMs: number;
  /** Each job's place in the order of jobs. */
  order: ReadonlyMap<number, number>;
}

export interface WhatIf extends CadenceOptions {
  profiles: ReadonlyMap<string, ProfileEntry[]>;
}

/** Takes no lock, so tasks that move while it reads may be missed. They are a second's work. */
export async function readBacklog(runtime: Runtime, whatIf: WhatIf): Promise<Backlog> {
  const { sql } = runtime.database;
  const now = runtime.clock.now();
  const types = await readTaskTypes(sql);
  const known = types.map(({ name }) => name);
  for (const name of whatIf.profiles.keys()) foundTaskType(types[known.indexOf(name)], name, known);

  const jobs = await readUnfinishedJobs(sql);
  const { waiting, running } = await readTasks(sql, now);
  const workers = (await readWorkers(sql)).map((row) => toWorker(row, now)).filter(({ alive }) => alive);
  const jobIds = new Map<string, Set<number>>([[NOTICE_TASK_TYPE, new Set()]]);
  for (const { task_type, job_id } of [...waiting, ...running]) {
    jobIds.set(task_type, (jobIds.get(task_type) ?? new Set<number>()).add(job_id));
  }
  const describe = async (row: TaskTypeRow): Promise<TaskTypeFacts> => {
    const { guarantee, concurrency, maxRunning } = settingsOfTaskType(row);
    const lastCycle = row.last_cycle_json ? (JSON.parse(row.last_cycle_json) as StoredCycle) : undefined;
    const own = jobs.filter(({ id }) => jobIds.get(row.name)?.has(id));
    return {
      row,
      ...(await readPace(runtime, row, whatIf.profiles.get(row.name), now)),
      lastCycle,
      cadence: cadenceOf(
        whatIf,
        workers.filter(({ taskTypes }) => taskTypes.includes(row.name)),
        lastCycle,
      ),
      // SQLite has one writer at a time.
      concurrency: guarantee === 'transactional' && sql.dialect === 'sqlite' ? 1 : concurrency,
      maxRunning: maxRunning ?? Infinity,
      arrivalMs: arrivalMs(guarantee),
      order: await readOrder(runtime, row.name, own, now),
    };
  };
  const jobTypeNames = [...new Set(jobs.map(({ type }) => type))];
  return {
    now,
    jobs,
    newestJobId: await newestJobId(sql),
    waiting,
    running,
    dependencies: await readDependencies(sql),
    alerts: jobTypeNames.length > 0 ? await readAlerts(sql, jobTypeNames) : [],
    jobTypes: await readJobTypeLimits(sql, now, false),
    taskTypes: await Promise.all(types.filter(({ name }) => jobIds.has(name)).map(describe)),
  };
}

async function readTasks(sql: Sql, now: number): Promise<Pick<Backlog, 'waiting' | 'running'>> {
  const waiting = await countWaitingTasks(sql, now);
  const running: RunningTasks[] = [];
  for (const claim of await readClaims(sql)) {
    for (const [job_id, first, last] of spansOf(claim)) {
      const held = { job_id, task_type: claim.task_type, tasks: last - first + 1 };
      // The next cycle takes back the tasks of a process that died. Their stage is open, whichever it is.
      if (claim.lease_ts <= now) waiting.push({ ...held, stage: 0, due_ts: 0 });
      else running.push(held);
    }
  }
  return { waiting, running };
}

async function readPace(
  runtime: Runtime,
  row: TaskTypeRow,
  wanted: ProfileEntry[] | undefined,
  now: number,
): Promise<Pick<TaskTypeFacts, 'timetable' | 'unsaved' | 'signals' | 'ledger'>> {
  const { sql } = runtime.database;
  const saved = await readProfile(sql, row.name);
  const unsaved = wanted !== undefined && !isSameProfile(saved, wanted);
  const timetable = new Timetable(wanted ?? saved, runtime.zone);
  const edited = unsaved ? { ...row, edited_claim_number: Infinity } : row;
  const ledger = (await readLedger(sql, row.name, now - DAY)).map((spent) => toSpent(sinceEdit(spent, edited)));
  return { timetable, unsaved, ledger, signals: await readSignals(runtime, timetable.signalNames) };
}

async function readOrder(
  { database, clients }: Runtime,
  taskType: string,
  jobs: readonly UnfinishedJobRow[],
  now: number,
): Promise<Map<number, number>> {
  const waiting = jobs.map(({ id, type, priority, deadline_ts }) => {
    return { id, type, priority, deadline: deadline_ts ?? NEVER, runnable: 0 };
  });
  const ordered = await inClientsOrder(database.sql, clients.get(taskType), waiting, now);
  return new Map(ordered.map(({ id }, place) => [id, place]));
}

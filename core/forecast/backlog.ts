import type { Sql } from '../../db/connection/sql.js';
import { readClaims, spansOf, type ClaimRow } from '../../db/queries/claims.js';
import { countWaitingTasks, readDependencies, readUnfinishedJobs } from '../../db/queries/forecast.js';
import type { DependencyRow, UnfinishedJobRow, WaitingTasks } from '../../db/queries/forecast.js';
import { readAllGroups } from '../../db/queries/groups.js';
import { readAlerts, readJobTypes, type AlertRow } from '../../db/queries/job-types.js';
import { newestJobId } from '../../db/queries/jobs.js';
import { NEVER } from '../../db/queries/task-ranges.js';
import { readTaskTypes, type TaskTypeRow } from '../../db/queries/task-types.js';
import { readWorkers } from '../../db/queries/workers.js';
import { ARRIVAL_MS, arrivalMs } from '../cycle/batch.js';
import { readPlaces } from '../cycle/claim/candidates.js';
import { Groups } from '../cycle/claim/groups.js';
import { readJobTypeLimits, type JobTypeLimits } from '../cycle/claim/job-type-limits.js';
import { readOpenClaims, type OpenClaim } from '../cycle/claim/ledgers.js';
import { readSituation } from '../cycle/claim/situation.js';
import type { StoredCycle } from '../cycle/cycle-record.js';
import { noticeTaskType } from '../model/notice.js';
import type { ProfileEntry, SignalValues } from '../model/profile-entry.js';
import { dependsOnData } from '../model/quota.js';
import { checkProfileOf, foundTaskType, settingsOfTaskType, spendsOf, tasksPerProcess } from '../model/task-type.js';
import { toWorker } from '../model/worker.js';
import type { Use } from '../rules/limits/allowance.js';
import { Timetable } from '../rules/profiles/timetable.js';
import type { Runtime } from '../runtime/runtime.js';
import { readSignals } from '../runtime/signals.js';
import { isSameProfile, readProfile } from '../settings/stored-profile.js';
import { describeNoRemoteWorker, isAttended, isRemote, lastCycleOf, tagsOf, whyUntagged } from './attendance.js';
import { cadenceOf, type Cadence, type CadenceOptions } from './cadence.js';
import { type Plan, planJob } from './planned-job.js';
import { readQuotaFacts, readSpendingFacts, type QuotaFacts, type SpendingFacts } from './quota-facts.js';
import type { GroupFacts } from './simulated-groups.js';

/** Everything that a forecast starts from, as plain data. */
export interface Backlog {
  now: number;
  jobs: UnfinishedJobRow[];
  newestJobId: number;
  waiting: WaitingTasks[];
  running: RunningTasks[];
  dependencies: DependencyRow[];
  alerts: AlertRow[];
  jobTypes: JobTypeLimits;
  quotas: QuotaFacts[];
  /** The task type that sends completion emails. */
  noticeType: string;
  /** That one, and those that have tasks, unless no process has code for them. */
  taskTypes: TaskTypeFacts[];
}

export type RunningTasks = Pick<WaitingTasks, 'job_id' | 'task_type' | 'tasks'>;

export interface TaskTypeFacts {
  row: TaskTypeRow;
  timetable: Timetable;
  unsaved: boolean;
  signals: SignalValues;
  use: Use;
  fair: boolean;
  /** Undefined if nothing can hold a group. */
  groups: GroupFacts | undefined;
  groupsRunInSteps: boolean;
  /** Undefined if it spends no quota. */
  spending: SpendingFacts | undefined;
  lastCycle: StoredCycle | undefined;
  cadence: Cadence;
  concurrency: number;
  maxRunning: number;
  /** A start counts against the limits from its task's end, or this long after it began if that is sooner. */
  arrivalMs: number;
  /** Each job's place, if the client has an order of its own. */
  places: ReadonlyMap<number, number> | undefined;
}

export interface WhatIf extends CadenceOptions {
  profiles: ReadonlyMap<string, ProfileEntry[]>;
  quotas: ReadonlyMap<string, ProfileEntry[]>;
  /** It becomes the newest job. */
  plan?: Plan;
}

/** Takes no lock, so tasks that move while it reads may be missed. They are a second's work. */
export async function readBacklog(runtime: Runtime, whatIf: WhatIf): Promise<Backlog> {
  const { sql } = runtime.database;
  const now = runtime.clock.now();
  const types = await readTaskTypes(sql);
  const known = types.map(({ name }) => name);
  for (const name of whatIf.profiles.keys()) foundTaskType(types[known.indexOf(name)], name, known);

  const jobs = await readUnfinishedJobs(sql);
  const claims = await readClaims(sql);
  const open = await readOpenClaims(sql);
  const paces = new Map<string, Pace>();
  for (const row of types) paces.set(row.name, await readPace(runtime, row, whatIf.profiles.get(row.name), open, now));
  const inDetail = [...paces].flatMap(([name, { fair, groups }]) => (fair || groups ? name : []));
  const quotas = await readQuotaFacts(runtime, types, whatIf.quotas, open, now);
  inDetail.push(...types.filter((type) => dependsOnData(spendsOf(type))).map(({ name }) => name));
  const { waiting, running } = await readTasks(sql, claims, inDetail, now);
  const newest = await newestJobId(sql);
  const planned = whatIf.plan && (await planJob(runtime, whatIf.plan, { id: newest + 1, now, inDetail }));
  if (planned) jobs.push(planned.row);
  for (const tasks of planned?.waiting ?? []) waiting.push(tasks);
  const workers = (await readWorkers(sql))
    .map((row) => ({ ...toWorker(row, now, claims), slots: row.slots }))
    .filter(({ alive }) => alive);
  const noticeType = noticeTaskType(types);
  const attended = types.filter((type) => isAttended(type.name, type, { now, workers, claims }));
  // While nothing at all runs, cycles are taken to come. A process that has the code may run them by itself.
  const canRun = (type: TaskTypeRow): boolean =>
    attended.includes(type) ||
    (!isRemote(type) &&
      workers.every(({ kind }) => kind === 'remote') &&
      (attended.every(isRemote) || runtime.clients.has(type.name)));
  const required = new Map(jobs.flatMap(({ id, required_tags }) => (required_tags ? [[id, required_tags]] : [])));
  const absent = new Set(types.filter((type) => isRemote(type) && !canRun(type)).map(({ name }) => name));
  for (const tasks of waiting) {
    const [name, tags] = [tasks.task_type, required.get(tasks.job_id)];
    if (absent.has(name)) tasks.whyUnattended = describeNoRemoteWorker(name);
    else if (tags) tasks.whyUnattended = whyUntagged(name, tags, tagsOf(name, workers, runtime.tags));
  }
  const jobIds = new Map<string, Set<number>>([[noticeType, new Set()]]);
  for (const { task_type, job_id } of [...waiting, ...running]) {
    jobIds.set(task_type, (jobIds.get(task_type) ?? new Set<number>()).add(job_id));
  }
  const describe = async (row: TaskTypeRow): Promise<TaskTypeFacts> => {
    const { guarantee, concurrency, remote, maxRunning } = settingsOfTaskType(row);
    const ofType = workers.filter(({ taskTypes }) => taskTypes.includes(row.name));
    // Remote workers that give no name show as one, so what is running may tell more.
    const held = claims.reduce((sum, { task_type, size }) => sum + (task_type === row.name ? size : 0), 0);
    const slots = Math.max(
      1,
      held,
      ofType.reduce((sum, worker) => sum + worker.slots, 0),
    );
    // SQLite has one writer at a time.
    const share = guarantee === 'transactional' && sql.singleWriter ? concurrency : 1;
    const lastCycle = lastCycleOf(row);
    const own = jobs.flatMap(({ id, priority, deadline_ts }) =>
      jobIds.get(row.name)?.has(id) ? { id, priority, deadline: deadline_ts ?? NEVER } : [],
    );
    const places = await readPlaces(sql, runtime.clients.get(row.name), own, now);
    // A client's own order compares only jobs that exist.
    if (planned) places?.set(planned.row.id, places.size);
    return {
      row,
      ...(paces.get(row.name) as Pace),
      spending: await readSpendingFacts(runtime, row, quotas, waiting),
      lastCycle,
      cadence: cadenceOf(whatIf, ofType, lastCycle),
      concurrency: remote ? Math.ceil(slots / Math.max(1, ofType.length)) : tasksPerProcess(row) / share,
      maxRunning: maxRunning ?? Infinity,
      arrivalMs: remote ? ARRIVAL_MS : arrivalMs(guarantee),
      places,
    };
  };
  const jobTypeNames = [...new Set(jobs.map(({ type }) => type))];
  return {
    now,
    jobs,
    newestJobId: planned?.row.id ?? newest,
    waiting,
    running,
    dependencies: [...(await readDependencies(sql)), ...(planned?.dependencies ?? [])],
    alerts: jobTypeNames.length > 0 ? await readAlerts(sql, jobTypeNames) : [],
    jobTypes: await readJobTypeLimits(sql, await readJobTypes(sql), open, now),
    quotas,
    noticeType,
    taskTypes: await Promise.all(types.filter((type) => jobIds.has(type.name) && canRun(type)).map(describe)),
  };
}

async function readTasks(
  sql: Sql,
  claims: readonly ClaimRow[],
  inDetail: readonly string[],
  now: number,
): Promise<Pick<Backlog, 'waiting' | 'running'>> {
  const waiting = await countWaitingTasks(sql, now, inDetail);
  const running: RunningTasks[] = [];
  for (const claim of claims) {
    for (const [job_id, first, last] of spansOf(claim)) {
      const held = { job_id, task_type: claim.task_type, tasks: last - first + 1 };
      // The next cycle takes back the tasks of a process that died. Their stage is open, whichever it is.
      if (claim.lease_ts <= now) waiting.push({ ...held, stage: 0, due_ts: 0 });
      else running.push(held);
    }
  }
  return { waiting, running };
}

type Pace = Pick<TaskTypeFacts, 'timetable' | 'unsaved' | 'signals' | 'use' | 'fair' | 'groups' | 'groupsRunInSteps'>;

async function readPace(
  runtime: Runtime,
  row: TaskTypeRow,
  wanted: ProfileEntry[] | undefined,
  claims: readonly OpenClaim[],
  now: number,
): Promise<Pace> {
  const { sql } = runtime.database;
  if (wanted) checkProfileOf(row, wanted);
  const saved = await readProfile(sql, row.name);
  const unsaved = wanted !== undefined && !isSameProfile(saved, wanted);
  const timetable = new Timetable(wanted ?? saved, runtime.zone);
  const type = unsaved ? { ...row, profile_version: row.profile_version + 1, edited_claim_number: Infinity } : row;
  const signals = await readSignals(runtime, timetable.signalNames);
  const situation = await readSituation(
    sql,
    { now, type, timetable, signals, maxRunning: Infinity, continuous: false },
    claims,
  );
  const groups = new Groups(situation, claims);
  const rows = new Map((groups.matter ? await readAllGroups(sql, row.name) : []).map((one) => [one.group_key, one]));
  return {
    timetable,
    unsaved,
    signals,
    use: situation.use,
    fair: settingsOfTaskType(row).fair,
    groups: groups.matter ? { groups, rows } : undefined,
    groupsRunInSteps: timetable.entries.some((entry) => groups.rules.runsInSteps(entry)),
  };
}

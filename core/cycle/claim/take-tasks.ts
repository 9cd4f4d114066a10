import { DatabaseError } from '../../../db/connection/database-error.js';
import type { Sql } from '../../../db/connection/sql.js';
import { insertClaim } from '../../../db/queries/claims.js';
import { lockJobs, saveJobs, type LockedJob } from '../../../db/queries/jobs.js';
import { startLoneJobs } from '../../../db/queries/lone-jobs.js';
import { insertHistory } from '../../../db/queries/start-history.js';
import { shrinkRanges, spansOfTakes } from '../../../db/queries/take-ranges.js';
import { openStage, type ReadyRange } from '../../../db/queries/task-ranges.js';
import { updateTaskType } from '../../../db/queries/task-types.js';
import { readBodies, type TaskBody } from '../../../db/queries/tasks.js';
import type { JobTypeSettings } from '../../model/job-type.js';
import { failuresLeft } from '../../model/job.js';
import type { QueueSettings } from '../../model/queue-options.js';
import { SECOND } from '../../model/time.js';
import { spreadSlotAfter } from '../../rules/limits/allowance.js';
import { hasShortWindow, shortestWindow } from '../../rules/limits/charges.js';
import { ARRIVAL_MS, arrivalMs, ClaimedJob, ClaimedTask, editionOf, type Batch, type Claimed } from '../batch.js';
import { probeDelay } from '../waits.js';
import { chargesOf } from './charge-claim.js';
import type { Choice, Grounds } from './choose-tasks.js';
import type { Spending } from './spending.js';

interface Taker {
  token: string;
  worker: string;
  isCold: boolean;
  spending: Spending | undefined;
  jobTypes: ReadonlyMap<string, JobTypeSettings>;
}

/** The shorter time is for short windows, which a process that dies blocks for as long. */
const START_WITHIN_MS = { least: 5 * SECOND, most: 30 * SECOND };

const PRIORITIES_REMEMBERED = 20;

/** Moves the chosen tasks from the line to a claim, and reserves their starts. */
export async function takeTasks(
  sql: Sql,
  settings: QueueSettings,
  grounds: Grounds,
  choice: Choice,
  { token, worker, isCold, jobTypes, spending }: Taker,
): Promise<Claimed> {
  const { situation, permit } = grounds;
  const { now, type, timetable, signals } = situation;
  const { name, guarantee, leaseSeconds } = settings;
  const spans = spansOfTakes(choice.takes);
  const bodies = await readBodies(sql, spans);

  const byJobType = new Map<string, number>();
  for (const { range, count } of choice.takes)
    byJobType.set(range.job_type, (byJobType.get(range.job_type) ?? 0) + count);
  const charges = chargesOf(grounds, choice, byJobType, {
    arrivalMs: settings.remote ? ARRIVAL_MS : arrivalMs(guarantee),
    isCold,
  });
  spending?.charge(charges, bodies);
  const leaseUntil = Math.round(now + leaseSeconds * SECOND);
  const within = Math.min(START_WITHIN_MS.most, Math.max(START_WITHIN_MS.least, shortestWindow(charges)));
  const latest = Math.min(now + within, Math.round((now + leaseUntil) / 2));
  const startBy = timetable.nextChange(now, signals, spending?.nextChange(latest) ?? latest);
  const counted_ts = (charges.reservedAt = startBy + ARRIVAL_MS);

  const { claim_number } = type;
  await insertClaim(sql, {
    token,
    task_type: name,
    claim_number,
    worker,
    guarantee,
    lease_ts: leaseUntil,
    size: choice.order.length,
    spans_json: JSON.stringify(spans),
    charges_json: charges.terms.length + charges.steppers.length > 0 ? JSON.stringify(charges) : null,
  });
  const { probe, entry, bounds } = permit;
  const common = { task_type: name, claim_number, counted_ts, closed: 0 };
  const limits = { max_per_hour: entry.maxPerHour ?? null, max_per_day: entry.maxPerDay ?? null };
  await insertHistory(
    sql,
    [...byJobType].map(([job_type, starts]) => ({ ...common, ...limits, job_type, starts })),
  );
  const changed = (value: number, stored: number): number | undefined => (value === stored ? undefined : value);
  await updateTaskType(sql, name, {
    rotation_after: changed(choice.turns.after, type.rotation_after),
    rotation_until: changed(choice.turns.until, type.rotation_until),
    spread_ts: changed(spreadSlotAfter(bounds, type.spread_ts, choice.allowance.spentInSlots, now), type.spread_ts),
    group_turns_json: choice.turns.groups && JSON.stringify([...choice.turns.groups].slice(-PRIORITIES_REMEMBERED)),
    probe_ts: probe ? now + probeDelay(type.outage_count + 1) : undefined,
  });
  // Last, because results being written need these rows too.
  const locked = await takeFromJobs(sql, choice, now);

  const batch: Batch = {
    token,
    startBy,
    edition: editionOf(type, jobTypes, spending?.quotas.map(({ row }) => row) ?? []),
    quotas: Object.keys(settings.spends ?? {}),
    probe,
    answeredAt: type.answered_ts,
    blockSize: entry.blockSize,
    reportsStarts: hasShortWindow(charges),
    leaseUntil,
    countedAt: undefined,
    lost: false,
  };
  const jobOf = (range: ReadyRange): ClaimedJob => {
    const maxAttempts = jobTypes.get(range.job_type)?.maxAttempts ?? type.max_attempts ?? settings.maxAttempts;
    const row = locked.get(range.job_id);
    return new ClaimedJob(range, maxAttempts, row?.total ?? 1, row ? failuresLeft(row) : Infinity);
  };
  return { batch, tasks: tasksOf(batch, name, choice, jobOf, bodies) };
}

/**
 * The ranges were read without their jobs' locks, so check now that nobody has steered those jobs since. Returns the
 * jobs that are not lone.
 */
async function takeFromJobs(sql: Sql, { takes }: Choice, now: number): Promise<Map<number, LockedJob>> {
  const others = takes.filter(({ range }) => !range.lone);
  const lone = takes.filter(({ range }) => range.lone).map(({ range }) => range.job_id);
  lone.sort((a, b) => a - b);
  const jobs = await lockJobs(
    sql,
    others.map(({ range }) => range.job_id),
  );
  const stillOpen = others.every(({ range, count }) => {
    const job = jobs.get(range.job_id);
    if (!job || range.stage > openStage(job)) return false;
    job.status = 'running';
    job.start_ts ??= now;
    job.running += count;
    return job.running <= (job.max_running ?? Infinity);
  });
  if (!stillOpen || !(await startLoneJobs(sql, lone, now)) || !(await shrinkRanges(sql, takes))) {
    throw new DatabaseError('conflict', 'A job changed while its tasks were being claimed.');
  }
  await saveJobs(sql, [...jobs.values()]);
  return jobs;
}

function tasksOf(
  batch: Batch,
  type: string,
  choice: Choice,
  jobOf: (range: ReadyRange) => ClaimedJob,
  bodies: TaskBody[],
): ClaimedTask[] {
  const jobs = new Map<number, ClaimedJob>();
  let byPlace: Map<string, TaskBody> | undefined;
  return choice.order.map(({ range, seq }, at) => {
    const { job_id } = range;
    // Mostly they come in the order in which they are to start.
    let body = bodies[at];
    if (body?.seq !== seq || body.job_id !== job_id) {
      byPlace ??= new Map(bodies.map((one) => [`${one.job_id} ${one.seq}`, one]));
      body = byPlace.get(`${job_id} ${seq}`);
    }
    if (!body) throw new DatabaseError('other', `Task ${seq} of job ${job_id} has been deleted. Cancel the job.`);
    let job = jobs.get(job_id);
    if (!job) jobs.set(job_id, (job = jobOf(range)));
    return new ClaimedTask(batch, job, type, range, body);
  });
}

import { randomUUID } from 'node:crypto';
import { DatabaseError } from '../../../db/connection/database-error.js';
import type { Sql } from '../../../db/connection/sql.js';
import { insertClaim } from '../../../db/queries/claims.js';
import { lockJobs, saveJobs, type LockedJob } from '../../../db/queries/jobs.js';
import { deleteLedgerRows, insertLedgerRows, readLedger } from '../../../db/queries/ledger.js';
import { openStage, shrinkRanges, wakeRanges } from '../../../db/queries/task-ranges.js';
import { lockTaskType, updateTaskType, type TaskTypeRow } from '../../../db/queries/task-types.js';
import { readBodies, type Span, type TaskBody } from '../../../db/queries/tasks.js';
import type { Client } from '../../model/client.js';
import type { Stop } from '../../model/cycle-result.js';
import { failuresLeft } from '../../model/job.js';
import type { SignalValues } from '../../model/profile-entry.js';
import { foundTaskType } from '../../model/task-type.js';
import { HOUR, SECOND } from '../../model/time.js';
import { spreadSlotAfter } from '../../rules/pace.js';
import { Timetable } from '../../rules/profiles/timetable.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import { readSignals } from '../../runtime/signals.js';
import { readProfile } from '../../settings/stored-profile.js';
import { ARRIVAL_MS, ClaimedTask, editionOf, type Batch, type Claimed, type ClaimedJob } from '../batch.js';
import { releaseClaim } from '../settle/recover-claims.js';
import { probeDelay } from '../waits.js';
import { chooseProbe } from './choose-probe.js';
import { chooseTasks, type Choice } from './choose-tasks.js';
import { jobTypeAllowances, readJobTypeLimits, type JobTypeLimit } from './job-type-limits.js';
import { mergeLedger } from './merge-ledger.js';
import { stopIfEmpty, whyNoJob } from './no-work.js';
import { readSituation, sinceEdit, whatMayStart, type Permit, type Situation } from './situation.js';

export interface ClaimRequest {
  size: number;
  started: number;
  startedByJobType: ReadonlyMap<string, number>;
}

const START_WITHIN_MS = 30 * SECOND;
const MERGE_LEDGER_EVERY = 500;

/** Takes batches for one cycle. A claim locks the task type, then job types with an hourly limit, then jobs. */
export class Claimer {
  #signalNames: string[] = [];
  /** Claims that may be in the database though this process has not heard so. */
  readonly #unconfirmed = new Set<string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly client: Client,
  ) {}

  async claim(request: ClaimRequest): Promise<Claimed | Stop> {
    for (;;) {
      for (const token of this.#unconfirmed) {
        await releaseClaim(this.runtime, token);
        this.#unconfirmed.delete(token);
      }
      // Signals are the application's code, which must not run while the task type is locked.
      const signals = await readSignals(this.runtime, this.#signalNames);
      const token = randomUUID();
      try {
        const claimed = await this.runtime.change((change) => this.#claim(change, token, request, signals), {
          patienceMs: SECOND,
        });
        if (claimed) return claimed;
      } catch (error) {
        this.#unconfirmed.add(token);
        throw error;
      }
    }
  }

  async #claim(
    change: Change,
    token: string,
    request: ClaimRequest,
    signals: SignalValues,
  ): Promise<Claimed | Stop | undefined> {
    const { sql } = change;
    const { name, maxRunning } = this.client.settings;
    const type = foundTaskType(await lockTaskType(sql, name), name);
    const timetable = new Timetable(await readProfile(sql, name), this.runtime.zone);
    this.#signalNames = timetable.signalNames;
    if (this.#signalNames.some((signal) => !signals.has(signal))) return undefined;

    const { now } = change;
    if (type.claim_number % MERGE_LEDGER_EVERY === 0) await compactLedger(sql, type, now);
    const situation = await readSituation(sql, {
      now,
      type,
      timetable,
      signals,
      maxRunning: type.max_running ?? maxRunning,
    });
    const permit = whatMayStart(situation, request.started);
    if ('stoppedBy' in permit) return (await stopIfEmpty(sql, name, now)) ?? permit;

    // Any task that is due may be the first in line.
    if (!(await wakeRanges(sql, name, now))) return undefined;
    const limits = await readJobTypeLimits(sql, now, true);
    const allowances = jobTypeAllowances(limits, request.startedByJobType);
    const choice = permit.probe
      ? await chooseProbe(sql, type, allowances, now)
      : await chooseTasks(sql, this.client, {
          starts: Math.min(request.size, permit.starts),
          now,
          rotation: { after: type.rotation_after, until: type.rotation_until },
          jobTypeAllowances: allowances,
        });
    if (choice.order.length === 0) return whyNoJob(sql, name, limits, now);
    return this.#take(sql, token, { situation, permit, choice, limits });
  }

  async #take(sql: Sql, token: string, decision: Decision): Promise<Claimed> {
    const { situation, permit, choice } = decision;
    const { now, type, timetable, signals, usage } = situation;
    const { name, guarantee, leaseSeconds } = this.client.settings;
    const size = choice.order.length;
    const leaseUntil = Math.round(now + leaseSeconds * SECOND);
    const startBy = timetable.nextChange(
      now,
      signals,
      Math.min(now + START_WITHIN_MS, Math.round((now + leaseUntil) / 2)),
    );
    const spans = choice.takes.map(({ range, count }): Span => [
      range.job_id,
      range.first_seq,
      range.first_seq + count - 1,
    ]);
    const bodies = await readBodies(sql, spans);

    const { claim_number } = type;
    const worker = this.runtime.workerName;
    const spans_json = JSON.stringify(spans);
    await insertClaim(sql, {
      token,
      task_type: name,
      claim_number,
      worker,
      guarantee,
      lease_ts: leaseUntil,
      size,
      spans_json,
    });
    await reserveStarts(sql, decision, startBy + ARRIVAL_MS);
    const changed = (value: number, stored: number): number | undefined => (value === stored ? undefined : value);
    await updateTaskType(sql, name, {
      rotation_after: changed(choice.rotation.after, type.rotation_after),
      rotation_until: changed(choice.rotation.until, type.rotation_until),
      spread_ts: changed(spreadSlotAfter(permit.entry, usage, size, now), type.spread_ts),
      probe_ts: permit.probe ? now + probeDelay(type.outage_count + 1) : undefined,
    });
    // Last, because results being written need these rows too.
    const jobs = await takeFromJobs(sql, choice, now);

    const { probe, entry } = permit;
    const batch: Batch = {
      token,
      startBy,
      edition: editionOf(type, decision.limits),
      probe,
      answeredAt: type.answered_ts,
      blockSize: entry.blockSize,
      leaseUntil,
      countedAt: undefined,
      lost: false,
    };
    return { batch, tasks: this.#tasksOf(batch, decision, jobs, bodies) };
  }

  #tasksOf(
    batch: Batch,
    { situation, choice, limits }: Decision,
    locked: LockedJob[],
    bodies: TaskBody[],
  ): ClaimedTask[] {
    const { name, maxAttempts } = this.client.settings;
    const jobs = new Map<number, { job: ClaimedJob; bodies: Map<number, TaskBody> }>();
    for (const row of locked) {
      const job = {
        id: row.id,
        type: row.type,
        userId: row.user_id,
        maxAttempts: limits.get(row.type)?.maxAttempts ?? situation.type.max_attempts ?? maxAttempts,
        total: row.total,
        failuresLeft: failuresLeft(row),
      };
      jobs.set(row.id, { job, bodies: new Map() });
    }
    for (const body of bodies) jobs.get(body.job_id)?.bodies.set(body.seq, body);
    return choice.order.map(({ range, seq }) => {
      const ofJob = jobs.get(range.job_id);
      const body = ofJob?.bodies.get(seq);
      if (!ofJob || !body) {
        throw new DatabaseError('other', `Task ${seq} of job ${range.job_id} has been deleted. Cancel the job.`);
      }
      return new ClaimedTask(batch, ofJob.job, name, range, body);
    });
  }
}

interface Decision {
  situation: Situation;
  permit: Permit;
  choice: Choice;
  limits: ReadonlyMap<string, JobTypeLimit>;
}

async function reserveStarts(sql: Sql, { situation, permit, choice }: Decision, counted_ts: number): Promise<void> {
  const { name, claim_number } = situation.type;
  const sums = new Map<string, number>();
  for (const { range, count } of choice.takes) sums.set(range.job_type, (sums.get(range.job_type) ?? 0) + count);
  const limits = { max_per_hour: permit.entry.maxPerHour ?? null, max_per_day: permit.entry.maxPerDay ?? null };
  const rows = [...sums].map(([job_type, starts]) => ({
    claim_number,
    job_type,
    starts,
    counted_ts,
    closed: 0,
    ...limits,
  }));
  await insertLedgerRows(sql, name, rows);
}

/** The ranges were read without their jobs' locks, so check now that nobody has steered those jobs since. */
async function takeFromJobs(sql: Sql, { takes }: Choice, now: number): Promise<LockedJob[]> {
  const jobs = await lockJobs(
    sql,
    takes.map(({ range }) => range.job_id),
  );
  const stillOpen = takes.every(({ range, count }) => {
    const job = jobs.get(range.job_id);
    if (!job || range.stage > openStage(job)) return false;
    job.status = 'running';
    job.start_ts ??= now;
    job.running += count;
    return job.running <= (job.max_running ?? Infinity);
  });
  if (!stillOpen || !(await shrinkRanges(sql, takes))) {
    throw new DatabaseError('conflict', 'A job changed while its tasks were being claimed.');
  }
  await saveJobs(sql, [...jobs.values()]);
  return [...jobs.values()];
}

async function compactLedger(sql: Sql, type: TaskTypeRow, now: number): Promise<void> {
  const rows = await readLedger(sql, type.name, now - HOUR);
  const { replaced, merged } = mergeLedger(rows.map((row) => sinceEdit(row, type)));
  await deleteLedgerRows(sql, type.name, replaced);
  await insertLedgerRows(sql, type.name, merged);
}

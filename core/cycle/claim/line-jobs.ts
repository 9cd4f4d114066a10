import type { Sql } from '../../../db/connection/sql.js';
import { firstDependencies } from '../../../db/queries/job-links.js';
import { readSteering, URGENCY, type JobRow, type Urgency } from '../../../db/queries/jobs.js';
import { jobRank, NEVER, type ReadyRange } from '../../../db/queries/task-ranges.js';
import { isActive, pendingOf } from '../../model/job.js';
import { MAX_FOLLOWERS } from '../../rules/order/keeping.js';
import type { LineJob } from '../../rules/order/waiting.js';
import type { JobTypeLimits } from './job-type-limits.js';
import type { OpenClaim } from './ledgers.js';

type Draft = { -readonly [Name in keyof LineJob]: LineJob[Name] };

/** The jobs that one claim knows of. Most are known only from their ranges. */
export class LineJobs {
  /** Those with steps or followers whose tasks of this type are running, or have just ended. */
  readonly busy: LineJob[] = [];
  readonly #jobs = new Map<number, Draft>();

  constructor(
    private readonly limits: JobTypeLimits,
    /** Groups may run only so many tasks at once. */
    private readonly groupsRunInSteps: boolean,
  ) {}

  get all(): LineJob[] {
    return [...this.#jobs.values()];
  }

  of(range: ReadyRange): LineJob {
    let job = this.#jobs.get(range.job_id);
    if (job) return job;
    job = this.#draft(range.job_id, range.job_type, 0 - range.job_rank, range.job_deadline_ts, range.urgency);
    job.maxRunning = range.room ?? Infinity;
    job.hasSteps ||= range.room !== null || range.stage < range.last_stage;
    return job;
  }

  setPlaces(places: ReadonlyMap<number, number> | undefined): void {
    if (places) for (const job of this.#jobs.values()) job.place = places.get(job.id) ?? 0;
  }

  /** Learns what it takes to keep allowance for jobs. `claims` are the task type's. */
  async readSteps(sql: Sql, claims: readonly OpenClaim[], now: number): Promise<void> {
    const claimedAt = new Map<number, number>();
    for (const { charges } of claims) {
      for (const id of charges?.steppers ?? [])
        claimedAt.set(id, Math.max(claimedAt.get(id) ?? 0, charges?.claimedAt ?? 0));
    }
    const links = await firstDependencies(sql, MAX_FOLLOWERS);
    const own = new Set([...claimedAt.keys(), ...this.all.flatMap(({ id, hasSteps }) => (hasSteps ? id : []))]);
    const rows = await readSteering(sql, [...own, ...links.flatMap((link) => [link.job_id, link.after_job_id])]);
    for (const row of rows) {
      if (!isActive(row) && row.status !== 'succeeded') continue;
      const job = this.#learn(row, own.has(row.id));
      const isRunning = claimedAt.has(row.id) && row.running > 0;
      if (isRunning) job.taskMs = Math.max(job.taskMs, now - (claimedAt.get(row.id) as number));
      if (isRunning || row.status === 'succeeded') this.busy.push(job);
    }
    for (const { job_id, after_job_id } of links) {
      const [follower, awaited] = [this.#jobs.get(job_id), this.#jobs.get(after_job_id)];
      if (follower && awaited) awaited.followers = [...awaited.followers, follower];
    }
  }

  #learn(row: JobRow, hasTasksHere: boolean): Draft {
    const known = this.#jobs.get(row.id);
    const job = known ?? this.#draft(row.id, row.type, 0 - jobRank(row), row.deadline_ts ?? NEVER, row.urgency);
    const hasStages = row.sealed === 1 && row.stage < row.last_stage;
    job.hasSteps = hasTasksHere && (row.max_running !== null || hasStages || this.#runsInSteps(row.type));
    job.maxRunning = row.max_running ?? Infinity;
    job.running = row.running;
    job.pending = pendingOf(row);
    job.awaits = row.waiting_for;
    job.taskMs = row.task_ms;
    return job;
  }

  #draft(id: number, type: string, priority: number, deadline: number, urgency: Urgency): Draft {
    const job: Draft = {
      id,
      limitedType: this.limits.has(type) ? type : undefined,
      place: 0,
      priority,
      deadline,
      mayUseReserve: urgency !== URGENCY.none,
      maxRunning: Infinity,
      hasSteps: this.#runsInSteps(type),
      taskMs: 0,
      followers: NOBODY,
      awaits: 0,
      running: 0,
      pending: Infinity,
    };
    this.#jobs.set(id, job);
    return job;
  }

  #runsInSteps(type: string): boolean {
    return this.groupsRunInSteps || (this.limits.get(type)?.bounds.maxRunning ?? Infinity) < Infinity;
  }
}

const NOBODY: readonly LineJob[] = [];

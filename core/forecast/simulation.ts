// The forecast plays the backlog forward on a simulated clock. Which entry is active, how many tasks may start and who
// gets them is decided by the functions that real claims call. Tasks are only counted, and idle time is skipped, so the
// work grows with the number of claims and not with the months that they take.
import type { UnfinishedJobRow } from '../../db/queries/forecast.js';
import { recipientsOf } from '../jobs/notices.js';
import { NOTICE_JOB_TYPE, NOTICE_PRIORITY, noticeGroup } from '../model/notice.js';
import type { Backlog } from './backlog.js';
import { Meter } from './meter.js';
import { SimulatedCycles, type CycleSurroundings } from './simulated-cycles.js';
import { SimulatedJob, type JobSurroundings } from './simulated-job.js';
import { SimulatedQuota } from './simulated-spending.js';
import { Timers } from './timers.js';

export class Simulation implements CycleSurroundings, JobSurroundings {
  readonly timers = new Timers();
  /** The backlog's jobs, by id. */
  readonly jobs = new Map<number, SimulatedJob>();
  readonly jobTypes = new Map<string, Meter>();
  readonly quotas: Map<string, SimulatedQuota>;
  newestJobId: number;
  readonly #backlog: Backlog;
  readonly #cycles: SimulatedCycles[];
  /** Ended jobs whose followers have not heard of it. */
  #untold: SimulatedJob[] = [];

  constructor(backlog: Backlog) {
    const { now } = backlog;
    this.#backlog = backlog;
    this.newestJobId = backlog.newestJobId;
    for (const [name, { bounds, use }] of backlog.jobTypes)
      this.jobTypes.set(name, new Meter(bounds, { ...use, running: 0 }));
    this.quotas = new Map(backlog.quotas.map((facts) => [facts.name, new SimulatedQuota(facts)]));
    this.#cycles = backlog.taskTypes.map((facts) => new SimulatedCycles(facts, this, now));
    for (const row of backlog.jobs) this.jobs.set(row.id, new SimulatedJob(row, this));

    for (const tasks of backlog.waiting)
      this.jobs
        .get(tasks.job_id)
        ?.hold({ ...tasks, cycles: tasks.whyUnattended ? undefined : this.#cyclesOf(tasks.task_type) });
    for (const { job_id, task_type, tasks } of backlog.running) {
      const [job, cycles] = [this.jobs.get(job_id), this.#cyclesOf(task_type)];
      if (!job || !cycles) continue;
      const [part, endsAt] = [job.partOf(cycles), cycles.adopt(tasks, now)];
      part.adopt(tasks, endsAt);
      cycles.claims.occupyJobType(part, tasks, endsAt);
      job.busyUntil = Math.max(job.busyUntil, endsAt);
    }
    for (const { job_id, after_job_id, status } of backlog.dependencies) {
      const [job, awaited] = [this.jobs.get(job_id), this.jobs.get(after_job_id)];
      if (!job) continue;
      job.waitsFor.add(after_job_id);
      const hasFailed = status === 'failed' || status === 'cancelled';
      if (awaited) awaited.awaitedBy.push(job);
      else this.timers.set(now, () => job.release(after_job_id, hasFailed, now));
    }
    for (const job of this.jobs.values()) job.begin(now);
  }

  /** Goes on for at most `steps`. Returns false once nothing more will ever happen. */
  run(steps: number): boolean {
    for (let step = 0; step < steps; step++) {
      let next = this.#cycles[0];
      for (const cycles of this.#cycles) if (cycles.nextAt < (next as SimulatedCycles).nextAt) next = cycles;
      const timerAt = this.timers.nextAt;
      if (next && next.nextAt < timerAt) this.#step(next);
      else if (timerAt < Infinity) this.timers.fireNext();
      else return false;
    }
    return true;
  }

  /** Cycles of one moment go in the order of their names, so those before this one cannot use what it brings about. */
  #step(next: SimulatedCycles): void {
    for (const cycles of this.#cycles) {
      if (cycles === next) return next.step();
      cycles.pass(next.nextAt);
    }
  }

  ended(job: SimulatedJob, now: number): void {
    this.#enqueueNotice(job, now);
    if (job.awaitedBy.length === 0) return;
    this.#untold.push(job);
    for (const [{ claims }, part] of job.parts) if (!job.fails) claims.endedJobs.push(part);
    if (job.lastCycles) job.lastCycles.wake(now);
    else this.timers.set(now, () => this.tendJobs(now));
  }

  wakeAll(now: number): void {
    for (const cycles of this.#cycles) cycles.wake(now);
  }

  tendJobs(now: number): void {
    if (this.#untold.length === 0) return;
    const ended = this.#untold;
    this.#untold = [];
    for (const { claims } of this.#cycles) claims.endedJobs.length = 0;
    for (const { row, fails, awaitedBy } of ended) for (const job of awaitedBy) job.release(row.id, fails, now);
  }

  #enqueueNotice({ row, fails }: SimulatedJob, now: number): void {
    const task_type = this.#backlog.noticeType;
    const cycles = this.#cyclesOf(task_type);
    const recipients = recipientsOf({ ...row, status: fails ? 'failed' : 'succeeded' }, this.#backlog.alerts);
    if (!cycles || recipients.length === 0) return;
    const notice = new SimulatedJob({ ...NOTICE, id: ++this.newestJobId }, this);
    for (const [at, to] of recipients.entries()) {
      const group_key = noticeGroup(cycles.facts.row, to) ?? '';
      const range = {
        task_rank: 0,
        task_deadline_ts: 0,
        first_seq: at + 1,
        last_seq: at + 1,
        group_key,
        rest_json: null,
      };
      notice.hold({ task_type, stage: 1, due_ts: 0, tasks: 1, range, cycles });
    }
    notice.begin(now);
  }

  #cyclesOf(taskType: string): SimulatedCycles | undefined {
    return this.#cycles.find(({ facts }) => facts.row.name === taskType);
  }
}

// prettier-ignore
const NOTICE: Omit<UnfinishedJobRow, 'id'> = {
  type: NOTICE_JOB_TYPE, priority: NOTICE_PRIORITY, status: 'pending', reason: null, notify_json: '[]', start_ts: null, end_ts: null,
  deadline_ts: null, wake_ts: null, sealed: 1, stage: 1, max_running: null, failed: 0, cancelled: 0, uncertain: 0, urgency: 1,
};

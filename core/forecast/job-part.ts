import type { UnfinishedJobRow, WaitingTasks } from '../../db/queries/forecast.js';
import { URGENCY } from '../../db/queries/jobs.js';
import { gapsOf } from '../../db/queries/take-ranges.js';
import { jobRank, NEVER } from '../../db/queries/task-ranges.js';
import { MAX_TASKS_PER_JOB } from '../model/size-limits.js';
import { Waiting, type LineJob } from '../rules/order/waiting.js';
import type { Part, Surroundings } from './simulated-claims.js';
import type { SimulatedCycles } from './simulated-cycles.js';

/** The job that a part belongs to. */
export interface Whole {
  readonly row: UnfinishedJobRow;
  readonly surroundings: Surroundings;
  readonly waitsFor: ReadonlySet<number>;
  /** Its tasks of every type and stage that have not started. */
  pending: number;
  refuse(reason: string): void;
  /** Returns true if these were the last of their stage. */
  start(tasks: number, startsAt: number, endsAt: number, cycles: SimulatedCycles): boolean;
}

/** A job's tasks of one type, as its line sees them. */
export class JobPart implements Part {
  readonly id: number;
  readonly limitedType: string | undefined;
  readonly place: number;
  readonly priority: number;
  readonly deadline: number;
  readonly mayUseReserve: boolean;
  readonly maxRunning: number;
  readonly taskMs: number;
  readonly setAside: Waiting[] = [];
  hasSteps: boolean;
  followers: LineJob[] = [];
  /** The slots that it has. They are counted only if it has steps or followers. */
  running = 0;
  /** Tasks that are due, and have not started. */
  ready = 0;
  #added = MAX_TASKS_PER_JOB;

  constructor(
    private readonly job: Whole,
    private readonly cycles: SimulatedCycles,
  ) {
    const { id, type, urgency, deadline_ts, max_running } = job.row;
    const { places } = cycles.facts;
    const ofJobType = job.surroundings.jobTypes.get(type);
    this.id = id;
    this.limitedType = ofJobType && type;
    // Only a completion email that does not exist yet has no place, and it goes ahead of all.
    this.place = places ? (places.get(id) ?? -1) : 0;
    this.priority = 0 - jobRank(job.row);
    this.mayUseReserve = urgency !== URGENCY.none;
    this.deadline = deadline_ts ?? NEVER;
    this.maxRunning = max_running ?? Infinity;
    this.taskMs = cycles.claims.taskMs;
    this.hasSteps =
      Math.min(this.maxRunning, ofJobType?.bounds.maxRunning ?? Infinity) < Infinity || cycles.facts.groupsRunInSteps;
  }

  get awaits(): number {
    return this.job.waitsFor.size;
  }

  get pending(): number {
    return this.job.pending;
  }

  set pending(tasks: number) {
    this.job.pending = tasks;
  }

  add({ tasks, range }: Pick<WaitingTasks, 'tasks' | 'range'>, now: number): void {
    this.ready += tasks;
    // Where their places are not known, they get ones that no real task has.
    const waiting = range
      ? new Waiting(
          this,
          range.task_rank,
          range.task_deadline_ts,
          range.first_seq,
          range.last_seq,
          range.group_key,
          gapsOf(range),
        )
      : new Waiting(this, 0, 0, this.#added + 1, (this.#added += tasks));
    this.cycles.claims.line.add(waiting);
    this.cycles.wake(now);
  }

  start(tasks: number, slots: number, startsAt: number, endsAt: number): boolean {
    this.ready -= tasks;
    if (this.maxRunning < Infinity && slots > 0)
      endsAt = Math.max(endsAt, startsAt + Math.ceil(tasks / slots) * this.taskMs);
    if (slots > 0 && (this.hasSteps || this.followers.length > 0)) this.#releaseAt(slots, endsAt);
    return this.job.start(tasks, startsAt, endsAt, this.cycles);
  }

  refuse(reason: string): void {
    this.job.refuse(reason);
  }

  /** Tasks that real cycles are running. */
  adopt(tasks: number, until: number): void {
    this.running += tasks;
    this.#releaseAt(tasks, until);
  }

  #releaseAt(slots: number, until: number): void {
    const { line, busyJobs } = this.cycles.claims;
    busyJobs.add(this);
    this.job.surroundings.timers.set(until, (time) => {
      this.running -= slots;
      if (this.running === 0) busyJobs.delete(this);
      for (const tasks of this.setAside.splice(0)) line.add(tasks);
      this.cycles.wake(time);
    });
  }
}

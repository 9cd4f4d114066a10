import type { UnfinishedJobRow, WaitingTasks } from '../../db/queries/forecast.js';
import { JobPart, type Whole } from './job-part.js';
import type { Surroundings } from './simulated-claims.js';
import type { SimulatedCycles } from './simulated-cycles.js';

export interface JobSurroundings extends Surroundings {
  ended(job: SimulatedJob, now: number): void;
}

/** Tasks that have yet to join their task type's line. */
interface HeldTasks extends Pick<WaitingTasks, 'task_type' | 'stage' | 'due_ts' | 'tasks' | 'range'> {
  /** Undefined if no process has code for them. */
  cycles: SimulatedCycles | undefined;
  whyUnattended?: string;
}

/** A job on its way through pauses, other jobs, stages and delays. Every task succeeds at its first attempt. */
export class SimulatedJob implements Whole {
  startsAt: number | null;
  endsAt: number | null = null;
  /** When the last task that has started so far ends, and under which task type. */
  busyUntil = -Infinity;
  lastCycles: SimulatedCycles | undefined;
  /** It will end as failed or cancelled. */
  fails: boolean;
  /** The job that it waited for in vain. */
  failedBy: number | undefined;
  /** Why one of its tasks fails without starting. */
  refusal: string | undefined;
  isPaused: boolean;
  pending = 0;
  /** Set if it has tasks that nothing could run. */
  whyUnattended: string | undefined;
  readonly waitsFor = new Set<number>();
  readonly awaitedBy: SimulatedJob[] = [];
  readonly parts = new Map<SimulatedCycles, JobPart>();
  #held: HeldTasks[] = [];
  /** Tasks of the open stages that have not started. */
  #unstarted = 0;
  #isStopping: boolean;

  constructor(
    readonly row: UnfinishedJobRow,
    readonly surroundings: JobSurroundings,
  ) {
    this.startsAt = row.start_ts;
    this.isPaused = row.status === 'paused';
    this.#isStopping = row.status === 'cancelled' || row.status === 'failed';
    this.fails = this.#isStopping || row.failed + row.uncertain + row.cancelled > 0;
  }

  partOf(cycles: SimulatedCycles): JobPart {
    let part = this.parts.get(cycles);
    if (!part) this.parts.set(cycles, (part = new JobPart(this, cycles)));
    return part;
  }

  hold(tasks: HeldTasks): void {
    if (tasks.cycles) this.partOf(tasks.cycles);
    else {
      const noCode = `No running process has code for "${tasks.task_type}". Give its queue to one that runs cycles.`;
      this.whyUnattended = tasks.whyUnattended ?? noCode;
    }
    if (this.#isStopping) return;
    this.#held.push(tasks);
    this.pending += tasks.tasks;
  }

  get hasHeldTasks(): boolean {
    return this.#held.length > 0;
  }

  /** Call once, when it has its tasks and knows which jobs it waits for. */
  begin(now: number): void {
    const { wake_ts, sealed, stage } = this.row;
    const hasStages = sealed === 1 && this.#held.some((held) => held.stage > stage);
    for (const [cycles, part] of this.parts) {
      part.hasSteps ||= hasStages;
      part.followers = this.awaitedBy.flatMap(({ parts, isPaused }) => (isPaused ? [] : (parts.get(cycles) ?? [])));
    }
    if (this.isPaused && wake_ts !== null) {
      this.surroundings.timers.set(Math.max(now, wake_ts), (time) => {
        this.isPaused = false;
        this.advance(time);
      });
    }
    this.advance(now);
  }

  release(after: number, hasFailed: boolean, now: number): void {
    this.waitsFor.delete(after);
    if (hasFailed && !this.#isStopping) {
      this.failedBy = after;
      this.fails = this.#isStopping = true;
      this.#held = [];
    }
    this.advance(now);
  }

  refuse(reason: string): void {
    this.fails = true;
    this.refusal ??= reason;
  }

  /** Opens the stage that can open, or ends the job. */
  advance(now: number): void {
    if (this.endsAt !== null || (this.waitsFor.size > 0 && !this.#isStopping)) return;
    const { sealed, stage } = this.row;
    if (!this.isPaused) this.#open(stage, now);
    if (this.#unstarted > 0 || !(sealed || this.#isStopping)) return;
    if (this.busyUntil > now) return this.surroundings.timers.set(this.busyUntil, (time) => this.advance(time));
    if (this.#held.length === 0) {
      this.endsAt = now;
      this.surroundings.ended(this, now);
    } else if (!this.isPaused) {
      this.#open(
        this.#held.reduce((lowest, held) => Math.min(lowest, held.stage), Infinity),
        now,
      );
    }
  }

  #open(stage: number, now: number): void {
    for (const held of this.#held) {
      const { stage: own, due_ts, tasks, cycles } = held;
      if (own > stage) continue;
      this.#unstarted += tasks;
      if (!cycles) continue;
      const part = this.partOf(cycles);
      if (due_ts <= now) part.add(held, now);
      else this.surroundings.timers.set(due_ts, (time) => part.add(held, time));
    }
    this.#held = this.#held.filter((held) => held.stage > stage);
  }

  /** Returns true if these were the last of their stage. */
  start(tasks: number, startsAt: number, endsAt: number, cycles: SimulatedCycles): boolean {
    this.startsAt ??= startsAt;
    if (endsAt >= this.busyUntil) {
      this.busyUntil = endsAt;
      this.lastCycles = cycles;
    }
    this.#unstarted -= tasks;
    if (this.#unstarted > 0) return false;
    this.surroundings.timers.set(this.busyUntil, (time) => this.advance(time));
    return true;
  }
}

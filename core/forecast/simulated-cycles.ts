import { NEVER } from '../../db/queries/task-ranges.js';
import { DAY, SECOND } from '../model/time.js';
import { nextTurn, type Rotation } from '../rules/share-starts.js';
import type { TaskTypeFacts } from './backlog.js';
import { BusySlots } from './busy-slots.js';
import { tickFrom } from './cadence.js';
import { JobLine, type Group, type Placed } from './job-line.js';
import { Pacer } from './pacer.js';
import type { Timers } from './timers.js';

/** A job's tasks of one type. */
export interface Part extends Placed {
  readonly deadline: number;
  readonly group: Group<Part>;
  /** How many may start now, if each slot runs this many tasks one after another. */
  room(tasksPerSlot: number): number;
  /** Returns true if these were the last of their stage. */
  start(tasks: number, firstStartsAt: number, lastEndsAt: number, tasksPerSlot: number): boolean;
}

export interface Surroundings {
  readonly newestJobId: number;
  readonly timers: Timers;
  /** Releases the jobs that waited for jobs that have ended, as real cycles do when they begin and fall idle. */
  tendJobs(now: number): void;
}

/** A real claim takes about this much work. */
const BATCH_MS = SECOND;
/** Between its dates a profile repeats each week, but a change of the clocks can swallow one week's entry. */
const PATIENCE_MS = 16 * DAY;

/** The future cycles of one task type, a claim at a time. Times at which nothing could start are skipped. */
export class SimulatedCycles {
  /** When `step` is next due. */
  nextAt = Infinity;
  readonly line: JobLine<Part>;
  readonly taskMs: number;
  readonly #pacer: Pacer;
  readonly #busy = new BusySlots();
  readonly #concurrency: number;
  readonly #opensAt: number;
  /** The days on which dated entries begin and end, in order. */
  readonly #dates: number[];
  #rotation: Rotation;
  #isOpen = false;
  /** When the cycle's time is up, and when its interval is. */
  #endsAt = -Infinity;
  #nextTick: number;
  #started = 0;
  #idleAt = 0;
  /** Slots that earlier cycles still hold. They count against `maxRunning`, but not against `concurrency`. */
  #inherited = 0;
  #refusedSince = Infinity;

  constructor(
    readonly facts: TaskTypeFacts,
    private readonly surroundings: Surroundings,
    now: number,
  ) {
    const { row, cadence, lastCycle, timetable } = facts;
    this.taskMs = row.task_ms ?? 0;
    this.#pacer = new Pacer(facts);
    this.#concurrency = facts.concurrency * cadence.processes;
    this.line = new JobLine(cadence.processes);
    this.#opensAt = Math.max(row.paused_until_ts, row.outage_reason === null ? 0 : row.probe_ts);
    this.#rotation = { after: row.rotation_after, until: row.rotation_until };
    this.#nextTick = tickFrom(cadence, lastCycle?.endedAt === now ? now + 1 : now);
    const dates = timetable.entries.flatMap(({ from, until }) => [from, until]);
    this.#dates = dates.flatMap((date) => (date ? Date.parse(date) : [])).sort((a, b) => a - b);
  }

  /** Tasks that real cycles are running. Returns when they end. */
  adopt(tasks: number, now: number): number {
    const slots = Math.min(tasks, this.#concurrency);
    const endsAt = now + Math.ceil(tasks / slots) * this.taskMs;
    this.#busy.occupy(slots, endsAt);
    return endsAt;
  }

  /** Something has changed, such that a task might start. */
  wake(now: number): void {
    this.nextAt = Math.min(this.nextAt, this.#isRunningAt(now) ? now : this.#cycleFrom(now));
  }

  /** Its cycle of this moment, if one was due, has come and gone. */
  pass(now: number): void {
    const { cadence } = this.facts;
    if (!cadence.continuous && this.#nextTick <= now) this.#nextTick = tickFrom(cadence, Math.floor(now) + 1);
  }

  step(): void {
    const now = this.nextAt;
    if (!this.#isRunningAt(now) && !this.#begin(now)) return;
    this.#inherited = Math.max(0, this.#inherited - this.#busy.release(now));
    const refusedUntil = this.#claim(now);
    if (refusedUntil === undefined) return;
    if (refusedUntil > now && this.#isRunningAt(refusedUntil)) {
      this.nextAt = refusedUntil;
      return;
    }
    if (now >= this.#idleAt) {
      this.nextAt = Infinity;
      this.surroundings.tendJobs(now);
      if (this.nextAt === now) return;
      this.#isOpen = false;
    }
    // Only the next interval can lift a refusal that has no time of its own.
    this.nextAt = this.#cycleFrom(refusedUntil === now ? this.#nextTick : refusedUntil);
  }

  #isRunningAt(time: number): boolean {
    return this.#isOpen && time <= this.#idleAt && time < this.#endsAt;
  }

  #cycleFrom(time: number): number {
    const { cadence } = this.facts;
    if (time >= NEVER) return Infinity;
    return cadence.continuous ? time : time <= this.#nextTick ? this.#nextTick : tickFrom(cadence, time);
  }

  /** False if the cycle has to wait for its interval. */
  #begin(now: number): boolean {
    const { cadence } = this.facts;
    const isNewInterval = now >= this.#nextTick;
    const isFree = cadence.continuous && this.#pacer.entryAt(now)?.maxPerSession === undefined;
    if (cadence.continuous && !isFree && !(isNewInterval && tickFrom(cadence, now) === now)) {
      this.nextAt = Math.min(Math.max(this.#nextTick, tickFrom(cadence, now)), this.#pacer.entryUntil);
      return false;
    }
    if (isNewInterval) {
      this.#nextTick = tickFrom(cadence, Math.floor(now) + 1);
      this.line.beginInterval();
    }
    this.#isOpen = true;
    this.#idleAt = now;
    // Of two cycles that overlap, only the newer is taken to start tasks.
    this.#endsAt = Math.min(this.#nextTick, isFree ? Infinity : now + cadence.budgetMs);
    this.#started = 0;
    this.#inherited = cadence.continuous ? 0 : this.#busy.count;
    this.surroundings.tendJobs(now);
    return true;
  }

  /** Starts what it can. Returns the time before which nothing more will start, or undefined to be called again. */
  #claim(now: number): number | undefined {
    if (now < this.#opensAt) return this.#opensAt;
    this.line.beginClaim(now);
    if (!this.line.first()) {
      this.#refusedSince = Infinity;
      return this.line.refusesUntil(now);
    }
    const allowed = this.#pacer.allowed(this.#started, now);
    if (allowed === 0) return this.#skipClosedWeeks(now) ?? this.#pacer.refusesUntil(now);
    this.#refusedSince = Infinity;

    const { cadence, maxRunning } = this.facts;
    const busy = this.#busy.count;
    const slots = Math.min(this.#concurrency + this.#inherited, maxRunning) - busy;
    if (slots <= 0) {
      const { nextFree } = this.#busy;
      return cadence.continuous || busy >= maxRunning ? nextFree : Math.min(nextFree, this.#cycleFrom(now));
    }
    const startBy = Math.min(now + BATCH_MS, this.#endsAt, this.#pacer.entryUntil);
    const tasksPerSlot = Math.ceil((startBy - now) / this.taskMs);
    const tasks = this.#share(Math.min(allowed, slots * tasksPerSlot), slots, tasksPerSlot, now);
    this.#occupy(tasks, slots, now);
    // Under a slow profile this is every claim, so not asking again halves the work.
    return tasks === allowed && this.surroundings.timers.nextAt > now ? this.#pacer.refusesUntil(now) : undefined;
  }

  #share(starts: number, slots: number, tasksPerSlot: number, now: number): number {
    let given = 0;
    for (
      let turn;
      given < starts && (turn = nextTurn(this.line, this.#rotation, now, this.surroundings.newestJobId));
    ) {
      const { job } = turn;
      const tasks = Math.min(starts - given, turn.most, job.room(tasksPerSlot), job.group.left);
      const startsAt = now + Math.floor(given / slots) * this.taskMs;
      this.#rotation = turn.rotation;
      given += tasks;
      job.group.left -= tasks;
      job.group.startedInClaim += tasks;
      // The end of a stage may put the next stage, or a completion email, at the head of the line.
      if (job.start(tasks, startsAt, now + Math.ceil(given / slots) * this.taskMs, tasksPerSlot)) break;
    }
    return given;
  }

  #occupy(tasks: number, slots: number, now: number): void {
    const endsAt = now + Math.ceil(tasks / slots) * this.taskMs;
    if (endsAt > now) {
      const longest = tasks % slots || slots;
      if (tasks > slots) this.#busy.occupy(slots - longest, endsAt - this.taskMs);
      this.#busy.occupy(longest, endsAt);
    }
    const countedAt = endsAt - Math.max(0, this.taskMs - this.facts.arrivalMs);
    this.#pacer.spend(tasks, now, countedAt);
    this.line.endClaim(countedAt);
    this.#started += tasks;
    this.#idleAt = Math.max(this.#idleAt, endsAt);
  }

  /** A profile that has let nothing start for weeks stays that way until one of its dates, or for ever. */
  #skipClosedWeeks(now: number): number | undefined {
    this.#refusedSince = Math.min(this.#refusedSince, now);
    if (now - this.#refusedSince < PATIENCE_MS) return undefined;
    // A date is a wall clock's, and its entry may run on into the next day.
    const date = this.#dates.find((time) => time + 3 * DAY > this.#refusedSince) ?? Infinity;
    this.#refusedSince = date + 3 * DAY;
    return date - DAY > now ? date - DAY : undefined;
  }
}

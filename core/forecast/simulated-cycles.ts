import { NEVER } from '../../db/queries/task-ranges.js';
import type { TaskTypeFacts } from './backlog.js';
import { tickFrom } from './cadence.js';
import { SimulatedClaims, type CycleState, type Surroundings } from './simulated-claims.js';

export interface CycleSurroundings extends Surroundings {
  /** Releases the jobs that waited for jobs that have ended, as real cycles do when they begin and fall idle. */
  tendJobs(now: number): void;
}

/** The future cycles of one task type, a claim at a time. Times at which nothing could start are skipped. */
export class SimulatedCycles {
  /** When `step` is next due. */
  nextAt = Infinity;
  readonly claims: SimulatedClaims;
  readonly #cycle: CycleState;
  #isOpen = false;
  /** The cycle is waiting for a short window until then. */
  #waitsUntil = 0;

  constructor(
    readonly facts: TaskTypeFacts,
    private readonly surroundings: CycleSurroundings,
    now: number,
  ) {
    this.claims = new SimulatedClaims(facts, surroundings);
    const nextTick = tickFrom(facts.cadence, facts.lastCycle?.endedAt === now ? now + 1 : now);
    this.#cycle = { endsAt: -Infinity, nextTick, inherited: 0 };
  }

  /** Tasks that real cycles are running. Returns when they end. */
  adopt(tasks: number, now: number): number {
    const { concurrency, taskMs, busySlots } = this.claims;
    const slots = Math.min(tasks, concurrency);
    const endsAt = now + Math.ceil(tasks / slots) * taskMs;
    busySlots.occupy(slots, endsAt);
    return endsAt;
  }

  /** Something has changed, such that a task might start. */
  wake(now: number): void {
    this.nextAt = Math.min(this.nextAt, this.#isRunningAt(now) ? now : this.#cycleFrom(now));
  }

  /** Its cycle of this moment, if one was due, has come and gone. */
  pass(now: number): void {
    const { cadence } = this.facts;
    if (!cadence.continuous && this.#cycle.nextTick <= now)
      this.#cycle.nextTick = tickFrom(cadence, Math.floor(now) + 1);
  }

  step(): void {
    const { claims, nextAt: now } = this;
    const cycle = this.#cycle;
    if (!this.#isRunningAt(now) && !this.#begin(now)) return;
    cycle.inherited = Math.max(0, cycle.inherited - claims.busySlots.release(now));
    const pause = claims.claim(now, cycle);
    if (!pause) return;
    this.#waitsUntil = pause.isBrief && pause.until < cycle.endsAt ? pause.until : 0;
    if (now >= claims.idleAt) {
      this.nextAt = Infinity;
      this.surroundings.tendJobs(now);
      if (this.nextAt === now) return;
      this.#isOpen = this.#waitsUntil > now;
    }
    this.nextAt = this.#isRunningAt(pause.until) ? pause.until : this.#cycleFrom(pause.until);
  }

  #isRunningAt(time: number): boolean {
    return this.#isOpen && time <= Math.max(this.claims.idleAt, this.#waitsUntil) && time < this.#cycle.endsAt;
  }

  #cycleFrom(time: number): number {
    const [{ cadence }, { nextTick }] = [this.facts, this.#cycle];
    if (time >= NEVER) return Infinity;
    return cadence.continuous ? time : time <= nextTick ? nextTick : tickFrom(cadence, time);
  }

  /** False if the cycle has to wait for its interval. */
  #begin(now: number): boolean {
    const [{ cadence }, { claims }, cycle] = [this.facts, this, this.#cycle];
    const isNewInterval = now >= cycle.nextTick;
    const isFree = cadence.continuous && claims.pacer.moveTo(now).entry?.maxPerSession === undefined;
    if (cadence.continuous && !isFree && !(isNewInterval && tickFrom(cadence, now) === now)) {
      this.nextAt = Math.min(Math.max(cycle.nextTick, tickFrom(cadence, now)), claims.pacer.entryUntil);
      return false;
    }
    if (isNewInterval) cycle.nextTick = tickFrom(cadence, Math.floor(now) + 1);
    claims.beginCycle(isNewInterval);
    this.#isOpen = true;
    claims.idleAt = now;
    // Of two cycles that overlap, only the newer is taken to start tasks.
    cycle.endsAt = Math.min(cycle.nextTick, isFree ? Infinity : now + cadence.budgetMs);
    cycle.inherited = cadence.continuous ? 0 : claims.busySlots.count;
    this.surroundings.tendJobs(now);
    return true;
  }
}

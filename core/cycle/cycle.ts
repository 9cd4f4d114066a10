import { setImmediate as nextTurn } from 'node:timers/promises';
import { faultOf } from '../../db/connection/database-error.js';
import { cancelledAmong } from '../../db/queries/jobs.js';
import { tendJobs } from '../jobs/tend-jobs.js';
import type { Client } from '../model/client.js';
import type { Stop, StopReason } from '../model/cycle-result.js';
import { MINUTE, SECOND } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';
import { Claimer } from './claim/claimer.js';
import { Slots } from './run/slots.js';
import { ResultWriter } from './settle/result-writer.js';

const TICK_MS = 250;
const TICKS_PER_LOOK = 2;
/** How long a cycle goes on trying to claim from a database that is locked or down. */
const CLAIM_PATIENCE_MS = MINUTE;

export interface Budget {
  /** By the installation's clock. */
  endsAt: number;
  /** By `performance.now()`, which moves even when a test's clock does not. */
  reallyEndsAt: number;
  /** What counts against job types' `maxPerSession`. A worker, whose cycles have no end, clears it each minute. */
  startedByJobType: Map<string, number>;
  isAborted(): boolean;
}

/**
 * Claims whenever a slot is free and nothing is waiting for it. When a claim gets nothing, the cycle waits for its own
 * tasks, whose results may free a limit or open a stage. It ends when a claim made after the last of them gets nothing.
 */
export class Cycle {
  readonly slots: Slots;
  readonly #writer: ResultWriter;
  readonly #claimer: Claimer;
  /** Why the last claim got nothing, until something happens that could change that. */
  #refusal: Stop | undefined;
  #news = 0;
  #over: Stop | undefined;
  #failure: { error: unknown } | undefined;
  #fault: { error: unknown; since: number } | undefined;
  #jobsHaveEnded = false;
  #edits = 0;
  #ticks = 0;
  #looking = false;
  #wake: () => void = () => undefined;

  constructor(
    readonly runtime: Runtime,
    client: Client,
    private readonly budget: Budget,
  ) {
    const failed = (error: unknown): void => this.#fail(error);
    this.#claimer = new Claimer(runtime, client);
    this.#writer = new ResultWriter(runtime, client.settings.leaseSeconds * SECOND, {
      failed,
      written: (settlement) => {
        if (settlement) this.slots.halt(settlement.halted);
        if (settlement?.endedJobs) this.#jobsHaveEnded = true;
        this.#hearNews();
      },
    });
    this.slots = new Slots(runtime, client, this.#writer, budget.startedByJobType, {
      failed,
      isOver: (now, realNow) => this.#isOver(now, realNow),
      slotFreed: () => this.#wake(),
    });
  }

  run(): Promise<Stop> {
    const ticker = setInterval(() => this.#tick(), TICK_MS);
    return this.#loop().finally(() => {
      clearInterval(ticker);
      this.#writer.abandon();
    });
  }

  reconsider(): void {
    this.#edits++;
    this.slots.handBack();
    void this.#lookForCancels();
    this.#hearNews();
  }

  async #loop(): Promise<Stop> {
    for (;;) {
      this.slots.fill();
      const isOver = this.#isOver(this.runtime.clock.now(), performance.now());
      if (isOver) this.slots.handBack();
      const size = isOver || this.#refusal || this.#writer.unwrittenSetbacks > 0 ? 0 : this.slots.appetite;
      const stop = this.#over ?? (this.#fault ? undefined : this.#refusal);
      if (size > 0) {
        await this.#claim(size);
      } else if (!stop || !this.slots.isIdle || !this.#writer.isIdle) {
        await new Promise<void>((resolve) => (this.#wake = resolve));
      } else if (this.#failure) {
        throw this.#failure.error;
      } else if (this.#jobsHaveEnded) {
        this.#jobsHaveEnded = false;
        if (await tendJobs(this.runtime, () => this.#isOver(this.runtime.clock.now(), performance.now())))
          this.#hearNews();
      } else {
        return this.#fault ? this.#stopForFault(this.#fault.error) : stop;
      }
    }
  }

  async #claim(size: number): Promise<void> {
    const [news, edits, outages] = [this.#news, this.#edits, this.slots.outages];
    try {
      // SQLite answers at once, so without this a long cycle would starve the application's event loop.
      await nextTurn();
      const { tally, startedByJobType } = this.slots;
      const claimed = await this.#claimer.claim({ size, started: tally.started, startedByJobType });
      this.#fault = undefined;
      if ('stoppedBy' in claimed) {
        if (news === this.#news) this.#refusal = claimed;
        return;
      }
      this.slots.receive(claimed);
      // The claim was made without knowing of that edit or outage.
      if (edits !== this.#edits || outages !== this.slots.outages) this.slots.handBack();
    } catch (error) {
      if (faultOf(error) !== 'conflict' && faultOf(error) !== 'connection') return this.#fail(error);
      this.#fault = { error, since: this.#fault?.since ?? performance.now() };
      this.#refusal = BUSY;
      if (performance.now() - this.#fault.since > CLAIM_PATIENCE_MS) this.#over ??= BUSY;
    }
  }

  #stopForFault(error: unknown): Stop {
    if (faultOf(error) === 'connection') throw error;
    return BUSY;
  }

  #tick(): void {
    this.slots.watch();
    this.#writer.renewLeases();
    void this.#writer.flush();
    if (++this.#ticks % TICKS_PER_LOOK === 0) {
      void this.#lookForCancels();
      this.#hearNews();
    }
    this.#wake();
  }

  async #lookForCancels(): Promise<void> {
    const jobIds = this.slots.runningJobIds;
    if (this.#looking || jobIds.length === 0) return;
    this.#looking = true;
    // The next look tries again, and a database that stays away is reported by the writes.
    this.slots.cancel(await cancelledAmong(this.runtime.database.sql, jobIds).catch(() => []));
    this.#looking = false;
  }

  #hearNews(): void {
    this.#news++;
    this.#refusal = undefined;
    this.#wake();
  }

  #isOver(now: number, realNow: number): boolean {
    const { endsAt, reallyEndsAt } = this.budget;
    if (this.budget.isAborted()) this.#end('aborted', 'The cycle was asked to stop.');
    else if (now >= endsAt || realNow >= reallyEndsAt) this.#end('time-budget', 'The cycle has used its time.');
    return this.#over !== undefined;
  }

  #end(stoppedBy: StopReason, reason: string): void {
    this.#over ??= { stoppedBy, reason, nextRunAt: new Date(this.runtime.clock.now()) };
  }

  #fail(error: unknown): void {
    this.#failure ??= { error };
    this.#end('aborted', 'The cycle failed.');
    this.#wake();
  }
}

const BUSY: Stop = {
  stoppedBy: 'database-busy',
  reason: 'Another transaction held the database for the whole cycle.',
  nextRunAt: null,
};

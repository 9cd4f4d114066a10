// A cycle joins three parts that know little of each other: claim/ takes batches from the line, run/ runs their tasks
// in slots, and settle/ writes the outcomes. It is in one of these states:
//
//   claiming  A slot is free, no task waits for it, and no setback is unwritten: it claims a batch.
//   busy      Otherwise it waits for a slot, a write or the next tick.
//   refused   The last claim got nothing. News (a write, an edit, half a second) lets it claim again, since its own
//             results may have freed a limit or opened a stage.
//   waiting   It is refused by windows of a minute or less, which open before its time is up. That is news too.
//   over      Its time is up, it was asked to stop, or it has failed. Tasks that have not started go back.
//
// It ends when it is refused or over, with nothing running and nothing unwritten.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { faultOf } from '../../db/connection/database-error.js';
import { tendJobs } from '../jobs/tend-jobs.js';
import type { Client } from '../model/client.js';
import type { Refusal, Stop, StopReason } from '../model/cycle-result.js';
import { MINUTE, SECOND } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';
import { Claimer } from './claim/claimer.js';
import { stopIfEmpty } from './claim/empty-line.js';
import { Slots } from './run/slots.js';
import type { Tallies } from './run/tallies.js';
import { RESULT_PATIENCE_MS, ResultWriter } from './settle/result-writer.js';

const TICK_MS = 250;
const TICKS_PER_LOOK = 2;
/** Under a high limit, a claim for each start that comes free would cost more than the tasks. */
const SHORTEST_WAIT_MS = 10;
/** How long a cycle goes on trying to claim from a database that is locked or down. */
const CLAIM_PATIENCE_MS = MINUTE;

export interface Budget {
  /** By the installation's clock. */
  endsAt: number;
  /** By `performance.now()`, which moves even when a test's clock does not. */
  reallyEndsAt: number;
  isAborted(): boolean;
}

export class Cycle {
  readonly #slots: Slots;
  readonly #writer: ResultWriter;
  readonly #claimer: Claimer;
  /** Why the last claim got nothing, until something happens that could change that. */
  #refusal: Refusal | undefined;
  /** Set while it is waiting. */
  #alarm: NodeJS.Timeout | undefined;
  #news = 0;
  #over: Stop | undefined;
  #failure: { error: unknown } | undefined;
  #fault: { error: unknown; since: number } | undefined;
  #jobsHaveEnded = false;
  /** The last claim left the line empty, or may have. One query then tells whether another is worth its lock. */
  #isDrained = false;
  /** How often what had been claimed was called back, for an edit or an outage. */
  #recalls = 0;
  #ticks = 0;
  #wake: () => void = () => undefined;

  constructor(
    readonly runtime: Runtime,
    private readonly client: Client,
    private readonly budget: Budget,
    readonly tallies: Tallies,
  ) {
    const failed = (error: unknown): void => this.#fail(error);
    this.#claimer = new Claimer(runtime, client);
    this.#writer = new ResultWriter(runtime, client.settings.leaseSeconds * SECOND, {
      failed,
      written: (settlement) => {
        if (settlement) this.#slots.gate.halt(new Set(settlement.halted));
        if (settlement?.endedJobs) this.#jobsHaveEnded = true;
        this.#hearNews();
      },
    });
    const { guarantee, concurrency } = client.settings;
    const { clock, database, suspects } = runtime;
    this.#slots = new Slots({
      client,
      concurrency: Math.min(concurrency, guarantee === 'transactional' ? database.maxSharedTransactions : Infinity),
      clock,
      database,
      tasksSql: database.patientSql(RESULT_PATIENCE_MS),
      suspects,
      results: this.#writer,
      tallies,
      failed,
      isOver: (now, realNow) => this.#isOver(now, realNow),
      slotFreed: () => this.#wake(),
      metOutage: () => this.#recall(),
    });
  }

  run(): Promise<Stop> {
    const ticker = setInterval(() => this.#tick(), TICK_MS);
    return this.#loop().finally(() => {
      clearInterval(ticker);
      clearTimeout(this.#alarm);
      this.#writer.abandon();
    });
  }

  reconsider(): void {
    this.#recall();
    void this.#slots.gate.look();
    this.#hearNews();
  }

  /** A task has become due. */
  nudge(): void {
    if (this.#refusal?.stoppedBy === 'empty') this.#hearNews();
  }

  async #loop(): Promise<Stop> {
    for (;;) {
      this.#slots.fill();
      const isOver = this.#isOver();
      if (isOver) this.#slots.waiting.handBack();
      const mustWrite = this.#writer.unwrittenSetbacks > 0 || this.#writer.unwritten > 2 * this.#slots.largestBatch;
      const size = isOver || this.#refusal || mustWrite ? 0 : this.#slots.appetite;
      const stop = this.#over ?? (this.#fault ? undefined : this.#refusal);
      if (size > 0) {
        await this.#claim(size);
      } else if (!stop || !this.#slots.isIdle || !this.#writer.isIdle) {
        await this.#rest();
      } else if (this.#failure) {
        throw this.#failure.error;
      } else if (this.#jobsHaveEnded) {
        this.#jobsHaveEnded = false;
        if (await tendJobs(this.runtime, () => this.#isOver())) {
          this.#isDrained = false;
          this.#hearNews();
        }
      } else if (!this.#over && this.#alarm && (await this.#clockMoves())) {
        if (this.#alarm) await this.#rest();
      } else {
        const { stoppedBy, reason, nextRunAt } = this.#fault ? this.#stopForFault(this.#fault.error) : stop;
        return { stoppedBy, reason, nextRunAt };
      }
    }
  }

  #rest(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }

  /** A test's clock may stand still, and then no window ever opens. */
  async #clockMoves(): Promise<boolean> {
    const before = this.runtime.clock.now();
    await sleep(3);
    return this.runtime.clock.now() !== before;
  }

  #refuse(refusal: Refusal): void {
    this.#refusal = refusal;
    const opensAt = refusal.isBrief ? (refusal.nextRunAt?.getTime() ?? Infinity) : Infinity;
    const waitMs = opensAt - this.runtime.clock.now();
    if (opensAt >= this.budget.endsAt || waitMs > 2 * MINUTE) return;
    this.#alarm = setTimeout(() => this.#hearNews(), Math.max(SHORTEST_WAIT_MS, waitMs + 1));
  }

  async #claim(size: number): Promise<void> {
    const [news, recalls, askedAt] = [this.#news, this.#recalls, performance.now()];
    try {
      // SQLite answers at once, so without this a long cycle would starve the application's event loop.
      await nextTurn();
      const { total, startedByJobType } = this.tallies;
      const { database, clock } = this.runtime;
      const empty = this.#isDrained
        ? await stopIfEmpty(database.sql, this.client.settings.name, clock.now())
        : undefined;
      const claimed =
        empty ??
        (await this.#claimer.claim({
          size,
          endsAt: this.budget.endsAt,
          started: total.started,
          startedByJobType,
          refused: ({ applied, endedJobs }) => {
            total.failed += applied.length;
            this.#jobsHaveEnded ||= endedJobs > 0;
          },
        }));
      this.#fault = undefined;
      // Only a claim can tell a quota that no more tasks wait for it.
      const isLast = 'tasks' in claimed && claimed.tasks.length < size && !this.client.settings.spends;
      this.#isDrained = 'stoppedBy' in claimed ? claimed.stoppedBy === 'empty' : isLast;
      if ('stoppedBy' in claimed) {
        if (news === this.#news) this.#refuse(claimed);
        return;
      }
      this.#writer.hold(claimed.batch);
      this.#slots.receive(claimed, askedAt);
      // The claim was made without knowing of that edit or outage.
      if (recalls !== this.#recalls) this.#slots.waiting.handBack();
    } catch (error) {
      if (faultOf(error) !== 'conflict' && faultOf(error) !== 'connection') return this.#fail(error);
      this.#isDrained = false;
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
    this.#slots.watch();
    this.#writer.renewLeases();
    void this.#writer.flush();
    if (++this.#ticks % TICKS_PER_LOOK === 0) {
      void this.#slots.gate.look();
      this.#hearNews();
    }
    this.#wake();
  }

  #recall(): void {
    this.#recalls++;
    this.#slots.waiting.handBack();
  }

  #hearNews(): void {
    this.#news++;
    clearTimeout(this.#alarm);
    this.#refusal = this.#alarm = undefined;
    this.#wake();
  }

  #isOver(now = this.runtime.clock.now(), realNow = performance.now()): boolean {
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

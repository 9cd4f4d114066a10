import { runCycle, type Turn } from '../../cycle/run-cycle.js';
import type { Client } from '../../model/client.js';
import type { CycleResult, StopReason } from '../../model/cycle-result.js';
import type { ProfileEntry } from '../../model/profile-entry.js';
import { MINUTE } from '../../model/time.js';
import { Timetable } from '../../rules/profiles/timetable.js';
import type { Runtime } from '../../runtime/runtime.js';
import { readSignals } from '../../runtime/signals.js';
import { readProfile } from '../../settings/stored-profile.js';

/** Stops that new work cannot lift. Only time, a signal or an edit can. */
const TYPE_WIDE: StopReason[] = [
  'paused',
  'outage',
  'no-entry',
  'day-limit',
  'hour-limit',
  'window-limit',
  'spread',
  'not-ready',
];
/** The wait after a cycle that started nothing, or failed, doubles up to this. */
const MAX_FRUITLESS_WAIT_MS = 700;

/**
 * Decides when one task type gets a cycle under `work`. A type with a task due gets one as each minute begins, as under
 * cron. While the active entry has no per-cycle limit it gets one at once, which goes on until no task is left.
 */
export class Lane {
  /** Its starts are counted by the minute, so that a job type's per-cycle limit means what it does under cron. */
  readonly #turn: Turn = { startedByJobType: new Map(), isDue: false };
  #profile: { edition: string | undefined; minute: number; entries: ProfileEntry[] } | undefined;
  #minute: number | undefined;
  #lastCycleMinute: number | undefined;
  #limitedMinute: number | undefined;
  /** No cycle could start a task before `until`, unless the task type has been edited. */
  #rest: { until: number; edition: string | undefined } | undefined;
  /** Its last cycle on record found nothing to do. */
  #isKnownIdle = false;
  #fruitless = { waitMs: 0, until: 0 };

  constructor(
    private readonly runtime: Runtime,
    private readonly client: Client,
  ) {}

  /** To be called often, also during a cycle. `edition` is undefined while no task is due. It sends no query. */
  wantsTurn(edition: string | undefined): boolean {
    if (this.client.settings.remote) return false;
    const minute = this.#currentMinute();
    if (minute !== this.#minute) this.#turn.startedByJobType.clear();
    this.#minute = minute;
    if (edition !== undefined) this.#turn.nudge?.();
    if (performance.now() < this.#fruitless.until) return false;
    if (minute !== this.#lastCycleMinute) return edition !== undefined || !this.#isKnownIdle;
    const isResting = this.#rest && this.#rest.edition === edition && this.runtime.clock.now() < this.#rest.until;
    return edition !== undefined && !isResting;
  }

  /** Returns whether it started a task. */
  async takeTurn(edition: string | undefined, signal: AbortSignal): Promise<boolean> {
    let started = false;
    try {
      return (started = Boolean((await this.#runCycle(edition, signal))?.started));
    } finally {
      const waitMs = started ? 0 : Math.min(2 * this.#fruitless.waitMs + 25, MAX_FRUITLESS_WAIT_MS);
      this.#fruitless = { waitMs, until: performance.now() + waitMs };
    }
  }

  async #runCycle(edition: string | undefined, signal: AbortSignal): Promise<CycleResult | undefined> {
    const { runtime, client } = this;
    const minute = this.#currentMinute();
    const { isLimited, hasReserve } = await this.#readProfile(edition, minute);
    this.#rest = isLimited ? { until: Infinity, edition } : undefined;
    if (signal.aborted || (isLimited && minute === this.#limitedMinute)) return undefined;
    this.#lastCycleMinute = minute;
    if (isLimited) this.#limitedMinute = minute;
    // With a time budget, one long task would keep the other slots empty from the end of the budget until its own.
    const options = isLimited ? { signal } : { signal, maxSeconds: Infinity };
    this.#turn.isDue = edition !== undefined;
    const result = await runCycle(runtime, client, options, this.#turn);

    this.#isKnownIdle = result.stoppedBy === 'empty';
    if (!isLimited && result.stoppedBy === 'cycle-limit') this.#limitedMinute = this.#currentMinute();
    // A new job may be one that can use the reserve.
    if (!isLimited && TYPE_WIDE.includes(result.stoppedBy) && !(hasReserve && /-limit|spread/.test(result.stoppedBy))) {
      this.#rest = { until: result.nextRunAt?.getTime() ?? Infinity, edition };
    }
    return result;
  }

  async #readProfile(
    edition: string | undefined,
    minute: number,
  ): Promise<{ isLimited: boolean; hasReserve: boolean }> {
    const { database, clock, zone } = this.runtime;
    if (edition === undefined || this.#profile?.edition !== edition || this.#profile.minute !== minute) {
      this.#profile = { edition, minute, entries: await readProfile(database.sql, this.client.settings.name) };
    }
    const timetable = new Timetable(this.#profile.entries, zone);
    const hasReserve = timetable.entries.some((entry) => entry.reservePercent);
    if (timetable.entries.every((entry) => entry.maxPerSession === undefined)) return { isLimited: false, hasReserve };
    const signals = await readSignals(this.runtime, timetable.signalNames);
    return { isLimited: timetable.activeAt(clock.now(), signals)?.maxPerSession !== undefined, hasReserve };
  }

  #currentMinute(): number {
    return Math.floor(this.runtime.clock.now() / MINUTE);
  }
}

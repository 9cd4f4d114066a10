import { readTaskType, type TaskTypeRow } from '../../../db/queries/task-types.js';
import { stopIfEmpty } from '../../cycle/claim/no-work.js';
import { runCycle } from '../../cycle/run-cycle.js';
import type { Client } from '../../model/client.js';
import type { CycleResult, StopReason } from '../../model/cycle-result.js';
import { MINUTE } from '../../model/time.js';
import { Timetable } from '../../rules/profiles/timetable.js';
import type { Runtime } from '../../runtime/runtime.js';
import { readSignals } from '../../runtime/signals.js';
import { readProfile } from '../../settings/stored-profile.js';

/** Stops that new work cannot lift. Only time, a signal or an edit can. */
const TYPE_WIDE: StopReason[] = ['paused', 'outage', 'no-entry', 'day-limit', 'hour-limit', 'spread', 'not-ready'];

/**
 * Decides when one task type gets a cycle under `work`. Every type gets one as each minute begins, as under cron. While
 * the active entry has no per-cycle limit, it also gets one whenever a task is due, which goes on until none is left.
 */
export class Lane {
  /** Counted by the minute, so that a job type's per-cycle limit means what it does under cron. */
  readonly #startedByJobType = new Map<string, number>();
  #minute: number | undefined;
  #lastCycleMinute: number | undefined;
  #limitedMinute: number | undefined;
  /** No cycle could start a task before `until`, unless the task type has been edited. */
  #rest: { until: number; edition: string } | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly client: Client,
  ) {}

  /** To be called often, also during a cycle. */
  keepTime(): void {
    const minute = this.#currentMinute();
    if (minute !== this.#minute) this.#startedByJobType.clear();
    this.#minute = minute;
  }

  /** Runs a cycle if it is time for one. Looking takes no lock and writes nothing. */
  async takeTurn(signal: AbortSignal): Promise<CycleResult | undefined> {
    const { runtime, client } = this;
    const { database, clock } = runtime;
    const { name } = client.settings;
    const minute = this.#currentMinute();
    const isExtra = minute === this.#lastCycleMinute;
    if (isExtra && (await stopIfEmpty(database.sql, name, clock.now()))) return undefined;
    const edition = editionOf(await readTaskType(database.sql, name));
    if (isExtra && this.#rest?.edition === edition && clock.now() < this.#rest.until) return undefined;

    const isLimited = await this.#hasCycleLimit();
    this.#rest = isLimited ? { until: Infinity, edition } : undefined;
    if (signal.aborted || (isLimited && minute === this.#limitedMinute)) return undefined;
    this.#lastCycleMinute = minute;
    if (isLimited) this.#limitedMinute = minute;
    // With a time budget, one long task would keep the other slots empty from the end of the budget until its own.
    const options = isLimited ? { signal } : { signal, maxSeconds: Infinity };
    const result = await runCycle(runtime, client, options, this.#startedByJobType);

    if (!isLimited && result.stoppedBy === 'cycle-limit') this.#limitedMinute = this.#currentMinute();
    if (!isLimited && TYPE_WIDE.includes(result.stoppedBy)) {
      this.#rest = { until: result.nextRunAt?.getTime() ?? Infinity, edition };
    }
    return result;
  }

  async #hasCycleLimit(): Promise<boolean> {
    const { database, clock, zone } = this.runtime;
    const timetable = new Timetable(await readProfile(database.sql, this.client.settings.name), zone);
    if (timetable.entries.every((entry) => entry.maxPerSession === undefined)) return false;
    const signals = await readSignals(this.runtime, timetable.signalNames);
    return timetable.activeAt(clock.now(), signals)?.maxPerSession !== undefined;
  }

  #currentMinute(): number {
    return Math.floor(this.runtime.clock.now() / MINUTE);
  }
}

function editionOf(type: TaskTypeRow | undefined): string {
  return [type?.profile_version, type?.paused_until_ts, type?.probe_ts].join();
}

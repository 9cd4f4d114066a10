import type { PaceLimit } from '../model/cycle-result.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import { DAY } from '../model/time.js';
import { firstSlot, paceWithin, spreadSlotAfter } from '../rules/pace.js';
import type { TaskTypeFacts } from './backlog.js';
import { RollingWindow } from './rolling-window.js';

const LOOK_AHEAD_MS = 28 * DAY;

/** A task type's profile and ledger, for a clock that only goes forward. */
export class Pacer {
  readonly #hour: RollingWindow;
  readonly #day: RollingWindow | undefined;
  #spreadSlot: number;
  #limitedBy: PaceLimit | undefined;
  #entry: ProfileEntry | undefined;
  #entryUntil = -Infinity;

  constructor(private readonly facts: TaskTypeFacts) {
    const { ledger, timetable, row } = facts;
    this.#hour = new RollingWindow('perHour', ledger);
    const hasDayLimit = timetable.entries.some((entry) => entry.maxPerDay !== undefined);
    this.#day = hasDayLimit ? new RollingWindow('perDay', ledger) : undefined;
    this.#spreadSlot = row.spread_ts;
  }

  /** Its `maxPerSession` is that of all processes together. */
  entryAt(now: number): ProfileEntry | undefined {
    if (now < this.#entryUntil) return this.#entry;
    const { timetable, signals, cadence } = this.facts;
    const entry = timetable.activeAt(now, signals);
    const isShared = entry?.maxPerSession && cadence.processes > 1;
    this.#entry = isShared ? { ...entry, maxPerSession: (entry.maxPerSession ?? 0) * cadence.processes } : entry;
    this.#entryUntil = timetable.nextChange(now, signals, now + LOOK_AHEAD_MS);
    return this.#entry;
  }

  allowed(startedInCycle: number, now: number): number {
    const entry = this.entryAt(now);
    if (!entry) return 0;
    const day = this.#day?.allowance(entry.maxPerDay ?? Infinity, now) ?? Infinity;
    const hour = this.#hour.allowance(entry.maxPerHour ?? Infinity, now);
    const { starts, limitedBy } = paceWithin(entry, { day, hour, spreadSlot: this.#spreadSlot }, startedInCycle, now);
    this.#limitedBy = limitedBy;
    return starts;
  }

  /** Until then, the entry that was last asked for stays active. */
  get entryUntil(): number {
    return this.#entryUntil;
  }

  /** Once what `allowed` gave is spent, no new cycle gets more before this. */
  refusesUntil(now: number): number {
    return Math.min(this.#entryUntil, this.#entry ? this.#liftsAt(this.#entry, now) : Infinity);
  }

  #liftsAt(entry: ProfileEntry, now: number): number {
    if (entry.maxPerSession === 0) return Infinity;
    if (this.#limitedBy === 'day-limit') return this.#day?.nextExpiry ?? Infinity;
    if (this.#limitedBy === 'hour-limit') return this.#hour.nextExpiry;
    return this.#limitedBy === 'spread' ? Math.max(now + 1, Math.ceil(firstSlot(entry, this.#spreadSlot, now))) : now;
  }

  /** Counts starts that `allowed` has just allowed. */
  spend(starts: number, now: number, countedAt: number): void {
    const entry = this.#entry as ProfileEntry;
    this.#hour.spend(countedAt, starts, entry.maxPerHour ?? Infinity);
    this.#day?.spend(countedAt, starts, entry.maxPerDay ?? Infinity);
    this.#spreadSlot = spreadSlotAfter(entry, { spreadSlot: this.#spreadSlot }, starts, now);
  }
}

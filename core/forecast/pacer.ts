import type { ProfileEntry, SignalValues } from '../model/profile-entry.js';
import { DAY } from '../model/time.js';
import type { Use } from '../rules/limits/allowance.js';
import { boundsOf, type Bounds } from '../rules/limits/bounds.js';
import type { Timetable } from '../rules/profiles/timetable.js';
import { Meter } from './meter.js';

const LOOK_AHEAD_MS = 28 * DAY;
/** Between its dates a profile repeats each week, but a change of the clocks can swallow one week's entry. */
const PATIENCE_MS = 16 * DAY;
const CLOSED = boundsOf({ maxPerSession: 0 });

/** The meter of a scope whose limits follow a profile. */
export class Pacer extends Meter {
  entry: ProfileEntry | undefined;
  /** Until then, the entry stays active. */
  entryUntil = -Infinity;
  /** The days on which dated entries begin and end, in order. */
  readonly #dates: number[];
  readonly #patienceMs: number;
  #refusedSince = Infinity;

  constructor(
    private readonly profile: { timetable: Timetable; signals: SignalValues },
    use: Use,
    private readonly boundsOfEntry: (entry: ProfileEntry) => Bounds,
  ) {
    super(CLOSED, use);
    const dates = profile.timetable.entries.flatMap(({ from, until }) => [from, until]);
    this.#dates = dates.flatMap((date) => (date ? Date.parse(date) : [])).sort((a, b) => a - b);
    this.#patienceMs = PATIENCE_MS + Math.max(0, ...use.ledger.windows.keys());
  }

  /** Call it before asking anything about a new time. */
  moveTo(now: number): this {
    if (now < this.entryUntil) return this;
    const { timetable, signals } = this.profile;
    this.entry = timetable.activeAt(now, signals);
    this.bounds = this.entry ? this.boundsOfEntry(this.entry) : CLOSED;
    this.entryUntil = timetable.nextChange(now, signals, now + LOOK_AHEAD_MS);
    return this;
  }

  /** It has let something start, or nothing was asked of it. */
  relent(): void {
    this.#refusedSince = Infinity;
  }

  /** A profile that has let nothing start for weeks stays that way until one of its dates, or for ever. */
  closedUntil(now: number): number | undefined {
    this.#refusedSince = Math.min(this.#refusedSince, now);
    if (now - this.#refusedSince < this.#patienceMs) return undefined;
    // A date is a wall clock's, and its entry may run on into the next day.
    const date = this.#dates.find((time) => time + 3 * DAY > this.#refusedSince) ?? Infinity;
    this.#refusedSince = date + 3 * DAY;
    return date - DAY > now ? date - DAY : undefined;
  }
}

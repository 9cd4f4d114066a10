import { DAYS, type ProfileEntry, type SignalRange, type SignalValues } from '../../model/profile-entry.js';
import { DAY, MINUTE } from '../../model/time.js';
import { minuteOf } from './days-and-times.js';
import type { TimeZone } from './time-zone.js';

/** When an entry applies, in wall-clock milliseconds. Days are counted from 1 January 1970. */
export class Period {
  readonly start: number;
  readonly length: number;
  readonly firstDay: number;
  readonly lastDay: number;
  readonly #weekdays: boolean[];

  constructor(readonly entry: ProfileEntry) {
    this.start = minuteOf(entry.start ?? '00:00') * MINUTE;
    this.length = (minuteOf(entry.end ?? '00:00') * MINUTE - this.start + DAY) % DAY || DAY;
    this.firstDay = entry.from ? Date.parse(entry.from) / DAY : -Infinity;
    this.lastDay = entry.until ? Date.parse(entry.until) / DAY : Infinity;
    this.#weekdays = DAYS.map((day) => entry.days?.includes(day) ?? true);
  }

  startsOn(day: number): boolean {
    return day >= this.firstDay && day <= this.lastDay && this.#weekdays[weekdayOf(day)] === true;
  }

  covers(wallTime: number): boolean {
    const day = Math.floor((wallTime - this.start) / DAY);
    return wallTime - this.start - day * DAY < this.length && this.startsOn(day);
  }
}

/** 0 is Sunday. 1 January 1970 was a Thursday. */
export function weekdayOf(day: number): number {
  return (((day + 4) % 7) + 7) % 7;
}

/** A profile in a time zone: which entry is active when. */
export class Timetable {
  readonly #byRank: Period[];
  readonly #edges: number[];

  constructor(
    readonly entries: readonly ProfileEntry[],
    private readonly zone: TimeZone,
  ) {
    this.#byRank = entries.map((entry) => new Period(entry)).sort((a, b) => (b.entry.rank ?? 0) - (a.entry.rank ?? 0));
    const edges = this.#byRank.flatMap(({ start, length }) => [start, (start + length) % DAY]);
    this.#edges = [...new Set([...edges, DAY])].sort((a, b) => a - b);
  }

  get signalNames(): string[] {
    return [...new Set(this.entries.flatMap((entry) => Object.keys(entry.when ?? {})))];
  }

  activeAt(time: number, signals: SignalValues): ProfileEntry | undefined {
    const wallTime = this.zone.wallTime(time);
    return this.#byRank.find((period) => period.covers(wallTime) && signalsFit(period.entry, signals))?.entry;
  }

  /** When the active entry next changes, if the signals stay as they are. `horizon` if not before then. */
  nextChange(time: number, signals: SignalValues, horizon: number): number {
    const active = this.activeAt(time, signals);
    let at = time;
    do {
      const timeOfDay = ((this.zone.wallTime(at) % DAY) + DAY) % DAY;
      const edge = this.#edges.find((candidate) => candidate > timeOfDay) ?? DAY;
      at = this.zone.steadyUntil(at, at + edge - timeOfDay);
    } while (at < horizon && this.activeAt(at, signals) === active);
    return Math.min(at, horizon);
  }
}

function signalsFit({ when }: ProfileEntry, signals: SignalValues): boolean {
  return !when || Object.entries(when).every(([name, range]) => isWithin(signals.get(name), range));
}

function isWithin(value: number | undefined, { atLeast = -Infinity, below = Infinity }: SignalRange): boolean {
  return value !== undefined && value >= atLeast && value < below;
}

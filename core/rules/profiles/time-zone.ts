import { tzOffset } from '@date-fns/tz/tzOffset';
import { OffpeakError } from '../../model/error.js';
import { DAYS } from '../../model/profile-entry.js';
import { DAY, MINUTE } from '../../model/time.js';

/** Nobody knows the rules of later days, and a forecast that reaches them should not spend its time looking them up. */
const LAST_KNOWN_DAY = Date.UTC(2200, 0) / DAY;

export class TimeZone {
  /** The offset of the UTC day last asked about, and the change within it, if it has one. */
  #day = { index: NaN, before: 0, changeAt: Infinity, after: 0 };

  constructor(readonly name: string) {}

  /** What a wall clock shows at that time, as milliseconds since it showed 1970. */
  wallTime(time: number): number {
    const { before, changeAt, after } = this.#dayOf(time);
    return time + (time < changeAt ? before : after);
  }

  /** The first time after `from`, and no later than `to`, at which the clocks change. Otherwise `to`. */
  steadyUntil(from: number, to: number): number {
    for (let time = from; Math.floor(time / DAY) <= Math.floor(to / DAY); time += DAY) {
      const { changeAt } = this.#dayOf(time);
      if (changeAt > from && changeAt < to) return changeAt;
    }
    return to;
  }

  #dayOf(time: number): { before: number; changeAt: number; after: number } {
    const index = Math.min(Math.floor(time / DAY), LAST_KNOWN_DAY);
    if (index === this.#day.index) return this.#day;
    let [early, late] = [index * DAY, (index + 1) * DAY];
    const before = index === this.#day.index + 1 ? this.#day.after : this.#offset(early);
    const after = this.#offset(late);
    while (before !== after && late - early > MINUTE) {
      const middle = early + Math.floor((late - early) / MINUTE / 2) * MINUTE;
      if (this.#offset(middle) === before) early = middle;
      else late = middle;
    }
    this.#day = { index, before, changeAt: before === after ? Infinity : late, after };
    return this.#day;
  }

  #offset(time: number): number {
    // Loading the zone database takes longer than the rest of an idle cycle.
    return this.name === 'UTC' ? 0 : Math.round(tzOffset(this.name, new Date(time)) * MINUTE);
  }
}

export function checkTimeZone(name: string): void {
  try {
    if (name !== 'UTC') new Intl.DateTimeFormat('en', { timeZone: name });
  } catch {
    throw new OffpeakError('INVALID_ARGUMENT', `"${name}" is not a time zone. Use a name such as Asia/Riyadh or UTC.`);
  }
}

/** `Mon 2027-01-04 18:00`, on the installation's wall clock. */
export function describeTime(zone: TimeZone, time: number): string {
  const wall = new Date(zone.wallTime(time));
  const day = (DAYS[wall.getUTCDay()] as string).replace(/^./, (first) => first.toUpperCase());
  return `${day} ${wall.toISOString().replace(/T(\d\d:\d\d).*/, ' $1')}`;
}

import { DAYS, type Day, type ProfileEntry } from '../../model/profile-entry.js';
import { DAY, MINUTE } from '../../model/time.js';
import { formatDays, formatMinute } from './days-and-times.js';
import { Period, weekdayOf } from './timetable.js';

/** A sentence for each pair of entries of equal rank that could match at the same time. */
export function findOverlaps(entries: readonly ProfileEntry[]): string[] {
  const periods = entries.map((entry) => new Period(entry));
  return periods.flatMap((later, at) =>
    periods.slice(0, at).flatMap((earlier) => {
      const [a, b] = [later.entry, earlier.entry];
      const shared = (a.rank ?? 0) === (b.rank ?? 0) && signalsCanAgree(a, b) && firstSharedTime(later, earlier);
      if (!shared) return [];
      return `Entry "${a.name}" (${describeTimes(a)}) overlaps "${b.name}" on ${shared}. Change one, or give one a higher rank.`;
    }),
  );
}

export function describeTimes({ days, start, end, from, until }: ProfileEntry): string {
  const hours = start || end ? ` ${start ?? '00:00'}–${end ?? '00:00'}` : '';
  return `${formatDays(days)}${hours}${from ? ` from ${from}` : ''}${until ? ` until ${until}` : ''}`;
}

const A_MONDAY = 4;

function firstSharedTime(a: Period, b: Period): string | undefined {
  // The pattern repeats each week, so a little over a week of the dates that both cover is enough to look at.
  const firstDay = [Math.max(a.firstDay, b.firstDay) - 1, Math.min(a.lastDay, b.lastDay) - 8].find(Number.isFinite);
  const days = Array.from({ length: 10 }, (_, step) => (firstDay ?? A_MONDAY) + step);
  for (const dayA of days.filter((day) => a.startsOn(day))) {
    for (const dayB of [dayA - 1, dayA, dayA + 1].filter((day) => b.startsOn(day))) {
      const start = Math.max(dayA * DAY + a.start, dayB * DAY + b.start);
      const end = Math.min(dayA * DAY + a.start + a.length, dayB * DAY + b.start + b.length);
      if (start >= end) continue;
      const weekday = formatDays([DAYS[weekdayOf(Math.floor(start / DAY))] as Day]);
      const date = firstDay === undefined ? '' : ` ${new Date(start).toISOString().slice(0, 10)}`;
      const isAllDay = start % DAY === 0 && end - start === DAY;
      return `${weekday}${date} ${isAllDay ? 'all day' : `${formatMinute(start / MINUTE)}–${formatMinute(end / MINUTE)}`}`;
    }
  }
  return undefined;
}

function signalsCanAgree(a: ProfileEntry, b: ProfileEntry): boolean {
  return Object.entries(a.when ?? {}).every(([name, { atLeast = -Infinity, below = Infinity }]) => {
    const other = b.when?.[name] ?? {};
    return Math.max(atLeast, other.atLeast ?? -Infinity) < Math.min(below, other.below ?? Infinity);
  });
}

import { DAYS, type Day } from '../../model/profile-entry.js';

const FULL_NAMES = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

/** Reads `Mon-Fri`, `sat-wed`, `thu, fri` or `daily`. Undefined if some part is no day. */
export function parseDays(input: string | readonly string[]): Day[] | undefined {
  const text = [input].flat().join(',').trim().toLowerCase();
  if (/^(all|daily|every ?day)$/.test(text)) return [...DAYS];
  const days = new Set<Day>();
  for (const part of text.replace(/\s*(?:[-–—]|\bto\b)\s*/g, '-').split(/[\s,;]+/)) {
    const ends = part.split('-').map((word) => FULL_NAMES.findIndex((day) => word.length > 1 && day.startsWith(word)));
    const [first = -1, last = first] = ends;
    if (ends.length > 2 || first < 0 || last < 0) return undefined;
    for (let step = 0; step <= (last - first + 7) % 7; step++) days.add(DAYS[(first + step) % 7] as Day);
  }
  return inReadingOrder([...days]);
}

/** From Monday, unless a run of days passes through Monday: then from that run's first day, as in Sat–Wed. */
export function inReadingOrder(days: readonly Day[]): Day[] {
  const has = (index: number): boolean => days.includes(DAYS[(index + 7) % 7] as Day);
  let first = 1;
  while (days.length < 7 && has(first) && has(first - 1)) first--;
  return DAYS.map((_, step) => DAYS[(first + step + 7) % 7] as Day).filter((day) => days.includes(day));
}

/** Reads `7am`, `7:30 pm`, `07:00`, `7`, `noon` or `24:00` as `HH:MM`. */
export function parseTime(input: string): string | undefined {
  const text = input.trim().toLowerCase().replace('noon', '12pm').replace('midnight', '12am');
  const match = /^(\d{1,2})(?:[:.]([0-5]\d)(?::00)?)?\s*(?:([ap])\.?m\.?)?$/.exec(text);
  if (!match) return undefined;
  const [hour, minute, half] = [Number(match[1]), Number(match[2] ?? 0), match[3]];
  if (half ? hour < 1 || hour > 12 : hour * 60 + minute > 24 * 60) return undefined;
  return formatMinute((half ? (hour % 12) + (half === 'p' ? 12 : 0) : hour) * 60 + minute);
}

export function minuteOf(time: string): number {
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));
}

export function formatMinute(minute: number): string {
  return new Date(minute * 60_000).toISOString().slice(11, 16);
}

export function formatDays(days: readonly Day[] | undefined): string {
  if (!days || days.length === 7) return 'every day';
  const runs: Day[][] = [];
  for (const day of inReadingOrder(days)) {
    const run = runs.at(-1);
    if (run && DAYS[(DAYS.indexOf(run.at(-1) as Day) + 1) % 7] === day) run.push(day);
    else runs.push([day]);
  }
  return runs
    .map((run) => run.map((day) => day.replace(/^./, (letter) => letter.toUpperCase())))
    .map((run) => (run.length > 2 ? `${run[0]}–${run.at(-1)}` : run.join(', ')))
    .join(', ');
}

import type { Offpeak, ProfileEntry } from '../../../core/index.js';
import { limitWords, shareWords } from '../../../core/model/limit-words.js';
import { DAY, MINUTE } from '../../../core/model/time.js';
import { formatDays } from '../../../core/rules/profiles/days-and-times.js';
import { TimeZone } from '../../../core/rules/profiles/time-zone.js';
import { Timetable } from '../../../core/rules/profiles/timetable.js';
import { dateTime, number, table } from '../../terminal/format.js';
import type { Text } from '../../terminal/output.js';

const CELL = 30 * MINUTE;
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const CLOSED = '·';

/** The seven days from today, with a letter for each half hour, and what the letters stand for. */
export function drawProfile(
  taskType: string,
  entries: readonly ProfileEntry[],
  offpeak: Pick<Offpeak, 'now' | 'timeZone'>,
): Text {
  if (entries.length === 0) return `${taskType} has no entries, so nothing runs.`;
  const letterOf = (entry: ProfileEntry): string => {
    const letter = LETTERS[entries.indexOf(entry)] ?? '#';
    return entry.when ? letter.toLowerCase() : letter;
  };
  const now = new TimeZone(offpeak.timeZone).wallTime(offpeak.now().getTime());
  const today = Math.floor(now / DAY) * DAY;
  // The drawing is in wall-clock time, and shows an entry that depends on signals as if they were in range.
  const plain = entries.map((entry) => ({ ...entry, when: undefined }));
  const timetable = new Timetable(plain, new TimeZone('UTC'));
  const cell = (time: number): string => {
    const active = timetable.activeAt(time + CELL / 2, new Map());
    const entry = entries.find(({ name }) => name === active?.name);
    return entry ? letterOf(entry) : CLOSED;
  };
  const days = Array.from({ length: 7 }, (_, index) => {
    const start = today + index * DAY;
    const cells = Array.from({ length: DAY / CELL }, (_, at) => cell(start + at * CELL));
    return `  ${dateTime(new Date(start), 'UTC').slice(0, 14)}  ${cells.join('')}`;
  });
  const margin = ' '.repeat(18);
  const legend = entries.map((entry) => [letterOf(entry), entry.name, describePeriod(entry), describeLimits(entry)]);
  return [
    `${taskType}, in ${offpeak.timeZone}:`,
    `${margin}${[0, 3, 6, 9, 12, 15, 18, 21].map((hour) => String(hour).padEnd(6)).join('')}24`,
    `${margin}${' '.repeat(Math.floor((now - today) / CELL))}↓ now`,
    days,
    '',
    table(legend, '  '),
    days.some((day) => day.includes(CLOSED)) && `  ${CLOSED}  no entry, so nothing runs`,
  ];
}

function describePeriod({ days, start, end, from, until, when = {}, rank }: ProfileEntry): string {
  const conditions = Object.entries(when).flatMap(([signal, { atLeast, below }]) => [
    ...(atLeast === undefined ? [] : [`${signal} >= ${atLeast}`]),
    ...(below === undefined ? [] : [`${signal} < ${below}`]),
  ]);
  return [
    formatDays(days),
    (start ?? end) && `${start ?? '00:00'}–${end ?? '00:00'}`,
    from && `from ${from}`,
    until && `until ${until}`,
    conditions.length > 0 && `while ${conditions.join(' and ')}`,
    rank && `(rank ${rank})`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function describeLimits(entry: ProfileEntry): string {
  return [
    limitWords(entry).join(', ') || 'no limits',
    ...shareWords(entry),
    entry.spread && 'spread evenly',
    entry.blockSize && `blocks of ${number(entry.blockSize)}`,
    entry.defaultPriority && `priority ${entry.defaultPriority}`,
  ]
    .filter(Boolean)
    .join(', ');
}

import { TZDate } from '@date-fns/tz/date';
import { InvalidArgumentError } from 'commander';
import type { Offpeak } from '../../core/index.js';
import { minuteOf, parseTime } from '../../core/rules/profiles/days-and-times.js';
import { readSeconds } from './option-values.js';

/** A time as it was typed. What it means depends on the installation's clock and time zone. */
export type Moment = (offpeak: Pick<Offpeak, 'now' | 'timeZone'>) => Date;

/** Reads `2h` (from now), `7am` (the next), `2027-01-31`, `2027-01-31 5pm`, or an ISO time with its offset. */
export function moment(input: string): Moment {
  const text = input.trim();
  const ahead = readSeconds(text.replace(/^(in |\+)/, ''));
  if (ahead) return (offpeak) => new Date(offpeak.now().getTime() + ahead * 1000);

  const [, date, rest = text] = /^(\d{4}-\d\d-\d\d)(?:[T ]+|$)(.*)$/.exec(text) ?? [];
  if (date && !isDate(date)) throw new InvalidArgumentError('There is no such date.');
  if (date && /^\d\d:\d\d.*(Z|[+-]\d\d:?\d\d)$/.test(rest) && Date.parse(text)) return () => new Date(text);

  // A bare number could as well be a length of time.
  const [, clock = rest, second = 0] = /^(\d\d:\d\d):([0-5]\d)$/.exec(rest) ?? [];
  const time = date || /\D/.test(clock) ? parseTime(clock || '00:00') : undefined;
  if (!time) throw new InvalidArgumentError('Give a time such as 2h, 3d, 7am or "2027-01-31 17:00".');
  return (offpeak) => {
    const today = new TZDate(offpeak.now(), offpeak.timeZone);
    const [year = 0, month = 0, day = 0] = date
      ? date.split('-').map(Number)
      : [today.getFullYear(), today.getMonth() + 1, today.getDate()];
    const on = (days: number): Date =>
      new Date(new TZDate(year, month - 1, day + days, 0, minuteOf(time), Number(second), offpeak.timeZone).getTime());
    if (date) return on(rest.startsWith('24') ? 1 : 0);
    return on(0) > today ? on(0) : on(1);
  };
}

function isDate(text: string): boolean {
  return !Number.isNaN(Date.parse(text)) && new Date(text).toISOString().startsWith(text);
}

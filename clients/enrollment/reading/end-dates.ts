// An end date that has passed says what a status of "Dropped" does. One that is still to come says nothing.
import { parseLogon } from '../registrar/logon-time.js';
import { quote } from '../wording.js';
import { type Condition, freeAt, type Heading } from './heading.js';

const END_DATE =
  /^(enroll?ment|registration|student)?((end|exit|leaving|leave|left)(date|at|on)|date(of)?(ended|left|leaving|exit)|(enroll?ment|time)end)$/;
const DAY_MS = 24 * 60 * 60_000;

export function endDates(heading: Heading): Condition[] {
  const { kind, headers, clock, dateOrder } = heading;
  if (kind !== 'roster' && kind !== 'students') return [];
  return freeAt(heading, END_DATE).map((index) => ({
    uses: [['end_date', index]],
    judge(cells) {
      const text = cells[index];
      if (!text || !clock) return undefined;
      const header = quote(headers[index] ?? '');
      const remedy = `To go on without the column, use --ignore ${header}.`;
      // The order of day and month matters only if the two fall on either side of today.
      const hasPassed = (dateOrder ? [dateOrder] : (['dmy', 'mdy'] as const)).flatMap((order) => {
        const time = parseLogon(text, clock.timeZone, order);
        return time instanceof Object ? [] : [time !== null && time + DAY_MS <= clock.now().getTime()];
      });
      if (new Set(hasPassed).size !== 1) {
        const reason = `cannot tell whether ${header}, ${quote(text)}, has passed. Write it as 2026-03-01. ${remedy}`;
        return { meaning: 'fail', reason };
      }
      return hasPassed[0] ? { meaning: 'drop', reason: `${header}, ${quote(text)}, has passed. ${remedy}` } : undefined;
    },
  }));
}

import fc from 'fast-check';
import { DAYS } from '../../../../core/model/profile-entry.js';
import { formatMinute } from '../../../../core/rules/profiles/days-and-times.js';

export const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** Entries whose times are drawn from `minutes`. Each has a rank of its own, so that they may overlap. */
export function arbitraryProfile({ minutes, limit, dates }) {
  const time = minutes.map((minute) => formatMinute((minute + 1440) % 1440));
  const entry = fc.record({
    days: sometimes(fc.subarray([...DAYS], { minLength: 3 })),
    start: sometimes(time),
    end: sometimes(time),
    dates: fc.oneof(fc.constant([]), fc.subarray(dates, { maxLength: Math.min(2, dates.length) })),
    maxPerSession: sometimes(limit.map((starts) => Math.ceil(starts / 4))),
    maxPerHour: sometimes(limit),
    maxPerDay: sometimes(limit.map((starts) => starts * 4)),
    spread: fc.boolean(),
  });
  return fc.array(entry, { minLength: 1, maxLength: 4 }).map((entries) =>
    entries.map(({ dates: [from, until], spread, ...rest }, rank) => {
      return { ...rest, name: `rank ${rank}`, rank, from, until, spread: spread && rest.maxPerHour !== undefined };
    }),
  );
}

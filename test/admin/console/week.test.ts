import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyChanges, changesBetween } from '../../../admin/console/profiles/entry-changes.js';
import { gapsOf, mondayOf, piecesOf, resized } from '../../../admin/console/profiles/week.js';
import { DAYS } from '../../../core/model/profile-entry.js';
import { DAY, MINUTE } from '../../../core/model/time.js';
import { formatMinute } from '../../../core/rules/profiles/days-and-times.js';
import { TimeZone } from '../../../core/rules/profiles/time-zone.js';
import { Timetable } from '../../../core/rules/profiles/timetable.js';

const MONDAY = mondayOf(Date.parse('2027-01-07') / DAY);

test('the calendar shows on top the entry that a cycle would use, and a gap where it has none', () => {
  const time = fc.integer({ min: 0, max: 23 }).map((hour) => formatMinute(hour * 60));
  const date = fc.constantFrom('2027-01-03', '2027-01-06', '2027-01-10');
  const fields = { days: fc.subarray([...DAYS], { minLength: 1 }), start: time, end: time, from: date, until: date };
  const profile = fc
    .array(fc.record(fields, { requiredKeys: [] }), { maxLength: 4 })
    .map((entries) => entries.map((entry, rank) => ({ ...entry, name: `e${rank}`, rank: -rank })));
  fc.assert(
    fc.property(profile, (entries) => {
      const timetable = new Timetable(entries, new TimeZone('UTC'));
      const pieces = piecesOf(entries, MONDAY);
      const gaps = gapsOf(pieces);
      for (let hour = 0; hour < 7 * 24; hour++) {
        const [day, minute] = [Math.floor(hour / 24), (hour % 24) * 60];
        const covers = ({ column, from, to }) => column === day && from <= minute && minute < to;
        const active = timetable.activeAt((MONDAY + day) * DAY + minute * MINUTE, new Map());
        expect(pieces.findLast(covers)?.entry).toBe(active);
        expect(gaps.some(covers)).toBe(!active);
      }
    }),
    { seed: 5, numRuns: 50 },
  );
});

test('an entry that runs past midnight is resized from either of its days, and never turns inside out', () => {
  const [evening, morning] = piecesOf([{ name: 'night', days: ['mon'], start: '22:00', end: '06:00' }], MONDAY);
  expect(resized(morning, 'end', 7 * 60)).toMatchObject({ start: '22:00', end: '07:00' });
  expect(resized(morning, 'end', 23 * 60)).toMatchObject({ start: '22:00', end: '22:00' });
  expect(resized(evening, 'start', 0)).toMatchObject({ start: '06:00', end: '06:00' });
  expect(resized(evening, 'start', 24 * 60)).toMatchObject({ start: '23:30', end: '06:00' });
});

test("one admin's changes go on top of another's, field by field", () => {
  const base = [{ name: 'a', maxPerHour: 1, maxPerDay: 9 }, { name: 'b' }];
  const mine = [{ name: 'a', maxPerHour: 2 }, { name: 'mine' }];
  const theirs = [{ name: 'a', maxPerHour: 1, maxPerDay: 9, rank: 1 }, { name: 'b' }, { name: 'theirs' }];
  expect(applyChanges(theirs, changesBetween(base, mine))).toEqual([
    { name: 'a', maxPerHour: 2, rank: 1 },
    { name: 'theirs' },
    { name: 'mine' },
  ]);
});

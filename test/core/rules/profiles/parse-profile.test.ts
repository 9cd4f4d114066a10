import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findOverlaps } from '../../../../core/rules/profiles/overlaps.js';
import { parseEntries, parseProfile } from '../../../../core/rules/profiles/parse-profile.js';
import { Period } from '../../../../core/rules/profiles/timetable.js';
import { arbitraryProfile } from './arbitrary-profile.js';

const HOUR = 3_600_000;

const refusal = (text) => expect.objectContaining({ code: 'INVALID_PROFILE', message: expect.stringContaining(text) });
const overlaps = (a, b) =>
  findOverlaps(
    parseEntries([
      { name: 'a', ...a },
      { name: 'b', ...b },
    ]),
  );

test('what people type is stored in one form, which reads back unchanged', () => {
  const entries = parseProfile([
    { days: 'sat-wed', start: '7am', end: 'midnight', maxPerHour: 5, maxPerDay: null, spread: false, when: {} },
    { name: ' nights ', days: 'daily', end: '7', maxPerSession: 0 },
  ]);
  expect(entries).toStrictEqual([
    { name: 'entry 1', days: ['sat', 'sun', 'mon', 'tue', 'wed'], start: '07:00', end: '00:00', maxPerHour: 5 },
    { name: 'nights', end: '07:00', maxPerSession: 0 },
  ]);
  expect(parseProfile(entries)).toStrictEqual(entries);
});

test.each([
  [{ name: 'x' }, 'A profile is an array of entries.'],
  [[null], 'Entry 1 is not valid'],
  [[[]], 'Entry 1 is not valid'],
  [
    [{}, { name: 'day', start: '25:00' }],
    'Entry 2 ("day") is not valid: field "start": cannot read "25:00"; write a time',
  ],
  [[{ days: [] }], 'or leave it out for every day'],
  [[{ maxPerhour: 5 }], 'maxPerhour'],
  [[{ maxPerHour: -1 }], 'field "maxPerHour"'],
  [[{ maxPerHour: '100' }], 'field "maxPerHour"'],
  [[{ spread: true }], '"spread" needs "maxPerHour"'],
  [[{ from: '2027-02-30' }], 'expected a date such as'],
  [[{ from: '2027-02-02', until: '2027-02-01' }], '"until" is before "from"'],
  [[{ when: { load: {} } }], 'give atLeast, below or both'],
  [[{ when: { load: { atLeast: 2, below: 2 } } }], 'atLeast must be less than below'],
  [[{ name: 'x' }, { name: 'x', rank: 1 }], 'Two entries are named "x"'],
])('%j is refused', (profile, message) => {
  expect(() => parseProfile(profile)).toThrow(refusal(message));
});

test('an overlap is refused with both names and the time that they share', () => {
  const profile = [
    { name: 'work hours', days: 'Mon-Fri', start: '9am', end: '6pm' },
    { name: 'evening', days: 'mon', start: '5pm', end: '11pm' },
  ];
  expect(() => parseProfile(profile)).toThrow(
    refusal(
      'Entry "evening" (Mon 17:00–23:00) overlaps "work hours" on Mon 17:00–18:00. Change one, or give one a higher rank.',
    ),
  );
});

test.each([
  [{}, {}, 'Mon all day'],
  [{ days: 'sun', start: '22:00', end: '06:00' }, { days: 'mon', start: '05:00' }, 'Mon 05:00–06:00'],
  [{ days: 'sat' }, { from: '2027-01-04', until: '2027-01-10' }, 'Sat 2027-01-09 all day'],
  [{ until: '2027-01-04', start: '22:00', end: '02:00' }, { from: '2027-01-05' }, 'Tue 2027-01-05 00:00–02:00'],
  [{ when: { load: { below: 2 } } }, { when: { users: { atLeast: 2 } } }, 'Mon all day'],
])('%j overlaps %j on %s', (a, b, shared) => {
  expect(overlaps(a, b)).toEqual([expect.stringContaining(`overlaps "a" on ${shared}.`)]);
});

test.each([
  ['touch', { end: '07:00' }, { start: '07:00' }],
  ['differ in rank', {}, { rank: 1 }],
  ['follow each other by date', { until: '2027-01-04' }, { from: '2027-01-05' }],
  ['need different values of a signal', { when: { load: { below: 2 } } }, { when: { load: { atLeast: 2 } } }],
])('entries that %s do not overlap', (_, a, b) => {
  expect(overlaps(a, b)).toEqual([]);
});

test('two entries overlap exactly when some hour is in both', () => {
  const profiles = arbitraryProfile({
    minutes: fc.integer({ min: 0, max: 23 }).map((hour) => hour * 60),
    limit: fc.constant(1),
    dates: ['2027-01-11', '2027-01-12', '2027-01-14', '2027-01-25'],
  });
  const hours = Array.from({ length: 35 * 24 }, (_, hour) => Date.parse('2027-01-01') + hour * HOUR);
  const property = fc.property(profiles, profiles, ([a], [b]) => {
    const periods = [new Period(a), new Period(b)];
    const isShared = hours.some((hour) => periods.every((period) => period.covers(hour)));
    expect(findOverlaps([a, b])).toHaveLength(isShared ? 1 : 0);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

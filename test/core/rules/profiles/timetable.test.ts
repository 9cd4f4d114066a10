import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseProfile } from '../../../../core/rules/profiles/parse-profile.js';
import { TimeZone } from '../../../../core/rules/profiles/time-zone.js';
import { Timetable } from '../../../../core/rules/profiles/timetable.js';
import { arbitraryProfile } from './arbitrary-profile.js';

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const NO_SIGNALS = new Map();

const timetableOf = (profile, zone = 'UTC') => new Timetable(parseProfile(profile), new TimeZone(zone));

/** Each change of the active entry, as the UTC time and the entry from then on. */
function changes(timetable, from, to) {
  const found = [];
  for (
    let time = Date.parse(from);
    time < Date.parse(to);
    time = timetable.nextChange(time, NO_SIGNALS, Date.parse(to))
  ) {
    found.push(`${new Date(time).toISOString().slice(5, 16)} ${timetable.activeAt(time, NO_SIGNALS)?.name ?? '-'}`);
  }
  return found;
}

test('the start is inclusive and the end exclusive, to the millisecond, in the installation’s zone', () => {
  const timetable = timetableOf([{ name: 'day', start: '07:00', end: '18:00' }], 'Asia/Riyadh');
  const times = ['06:59:59.999', '07:00:00.000', '17:59:59.999', '18:00:00.000'];
  const active = times.map((time) => timetable.activeAt(Date.parse(`2027-01-04T${time}+03:00`), NO_SIGNALS)?.name);
  expect(active).toEqual([undefined, 'day', 'day', undefined]);
});

// 4 January 2027 is a Monday.
test.each([
  ['no times is all day', {}, '01-04T00:00', '01-05T00:00'],
  ['no end is until midnight', { start: '22:00' }, '01-04T22:00', '01-05T00:00'],
  ['no start is from midnight', { end: '06:00' }, '01-04T00:00', '01-04T06:00'],
  ['a range past midnight belongs to its first day', { start: '22:00', end: '06:00' }, '01-04T22:00', '01-05T06:00'],
  ['an end at the start is 24 hours', { start: '09:00', end: '09:00' }, '01-04T09:00', '01-05T09:00'],
])('%s', (_, times, opens, closes) => {
  const timetable = timetableOf([{ name: 'on', days: 'mon', ...times }]);
  expect(changes(timetable, '2027-01-03', '2027-01-10')).toEqual(['01-03T00:00 -', `${opens} on`, `${closes} -`]);
});

test('the highest rank that matches is active, and both dates are included', () => {
  const timetable = timetableOf([
    { name: 'exams', from: '2027-01-05', until: '2027-01-06', rank: 2 },
    { name: 'fallback', rank: -1 },
    { name: 'night', start: '22:00', end: '06:00', until: '2027-01-07' },
  ]);
  expect(changes(timetable, '2027-01-04T12:00Z', '2027-02-01')).toEqual([
    '01-04T12:00 fallback',
    '01-04T22:00 night',
    '01-05T00:00 exams',
    '01-07T00:00 night',
    '01-07T06:00 fallback',
    '01-07T22:00 night',
    '01-08T06:00 fallback',
  ]);
});

// Berlin's clocks go from 02:00 to 03:00 on 28 March 2027, and from 03:00 to 02:00 on 31 October. Both are at 01:00 UTC.
test.each([
  ['a night is an hour shorter in spring', '03-27', '22:00', '06:00', ['03-27T21:00 on', '03-28T04:00 -']],
  ['and an hour longer in autumn', '10-30', '22:00', '06:00', ['10-30T20:00 on', '10-31T05:00 -']],
  ['a skipped range never runs', '03-27', '02:00', '03:00', []],
  ['a skipped start opens at the change', '03-27', '02:30', '04:00', ['03-28T01:00 on', '03-28T02:00 -']],
  [
    'a repeated range runs twice',
    '10-30',
    '02:00',
    '02:30',
    ['10-31T00:00 on', '10-31T00:30 -', '10-31T01:00 on', '10-31T01:30 -'],
  ],
])('%s', (_, day, start, end, expected) => {
  const noon = `2027-${day}T12:00Z`;
  const timetable = timetableOf([{ name: 'on', start, end }], 'Europe/Berlin');
  expect(changes(timetable, noon, new Date(Date.parse(noon) + DAY).toISOString()).slice(1)).toEqual(expected);
});

test('an entry matches only while each of its signals is in range, and never on one that failed', () => {
  const timetable = timetableOf([
    { name: 'quiet', rank: 1, when: { users: { atLeast: 1, below: 50 }, load: { below: 2 } } },
    { name: 'otherwise' },
  ]);
  const active = (users, load) => timetable.activeAt(0, new Map(Object.entries({ users, load }))).name;
  expect(timetable.signalNames).toEqual(['users', 'load']);
  expect([active(1, 0), active(49.9, 1.9)]).toEqual(['quiet', 'quiet']);
  expect([active(0, 0), active(50, 0), active(1, 2), active(1, undefined)]).toEqual(Array(4).fill('otherwise'));
});

// Lord Howe moves its clocks by half an hour, Santiago at midnight, and Kathmandu never.
const CLOCK_CHANGES = [
  ['Europe/Berlin', '2027-03-27'],
  ['America/New_York', '2027-11-06'],
  ['Australia/Lord_Howe', '2027-10-02'],
  ['America/Santiago', '2027-04-03'],
  ['Asia/Kathmandu', '2027-01-04'],
];

test.each(CLOCK_CHANGES)('the wall time of %s is the platform’s, asked in any order', (name, date) => {
  const zone = new TimeZone(name);
  const format = new Intl.DateTimeFormat('sv', { timeZone: name, dateStyle: 'short', timeStyle: 'short' });
  const property = fc.property(fc.noBias(fc.integer({ min: -96, max: 192 })), (quarter) => {
    for (const time of [0, -MINUTE].map((step) => Date.parse(date) + quarter * 15 * MINUTE + step)) {
      expect(new Date(zone.wallTime(time)).toISOString().slice(0, 16).replace('T', ' ')).toBe(format.format(time));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each(CLOCK_CHANGES)('in %s the next change is the first minute with another entry', (zone, date) => {
  const profiles = arbitraryProfile({
    minutes: fc.integer({ min: -120, max: 240 }),
    limit: fc.constant(1),
    dates: [date],
  });
  const property = fc.property(profiles, (profile) => {
    const timetable = timetableOf(profile, zone);
    const [from, to] = [Date.parse(date), Date.parse(date) + 2 * DAY];
    for (let time = from; time < to;) {
      const [active, next] = [timetable.activeAt(time, NO_SIGNALS), timetable.nextChange(time, NO_SIGNALS, to)];
      while (time < to && timetable.activeAt(time, NO_SIGNALS) === active) time += MINUTE;
      expect(next).toBe(time);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

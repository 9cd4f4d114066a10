import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAYS } from '../../../../core/model/profile-entry.js';
import { formatDays, parseDays, parseTime } from '../../../../core/rules/profiles/days-and-times.js';

test.each([
  ['7am', '07:00'],
  ['7', '07:00'],
  ['07:00:00', '07:00'],
  [' 7:30 PM ', '19:30'],
  ['7.30 p.m.', '19:30'],
  ['12am', '00:00'],
  ['12:15pm', '12:15'],
  ['noon', '12:00'],
  ['Midnight', '00:00'],
  ['24:00', '00:00'],
])('the time %j is %s', (typed, time) => {
  expect(parseTime(typed)).toBe(time);
});

test.each(['', '13pm', '0am', '24:01', '7:60', '7:5', '07:00:30', '700', '-1', 'afternoon'])(
  '%j is no time',
  (typed) => {
    expect(parseTime(typed)).toBeUndefined();
  },
);

test.each([
  ['Mon-Fri', 'mon tue wed thu fri'],
  ['sat-wed', 'sat sun mon tue wed'],
  ['Friday to Monday', 'fri sat sun mon'],
  ['tues – thurs', 'tue wed thu'],
  ['fri, thu; fri', 'thu fri'],
  [['sun', 'Tue-Wed'], 'tue wed sun'],
  ['every day', 'sun mon tue wed thu fri sat'],
])('the days %j are %s', (typed, days) => {
  expect(parseDays(typed).join(' ')).toBe(days);
});

// "weekend" is refused because it means different days in different countries.
test.each([[''], [[]], ['t'], ['mon-'], ['mon-wed-fri'], ['weekend'], ['1-5']])('%j names no days', (typed) => {
  expect(parseDays(typed)).toBeUndefined();
});

test('days are shown as runs, and what is shown can be typed back', () => {
  expect(formatDays(['mon', 'tue', 'wed', 'sat', 'sun'])).toBe('Sat–Wed');
  expect(formatDays(['fri', 'mon', 'thu'])).toBe('Mon, Thu, Fri');
  const roundTrip = fc.property(fc.subarray([...DAYS], { minLength: 1 }), (days) => {
    expect(new Set(parseDays(formatDays(days)))).toEqual(new Set(days));
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 300 });
});

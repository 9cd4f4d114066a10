import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TimeZone } from '../../../core/rules/profiles/time-zone.js';
import { CronTimes } from '../../../core/schedule/cron-times.js';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

function firings(cron, zone, from, count) {
  const times = new CronTimes(cron, new TimeZone(zone));
  let time = Date.parse(from);
  return Array.from({ length: count }, () => new Date((time = times.after(time))).toISOString().slice(5, 16));
}

// New York's clocks go forward at 07:00 UTC on 14 March 2027, and back at 06:00 UTC on 7 November.
test.each([
  [
    'a skipped time fires as the clocks go forward',
    '30 2 * * *',
    '2027-03-13T00:00Z',
    ['03-13T07:30', '03-14T07:00', '03-15T06:30'],
  ],
  [
    'several skipped times fire as one',
    '0,30 2-3 * * *',
    '2027-03-14T00:00Z',
    ['03-14T07:00', '03-14T07:30', '03-15T06:00'],
  ],
  ['a repeated time fires the first time round', '30 1 * * *', '2027-11-06T12:00Z', ['11-07T05:30', '11-08T06:30']],
  ['it does not fire again when asked in the second round', '30 1 * * *', '2027-11-07T06:10Z', ['11-08T06:30']],
  [
    'an hourly job goes on through the repeated hour',
    '30 * * * *',
    '2027-11-07T05:00Z',
    ['11-07T05:30', '11-07T06:30', '11-07T07:30'],
  ],
  [
    'an hourly job gains no firing from the skipped hour',
    '30 * * * *',
    '2027-03-14T06:00Z',
    ['03-14T06:30', '03-14T07:30'],
  ],
  ['a distant time is read with the offset of its own day', '0 9 1 7 *', '2027-01-01T00:00Z', ['07-01T13:00']],
  ['a name stands for an expression', '@daily', '2027-01-01T00:00Z', ['01-01T05:00']],
])('%s', (_, cron, from, expected) => {
  expect(firings(cron, 'America/New_York', from, expected.length)).toEqual(expected);
});

test('a daily time fires once on each date around a clock change, wherever the search starts', () => {
  const changes = [
    ['Europe/Berlin', '2027-03-28'],
    ['Europe/Berlin', '2027-10-31'],
    ['America/Havana', '2027-03-14'],
    ['America/Havana', '2027-11-07'],
    ['Australia/Lord_Howe', '2027-04-03'],
    ['Australia/Lord_Howe', '2027-10-02'],
  ];
  const property = fc.property(fc.constantFrom(...changes), fc.nat(3), fc.nat(59), ([name, date], hour, minute) => {
    const zone = new TimeZone(name);
    const times = new CronTimes(`${minute} ${hour} * * *`, zone);
    let time = Date.parse(date) - DAY;
    const fired = Array.from({ length: 4 }, () => (time = times.after(time)));
    const days = fired.map((at) => Math.floor(zone.wallTime(at) / DAY));
    expect(days.map((day) => day - days[0])).toEqual([0, 1, 2, 3]);
    for (let from = fired[0]; from < fired[2]; from += 41 * MINUTE) {
      expect(times.after(from)).toBe(fired.find((at) => at > from));
    }
  });
  fc.assert(property, { seed: 7, numRuns: 30 });
});

test.each([
  ['* * * * *', '2027-01-04T12:00:00Z', '2027-03-01T10:07:30Z', '2027-03-01T10:07:00Z'],
  ['0 3 * * mon', '2027-01-04T03:00:00Z', '2027-01-21T10:00:00Z', '2027-01-18T03:00:00Z'],
  ['0 3 * * *', '2027-01-04T03:00:00Z', '2027-01-04T03:00:00Z', '2027-01-04T03:00:00Z'],
])('of the missed firings of "%s" the last is found', (cron, due, now, expected) => {
  expect(new CronTimes(cron, new TimeZone('UTC')).latest(Date.parse(due), Date.parse(now))).toBe(Date.parse(expected));
});

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextStart, pace, spreadSlotAfter } from '../../../core/rules/pace.js';
import { parseProfile } from '../../../core/rules/profiles/parse-profile.js';
import { TimeZone } from '../../../core/rules/profiles/time-zone.js';
import { Timetable } from '../../../core/rules/profiles/timetable.js';
import { arbitraryProfile } from './profiles/arbitrary-profile.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MONDAY = Date.parse('2027-01-04');
const NO_SIGNALS = new Map();

const timetableOf = (profile) => new Timetable(parseProfile(profile), new TimeZone('UTC'));
const unused = () => ({ ledger: [], spreadSlot: 0 });

/** Takes all that the pace allows at each time, up to 1,000, and returns the starts of each. */
function takeAll(timetable, times, usage = unused()) {
  return times.map((now) => {
    const entry = timetable.activeAt(now, NO_SIGNALS);
    const starts = entry ? Math.min(1000, pace(entry, usage, 0, now).starts) : 0;
    if (starts === 0) return 0;
    usage.spreadSlot = spreadSlotAfter(entry, usage, starts, now);
    usage.ledger.push({ at: now, starts, perHour: entry.maxPerHour ?? Infinity, perDay: entry.maxPerDay ?? Infinity });
    return starts;
  });
}

const every = (step, count) => Array.from({ length: count }, (_, at) => MONDAY + at * step);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

test.each([
  [{ maxPerDay: 12, maxPerHour: 50, maxPerSession: 20 }, 2, 'day-limit'],
  [{ maxPerDay: 500, maxPerHour: 13, maxPerSession: 20 }, 3, 'hour-limit'],
  [{ maxPerHour: 240, spread: true, maxPerSession: 20 }, 4, 'spread'],
  [{ maxPerHour: 50, maxPerSession: 15 }, 5, 'cycle-limit'],
  [{ maxPerHour: 10, maxPerSession: 10 }, 0, 'hour-limit'],
  [{ maxPerHour: 0, spread: true }, 0, 'hour-limit'],
  [{ maxPerSession: 4 }, 0, 'cycle-limit'],
])('after 10 starts in this cycle, %j allows %i more because of its %s', (limits, starts, limitedBy) => {
  const usage = { ledger: [{ at: MONDAY, starts: 10, perHour: 0, perDay: 0 }], spreadSlot: 0 };
  expect(pace({ name: 'entry', ...limits }, usage, 10, MONDAY)).toEqual({ starts, limitedBy });
});

test('the university sample allows 25,325 starts in a week of cycles', () => {
  const sample = JSON.parse(readFileSync(new URL('../../../samples/university-profile.json', import.meta.url), 'utf8'));
  expect(sum(takeAll(timetableOf(sample), every(MINUTE, 7 * 1440)))).toBe(25_325);
});

test('a day limit is a rolling 24 hours, not a calendar day', () => {
  const times = [MONDAY + 23 * HOUR, MONDAY + 25 * HOUR, MONDAY + 47 * HOUR - 1, MONDAY + 47 * HOUR];
  expect(takeAll(timetableOf([{ maxPerDay: 30 }]), times)).toEqual([30, 0, 0, 30]);
});

test('spread gives every hour its whole limit, evenly, under cron and under a worker', () => {
  const property = fc.property(fc.integer({ min: 1, max: 3000 }), fc.constantFrom(MINUTE, 10_000), (limit, step) => {
    const starts = takeAll(timetableOf([{ maxPerHour: limit, spread: true }]), every(step, (2 * HOUR) / step));
    const perMinute = Array.from({ length: 120 }, (_, at) =>
      sum(starts.slice((at * MINUTE) / step, ((at + 1) * MINUTE) / step)),
    );
    expect([sum(perMinute.slice(0, 60)), sum(perMinute.slice(60))]).toEqual([limit, limit]);
    // A worker's first minute also has the slots of the minute before.
    expect(Math.max(...perMinute)).toBeLessThanOrEqual(Math.ceil(limit / 60) * (step === MINUTE ? 1 : 2));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('spread does not save up the slots of an idle time', () => {
  const starts = takeAll(timetableOf([{ maxPerHour: 600, spread: true }]), [MONDAY, MONDAY + 30 * MINUTE]);
  expect(starts).toEqual([10, 10]);
});

test('the next start is the first moment at which the pace allows one', () => {
  const profiles = arbitraryProfile({
    minutes: fc.integer({ min: 0, max: 180 }),
    limit: fc.integer({ min: 0, max: 20 }),
    dates: ['2027-01-04', '2027-01-05'],
  });
  const property = fc.property(profiles, fc.integer({ min: 1, max: 120 }), (profile, minutes) => {
    const [timetable, usage] = [timetableOf(profile), unused()];
    takeAll(timetable, every(MINUTE, minutes), usage);
    const from = MONDAY + (minutes - 1) * MINUTE;
    const allows = (time) => takeAll(timetable, [time], { ...usage, ledger: [...usage.ledger] })[0] > 0;
    const next = nextStart(timetable, NO_SIGNALS, usage, from);
    if (next !== null) expect([allows(next), next > from && allows(next - 1)]).toEqual([true, false]);
    const before = every(MINUTE, 1700).filter((time) => time >= from && time < (next ?? Infinity));
    expect(before.filter(allows)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('the next start looks past closed months, and is null for a profile that never opens', () => {
  const next = (profile) => nextStart(timetableOf(profile), NO_SIGNALS, unused(), MONDAY);
  expect(next([{ from: '2027-12-01', start: '09:00' }])).toBe(Date.parse('2027-12-01') + 9 * HOUR);
  expect(next([{ days: 'sun' }])).toBe(MONDAY + 6 * DAY);
  expect([next([]), next([{ maxPerHour: 0 }]), next([{ until: '2027-01-03' }])]).toEqual([null, null, null]);
});

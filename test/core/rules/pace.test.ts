import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Allowance, spreadSlotAfter } from '../../../core/rules/limits/allowance.js';
import { boundsOfEntry, lengthsOf } from '../../../core/rules/limits/bounds.js';
import { Ledger } from '../../../core/rules/limits/ledger.js';
import { nextStart, whatMayStart } from '../../../core/rules/pace.js';
import { parseProfile } from '../../../core/rules/profiles/parse-profile.js';
import { TimeZone } from '../../../core/rules/profiles/time-zone.js';
import { Timetable } from '../../../core/rules/profiles/timetable.js';
import { arbitraryProfile } from './profiles/arbitrary-profile.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MONDAY = Date.parse('2027-01-04');
const NO_SIGNALS = new Map();

function situationOf(profile, { continuous = false } = {}) {
  const timetable = new Timetable(parseProfile(profile), new TimeZone('UTC'));
  const use = { ledger: new Ledger(null, 1, 0), running: 0, inCycle: 0, spreadSlot: 0 };
  use.ledger.track(lengthsOf(timetable.entries));
  return { now: MONDAY, timetable, signals: NO_SIGNALS, use, maxRunning: Infinity, continuous, pausedUntil: 0 };
}

/** Takes all that the pace allows at each time, up to 1,000, and returns the starts of each. */
function takeAll(situation, times) {
  const { use } = situation;
  return times.map((now) => {
    const { bounds } = whatMayStart({ ...situation, now });
    if (!bounds) return 0;
    const amount = Math.min(1000, new Allowance(bounds, use, now).room());
    use.spreadSlot = spreadSlotAfter(bounds, use.spreadSlot, amount, now);
    for (const window of use.ledger.windows.values()) {
      const max = bounds.windows.find(({ windowMs }) => windowMs === window.length)?.max ?? Infinity;
      window.forget(now);
      window.add({ from: now, at: now, amount, max });
    }
    return amount;
  });
}

const every = (step, count) => Array.from({ length: count }, (_, at) => MONDAY + at * step);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

test.each([
  [{ maxPerDay: 10, maxPerHour: 10, maxPerSession: 10 }, 'day-limit', 'has reached its 10 tasks a day', false],
  [{ maxPerDay: 500, maxPerHour: 10, maxPerSecond: 10 }, 'hour-limit', 'has reached its 10 tasks an hour', false],
  [{ maxPer: { '15m': 10 } }, 'window-limit', 'has reached its 10 tasks in 15 minutes', false],
  [{ maxPerMinute: 10, maxPerHour: 11 }, 'window-limit', 'has reached its 10 tasks a minute', true],
  [{ maxPerSecond: 10, maxPerSession: 10 }, 'window-limit', 'has reached its 10 tasks a second', false],
  [{ maxPerHour: 600, spread: true }, 'spread', 'spreads its 600 tasks an hour evenly', false],
  [{ maxPerHour: 50, maxPerSession: 10 }, 'cycle-limit', 'has reached its 10 tasks a cycle', false],
  [{ maxPerHour: 0, spread: true }, 'hour-limit', 'lets nothing run', false],
  [{ maxRunning: 0 }, 'running-limit', 'lets nothing run', false],
])('after a cycle has taken all that %j allows, it stops for its %s', (limits, stoppedBy, reason, isBrief) => {
  const situation = situationOf([{ name: 'entry', ...limits }]);
  [situation.use.inCycle] = takeAll(situation, [MONDAY]);
  expect(whatMayStart(situation)).toMatchObject({ stoppedBy, reason: `The entry "entry" ${reason}.`, isBrief });
});

test('the university sample allows 25,325 starts in a week of cycles', () => {
  const sample = JSON.parse(readFileSync(new URL('../../../samples/university-profile.json', import.meta.url), 'utf8'));
  expect(sum(takeAll(situationOf(sample), every(MINUTE, 7 * 1440)))).toBe(25_325);
});

test('a day limit is a rolling 24 hours, not a calendar day', () => {
  const times = [MONDAY + 23 * HOUR, MONDAY + 25 * HOUR, MONDAY + 47 * HOUR - 1, MONDAY + 47 * HOUR];
  expect(takeAll(situationOf([{ maxPerDay: 30 }]), times)).toEqual([30, 0, 0, 30]);
});

test('spread gives every hour its whole limit, evenly, whether cycles are a minute or ten seconds apart', () => {
  const property = fc.property(fc.integer({ min: 1, max: 3000 }), fc.constantFrom(MINUTE, 10_000), (limit, step) => {
    const starts = takeAll(situationOf([{ maxPerHour: limit, spread: true }]), every(step, (2 * HOUR) / step));
    const perMinute = Array.from({ length: 120 }, (_, at) =>
      sum(starts.slice((at * MINUTE) / step, ((at + 1) * MINUTE) / step)),
    );
    expect([sum(perMinute.slice(0, 60)), sum(perMinute.slice(60))]).toEqual([limit, limit]);
    // The first minute also has the slots of the minute before.
    expect(Math.max(...perMinute)).toBeLessThanOrEqual(Math.ceil(limit / 60) * (step === MINUTE ? 1 : 2));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('under a worker, no second holds more than two seconds’ share of spread, or one start', () => {
  const gaps = fc.array(fc.integer({ min: 1, max: 900 }), { minLength: 100, maxLength: 100 });
  const property = fc.property(fc.constantFrom(900, 2160, 3500, 5000, 36_000, 100_001), gaps, (limit, pauses) => {
    let now = MONDAY;
    const times = pauses.map((ms) => (now += ms));
    const starts = takeAll(situationOf([{ maxPerHour: limit, spread: true }], { continuous: true }), times);
    const inSecond = (from) => sum(starts.filter((_, at) => times[at] >= from && times[at] < from + 1000));
    expect(Math.max(...times.map(inSecond))).toBeLessThanOrEqual(Math.max(1, limit / 1800));
    expect(sum(starts)).toBeGreaterThan((0.6 * limit * (now - times[0])) / HOUR);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('spread does not save up the slots of an idle time', () => {
  const starts = takeAll(situationOf([{ maxPerHour: 600, spread: true }]), [MONDAY, MONDAY + 30 * MINUTE]);
  expect(starts).toEqual([10, 10]);
});

test('the next start is the first moment at which the pace allows one', () => {
  const profiles = arbitraryProfile({
    minutes: fc.integer({ min: 0, max: 180 }),
    limit: fc.integer({ min: 0, max: 20 }),
    dates: ['2027-01-04', '2027-01-05'],
  });
  const property = fc.property(profiles, fc.integer({ min: 1, max: 120 }), (profile, minutes) => {
    const situation = situationOf(profile);
    takeAll(situation, every(MINUTE, minutes));
    const from = MONDAY + (minutes - 1) * MINUTE;
    const allows = (now) => {
      const entry = situation.timetable.activeAt(now, NO_SIGNALS);
      return entry !== undefined && new Allowance(boundsOfEntry(entry, Infinity, false), situation.use, now).room() > 0;
    };
    const next = nextStart(situation, from);
    if (next !== null) expect([allows(next), next > from && allows(next - 1)]).toEqual([true, false]);
    const before = every(MINUTE, 1700).filter((time) => time >= from && time < (next ?? Infinity));
    expect(before.filter(allows)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('the next start looks past closed months, and is null for a profile that never opens', () => {
  const next = (profile) => nextStart(situationOf(profile), MONDAY);
  expect(next([{ from: '2027-12-01', start: '09:00' }])).toBe(Date.parse('2027-12-01') + 9 * HOUR);
  expect(next([{ days: 'sun' }])).toBe(MONDAY + 6 * DAY);
  expect([next([]), next([{ maxPerHour: 0 }]), next([{ until: '2027-01-03' }])]).toEqual([null, null, null]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeLedger } from '../../../core/cycle/claim/merge-ledger.js';
import { toSpent } from '../../../core/cycle/claim/situation.js';
import { RollingWindow } from '../../../core/forecast/rolling-window.js';
import { allowance, WINDOW_MS } from '../../../core/rules/allowance.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const WINDOWS = ['perHour', 'perDay'];

const spent = (at, starts, perHour) => ({ at, starts, perHour, perDay: Infinity });

test('a start counts until it is exactly 60 minutes old', () => {
  const ledger = [spent(0, 7, 10)];
  expect([HOUR - 1, HOUR].map((now) => allowance(ledger, 'perHour', 10, now))).toEqual([3, 10]);
});

test.each([
  ['a drop from 1,000 to 5 allows 5 at once', [spent(0, 300, 1000)], 5, 5],
  ['but no more than the 1,000', [spent(0, 998, 1000)], 5, 2],
  ['and the 5 only once', [spent(0, 300, 1000), spent(1, 5, 5)], 5, 0],
  ['a rise counts what has been spent', [spent(0, 5, 5)], 1000, 995],
  ['starts under no limit cost a later limit nothing', [spent(0, 9000, Infinity)], 5, 5],
  ['a claim that was handed back raises no limit', [spent(0, 4, 5), spent(1, 0, 1000)], 5, 1],
  ['after an edit all of the hour counts', [spent(0, 300, 0)], 5, 0],
  ['a limit of 0 allows nothing', [spent(0, 1, 1000)], 0, 0],
  ['no limit allows everything', [spent(0, 5, 5)], Infinity, Infinity],
])('%s', (_, ledger, limit, allowed) => {
  expect(allowance(ledger, 'perHour', limit, MINUTE)).toBe(allowed);
});

/** The rule as it is promised: no window holds more starts than the highest limit under which any of them started. */
function keepsTheRule(ledger, window) {
  return ledger.every((_, last) =>
    ledger.slice(0, last + 1).every(({ at }, first) => {
      const rows = ledger.slice(first, last + 1);
      const isOneWindow = ledger[last].at - at < WINDOW_MS[window];
      return (
        !isOneWindow || rows.reduce((sum, row) => sum + row.starts, 0) <= Math.max(...rows.map((row) => row[window]))
      );
    }),
  );
}

const claims = fc.array(
  fc.record({
    twelfths: fc.integer({ min: 0, max: 6 }),
    limit: fc.constantFrom(0, 3, 10, 10, 50, Infinity),
    wanted: fc.integer({ min: 1, max: 30 }),
  }),
  { maxLength: 25, size: 'max' },
);

test.each(WINDOWS)('%s: the allowance is the most that keeps the rule, and the forecast’s window agrees', (window) => {
  const property = fc.property(claims, (steps) => {
    const ledger = [];
    const rolling = new RollingWindow(window, []);
    let at = 0;
    for (const { twelfths, limit, wanted } of steps) {
      at += (twelfths * WINDOW_MS[window]) / 12;
      const allowed = allowance(ledger, window, limit, at);
      const taking = (starts) => [...ledger, { at, starts, [window]: limit }];
      expect(rolling.allowance(limit, at)).toBe(allowed);
      expect(new RollingWindow(window, ledger).allowance(limit, at)).toBe(allowed);
      if (allowed < Infinity) expect(keepsTheRule(taking(allowed + 1), window)).toBe(false);
      if (allowed === 0) continue;
      expect(keepsTheRule(taking(allowed), window)).toBe(true);
      ledger.push(taking(Math.min(wanted, allowed)).at(-1));
      rolling.spend(at, Math.min(wanted, allowed), limit);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

const ledgers = fc
  .array(
    fc.record({
      gap: fc.integer({ min: -1000, max: 4000 }),
      limit: fc.constantFrom(40, 40, 40, 200, null),
      closed: fc.constantFrom(1, 1, 1, 0),
      jobTypes: fc.subarray(['a', 'b'], { minLength: 1 }),
      starts: fc.integer({ min: 1, max: 5 }),
    }),
    { maxLength: 30, size: 'max' },
  )
  .map((steps) => {
    let counted_ts = 0;
    return steps.flatMap(({ gap, limit, closed, jobTypes, starts }, claim_number) => {
      counted_ts += gap;
      const row = { claim_number, starts, counted_ts, closed, max_per_hour: limit, max_per_day: null };
      return jobTypes.map((job_type) => ({ ...row, job_type }));
    });
  });

function compact(rows) {
  const { replaced, merged } = mergeLedger(rows);
  const kept = rows.filter((row) => !replaced.includes(row.claim_number));
  return [...kept, ...merged].sort((a, b) => a.claim_number - b.claim_number);
}

test('merging the ledger loses no start, leaves open claims alone, and delays allowance by at most ten seconds', () => {
  const startsOf = (rows, type) => rows.reduce((sum, row) => sum + (row.job_type === type ? row.starts : 0), 0);
  const allowed = (rows, now) => allowance(rows.map(toSpent), 'perHour', 40, now);
  const property = fc.property(ledgers, fc.integer({ min: HOUR - 5000, max: HOUR + 50_000 }), (rows, now) => {
    const merged = compact(compact(rows));
    for (const type of ['a', 'b']) expect(startsOf(merged, type)).toBe(startsOf(rows, type));
    expect(merged.filter((row) => !row.closed)).toEqual(rows.filter((row) => !row.closed));
    expect(new Set(merged.map((row) => `${row.claim_number} ${row.job_type}`)).size).toBe(merged.length);
    expect(allowed(merged, 0)).toBe(allowed(rows, 0));
    expect(allowed(merged, now)).toBeLessThanOrEqual(allowed(rows, now));
    const isInOrder = rows.every((row, at) => row.counted_ts >= (rows[at - 1]?.counted_ts ?? 0));
    if (isInOrder) expect(allowed(merged, now + 10_000)).toBeGreaterThanOrEqual(allowed(rows, now));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('an hour of ten claims a second merges into 360 rows', () => {
  const row = { job_type: 'a', starts: 1, closed: 1, max_per_hour: null, max_per_day: null };
  const rows = Array.from({ length: 36_000 }, (_, claim_number) => ({
    ...row,
    claim_number,
    counted_ts: claim_number * 100,
  }));
  const { replaced, merged } = mergeLedger(rows);
  expect([replaced.length, merged.length]).toEqual([36_000, 360]);
});

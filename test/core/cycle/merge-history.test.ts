import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeHistory } from '../../../core/cycle/claim/merge-history.js';

const histories = fc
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
  const { replaced, merged } = mergeHistory(rows);
  const kept = rows.filter((row) => !replaced.includes(row.claim_number));
  return [...kept, ...merged].sort((a, b) => a.claim_number - b.claim_number);
}

test('merging the history loses no start, leaves open claims alone, and moves none by more than ten seconds', () => {
  const startsOf = (rows, type) => rows.reduce((sum, row) => sum + (row.job_type === type ? row.starts : 0), 0);
  const since = (rows, time) => rows.reduce((sum, row) => sum + (row.counted_ts > time ? row.starts : 0), 0);
  const property = fc.property(histories, fc.integer({ min: -5000, max: 50_000 }), (rows, time) => {
    const merged = compact(compact(rows));
    for (const type of ['a', 'b']) expect(startsOf(merged, type)).toBe(startsOf(rows, type));
    expect(merged.filter((row) => !row.closed)).toEqual(rows.filter((row) => !row.closed));
    expect(new Set(merged.map((row) => `${row.claim_number} ${row.job_type}`)).size).toBe(merged.length);
    expect(since(merged, time)).toBeGreaterThanOrEqual(since(rows, time));
    expect(since(merged, time + 10_000)).toBeLessThanOrEqual(since(rows, time));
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
  const { replaced, merged } = mergeHistory(rows);
  expect([replaced.length, merged.length]).toEqual([36_000, 360]);
});

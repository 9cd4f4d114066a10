import { expect, test } from 'vitest';
import { RangeBuilder } from '../../../core/jobs/ranges.js';
import { spansOfRange } from '../../../db/queries/take-ranges.js';

test('the tasks of a group are all in line, however far apart they are', () => {
  const rare = [1, 3, 65_538, 131_074, 131_075, 200_000];
  const builder = new RangeBuilder();
  for (let seq = 1; seq <= 200_000; seq++) {
    const group_key = rare.includes(seq) ? 'rare' : 'common';
    builder.add({ job_id: 1, seq, type: 'work', stage: 1, priority: 0, deadline_ts: null, bytes: 9, group_key }, 0);
  }
  const ranges = [...builder.finish()].filter(({ group_key }) => group_key === 'rare');
  const spans = ranges.flatMap((range) => spansOfRange({ ...range, id: 0 }));
  expect(spans.map(([, first, last]) => [first, last])).toEqual([
    [1, 1],
    [3, 3],
    [65_538, 65_538],
    [131_074, 131_075],
    [200_000, 200_000],
  ]);
});

import { expect, test } from 'vitest';
import { createTally } from '../../bench/contenders/steps.js';
import { peakInAnySecond } from '../../bench/contenders/workers.js';
import { judge, summarise } from '../../bench/report.js';

const took = (name, ...seconds) =>
  summarise(
    name,
    seconds.map((value) => ({ seconds: value, megabytes: value * 20 })),
  );

test('a ratio is of medians, and memory is the worst round', () => {
  const verdicts = judge(
    [
      { kind: 'speed', of: 'fast', against: 'slow', must: 1, aim: 2 },
      { kind: 'speed', of: 'fast', against: 'slow', must: 3 },
      { kind: 'time', of: 'slow', against: 'fast', must: 2, aim: 1.2 },
      { kind: 'memory', of: 'fast', must: 150 },
      { kind: 'speed', of: 'fast', against: 'absent', must: 1 },
    ],
    [took('fast', 10, 1, 2), took('slow', 3, 5)],
  );
  expect(verdicts.map(({ value, verdict }) => [value, verdict])).toEqual([
    [2, 'aim met'],
    [2, 'MISSED'],
    [2, 'must met'],
    [200, 'MISSED'],
  ]);
});

test('against several, the ratio is to the fastest that ran', () => {
  const target = { kind: 'speed', of: 'own', against: ['absent', 'slow', 'fast'], must: 2 };
  const [verdict] = judge([target], [took('own', 1), took('slow', 4), took('fast', 1.5)]);
  expect(verdict).toMatchObject({ against: 'fast', value: 1.5, verdict: 'MISSED' });
});

test('the peak is of any second, not of whole ones', () => {
  expect(peakInAnySecond([0, 900, 950, 1000, 1100, 1900, 5000])).toBe(4);
});

test.each([
  [[0, 2], 'Task 1 ran 0 times'],
  [[0, 1, 2, 2], 'Task 2 ran 2 times'],
  [[0, 1, 2, 7], 'There should be 3 runs'],
])('a contender that runs tasks %j of three gets no figure', (ran, complaint) => {
  const tally = createTally(3);
  for (const n of ran) tally.record({ n });
  expect(() => tally.expectEachRanOnce()).toThrow(complaint);
});

import { expect, test } from 'vitest';
import { MINUTE } from '../../../core/model/time.js';
import { fillEverySlot, isStuck } from '../../../core/rules/stuck-tasks.js';

test.for([
  [4, null, undefined, false],
  [6, null, undefined, true],
  [90, 10 * MINUTE, undefined, false],
  [101, 10 * MINUTE, undefined, true],
  [60, 5, 3600, false],
  [62, 5, 3600, true],
] as const)(
  'after %d minutes, with %s ms usual and a timeout of %s s, stuck is %s',
  ([minutes, usual, timeout, stuck]) => {
    expect(isStuck(minutes * MINUTE, usual, timeout)).toBe(stuck);
  },
);

test('stuck tasks block a type only if no process has or will have a free slot', () => {
  const stuck = [{ worker: 'a' }, { worker: 'a' }];
  const blocks = (changes) => fillEverySlot(stuck, { maxRunning: null, perProcess: 2, processes: ['a'], ...changes });
  expect(blocks({})).toBe(true);
  expect(blocks({ perProcess: 3 })).toBe(false);
  expect(blocks({ processes: ['a', 'b'] })).toBe(false);
  expect(blocks({ processes: undefined })).toBe(false);
  expect(blocks({ processes: undefined, maxRunning: 2 })).toBe(true);
});

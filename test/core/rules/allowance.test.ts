import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ledger } from '../../../core/rules/limits/ledger.js';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

function ledgerOf(length, ...steps) {
  const ledger = new Ledger(null, 1, 0);
  for (const [at, amount, max] of steps) ledger.window(length).add({ from: at, at, amount, max });
  return ledger;
}

test('a start counts until it is exactly 60 minutes old', () => {
  const window = ledgerOf(HOUR, [0, 7, 10]).window(HOUR);
  expect([HOUR - 1, HOUR].map((now) => window.allowance(10, now))).toEqual([3, 10]);
});

// prettier-ignore
test.each([
  ['a drop from 1,000 to 5 allows 5 at once', [[0, 300, 1000]], 5, 5],
  ['but no more than the 1,000', [[0, 998, 1000]], 5, 2],
  ['and the 5 only once', [[0, 300, 1000], [1, 5, 5]], 5, 0],
  ['also when the 5 were counted first', [[1, 5, 5], [0, 300, 1000]], 5, 0],
  ['a rise counts what has been spent', [[0, 5, 5]], 1000, 995],
  ['starts under no limit cost a later limit nothing', [[0, 9000, Infinity]], 5, 5],
  ['a claim that was handed back raises no limit', [[0, 4, 5], [1, 0, 1000]], 5, 1],
  ['a limit of 0 allows nothing', [[0, 1, 1000]], 0, 0],
])('%s', (_, steps, limit, allowed) => {
  const stored = ledgerOf(HOUR, ...steps).toStored();
  expect(new Ledger(stored, 1, MINUTE).window(HOUR).allowance(limit, MINUTE)).toBe(allowed);
});

test('after an edit all of the window counts', () => {
  const stored = ledgerOf(HOUR, [0, 300, 1000]).toStored();
  expect(new Ledger(stored, 2, MINUTE).window(HOUR).allowance(305, MINUTE)).toBe(5);
});

test('a window that replaces another begins with its starts', () => {
  const ledger = ledgerOf(30 * DAY, [0, 70, 100]);
  ledger.track([31 * DAY]);
  expect([...ledger.windows.keys()]).toEqual([31 * DAY]);
  expect(ledger.window(31 * DAY).allowance(100, 20 * DAY)).toBe(30);
});

/** The rule as it is promised, for the windows that end with the last starts. */
function keepsTheRule(starts, length) {
  let [sum, highest] = [0, 0];
  return starts.toReversed().every(({ at, amount, max }) => {
    [sum, highest] = [sum + amount, Math.max(highest, max)];
    return starts.at(-1).at - at >= length || sum <= highest;
  });
}

const claims = (most, steps) =>
  fc.array(
    fc.record({
      gap: fc.integer({ min: 0, max: 6 }).map((gap) => gap / steps),
      max: fc.constantFrom(0, 3, 10, 10, 50, 900, 900, Infinity),
      wanted: fc.integer({ min: 1, max: 30 }),
    }),
    { maxLength: most, size: 'max' },
  );
const lengths = fc.constantFrom(SECOND, 15 * MINUTE, HOUR, 31 * DAY);

/** Takes what each claim may, through storage, and calls `check` before it does. */
function play(length, steps, check) {
  let [stored, at] = [null, 0];
  const starts = [];
  for (const { gap, max, wanted } of steps) {
    at += Math.round(gap * length);
    const ledger = new Ledger(stored, 1, at);
    const window = ledger.window(length);
    const allowed = window.allowance(max, at);
    check({ window, max, at, allowed, keepsIt: (amount) => keepsTheRule([...starts, { at, amount, max }], length) });
    if (allowed === 0) continue;
    starts.push({ at, amount: Math.min(wanted, allowed), max });
    window.add({ from: at, ...starts.at(-1) });
    stored = ledger.toStored();
  }
}

test('the allowance is the most that keeps the rule, and it opens when it says', () => {
  const property = fc.property(lengths, claims(25, 12), (length, steps) =>
    play(length, steps, ({ window, max, at, allowed, keepsIt }) => {
      if (allowed < Infinity) expect(keepsIt(allowed + 1)).toBe(false);
      if (allowed > 0) expect(keepsIt(allowed)).toBe(true);
      if (allowed >= max) return;
      const opens = window.opensAt(max, allowed + 1, at);
      expect([window.allowance(max, opens - 1), window.allowance(max, opens) > allowed]).toEqual([allowed, true]);
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('counting in coarse steps never adds a start', () => {
  const inRuns = claims(500, 1500).map((steps) =>
    steps.map((step, at) => ({ ...step, max: steps[at - (at % 60)].max })),
  );
  const property = fc.property(lengths, inRuns, (length, steps) =>
    play(length, steps, ({ allowed, keepsIt }) => expect(allowed === 0 || keepsIt(allowed)).toBe(true)),
  );
  fc.assert(property, { seed: 1, numRuns: 12 });
});

test('a full 30 days take a few kilobytes, and delay a start by at most a 200th of them', () => {
  const length = 30 * DAY;
  const ledger = ledgerOf(length, ...Array.from({ length: 30 * 1440 }, (_, minute) => [minute * MINUTE, 10, 1e6]));
  expect(ledger.toStored().length).toBeLessThan(10_000);
  const now = 1.5 * length;
  const exact = 15 * 1440 * 10;
  expect(ledger.window(length).used(now)).toBeGreaterThanOrEqual(exact - 10);
  expect(ledger.window(length).used(now + length / 200)).toBeLessThan(exact);
});

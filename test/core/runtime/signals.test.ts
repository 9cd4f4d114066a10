import { afterEach, expect, test, vi } from 'vitest';
import { BUILT_IN_SIGNALS, readSignals } from '../../../core/runtime/signals.js';

afterEach(() => vi.useRealTimers());

async function read(signals, names = Object.keys(signals)) {
  const warnings = [];
  const logger = { warn: (_, message) => warnings.push(message) };
  return { values: Object.fromEntries(await readSignals({ signals, logger }, names)), warnings };
}

test('load and free memory are built in', async () => {
  const { values } = await read(BUILT_IN_SIGNALS);
  expect(values.load).toBeGreaterThanOrEqual(0);
  expect(values.freeMemoryMb).toBeGreaterThan(0);
});

test('only the signals that are asked for are read, and 0 is a value', async () => {
  const unused = vi.fn();
  expect(await read({ users: async () => 0, unused }, ['users'])).toEqual({ values: { users: 0 }, warnings: [] });
  expect(unused).not.toHaveBeenCalled();
});

test.each([
  ['throws', () => JSON.parse('{'), 'JSON'],
  ['rejects', () => Promise.reject(new Error('the cache is down')), 'the cache is down'],
  ['gives text', () => '7', 'it did not give a number'],
  ['gives NaN', () => NaN, 'it did not give a number'],
  ['is missing', undefined, 'this process has no such signal'],
])('a signal that %s has no value, says why, and spoils no other', async (_, users, cause) => {
  const { values, warnings } = await read({ users, other: () => 1 });
  expect(values).toStrictEqual({ users: undefined, other: 1 });
  expect(warnings).toEqual([expect.stringMatching(`^Entries that need "users" do not match: .*${cause}`)]);
});

test('a name that every object has is no signal', async () => {
  expect((await read({}, ['valueOf'])).warnings).toEqual([expect.stringContaining('no such signal')]);
});

test('signals that hang are given up together after two seconds, and leave no timer', async () => {
  vi.useFakeTimers();
  const hang = () => new Promise(() => {});
  const reading = read({ a: hang, b: hang, quick: () => 1 });
  await vi.advanceTimersByTimeAsync(1999);
  expect(vi.getTimerCount()).toBe(2);
  await vi.advanceTimersByTimeAsync(1);
  const { values, warnings } = await reading;
  expect(values).toStrictEqual({ a: undefined, b: undefined, quick: 1 });
  expect(warnings).toEqual(Array(2).fill(expect.stringContaining('no answer within 2000 ms')));
  expect(vi.getTimerCount()).toBe(0);
});

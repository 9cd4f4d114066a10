import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { MAX_STACK } from '../../../core/model/size-limits.js';
import { describeError, rootCauseOf, stackOf } from '../../../core/model/thrown.js';

const headings = (error) =>
  stackOf(error)!
    .split('\n')
    .filter((line) => !/^\s+at /.test(line));

test('causes follow the stack, with their codes and the errors that they gather', () => {
  const refused = (address) => Object.assign(new Error(`connect ${address}`), { code: 'ECONNREFUSED' });
  const error = new TypeError('fetch failed', { cause: new AggregateError([refused('::1'), refused('127.0.0.1')]) });
  expect(headings(error)).toEqual([
    'TypeError: fetch failed',
    'Caused by: AggregateError',
    'Caused by: Error [ECONNREFUSED]: connect ::1',
    'Caused by: Error [ECONNREFUSED]: connect 127.0.0.1',
  ]);
  expect(stackOf(error)).toContain('thrown.test.ts');
});

test('a long chain is bounded and keeps both its ends, and a circle ends', () => {
  let error = new Error('the root');
  for (let link = 1; link <= 200; link++) error = new Error(`link ${link} ${'x'.repeat(20_000)}`, { cause: error });
  expect(stackOf(error)!.length).toBeLessThanOrEqual(MAX_STACK);
  expect(stackOf(error)).toMatch(/^Error: link 200 x+…\n +at .*and 193 more/s);
  expect(rootCauseOf(stackOf(error)!)).toBe('Error: the root');

  const first = new Error('first');
  first.cause = new Error('second', { cause: first });
  expect(headings(first)).toEqual(['Error: first', 'Caused by: Error: second']);
});

test("the fields of an error or a cause, and a URL's password, are not kept", () => {
  const request = { headers: { authorization: 'hunter2' } };
  const cause = Object.assign(new Error('no answer from mysql://app:hunter2@db/shop', { cause: request }), { request });
  expect(headings(new Error('sync failed', { cause }))).toEqual([
    'Error: sync failed',
    'Caused by: Error: no answer from mysql://app:***@db/shop',
    'Caused by: an object that is not an Error',
  ]);
});

test('an error of another realm is an error', () => {
  const error = runInNewContext('new RangeError("too far")');
  expect([describeError(error), ...headings(error)]).toEqual(['too far', 'RangeError: too far']);
});

test('whatever is thrown can be described', () => {
  const fail = () => {
    throw new Error('no');
  };
  const circle = {};
  circle.self = circle;
  const odd = [{ toJSON() {} }, { toJSON: fail }, circle, Object.defineProperty(new Error(), 'message', { get: fail })];
  for (const thrown of odd)
    expect([describeError(thrown), stackOf(thrown)]).toEqual([expect.stringContaining('cannot be shown'), undefined]);
  expect([undefined, null, 'text', Symbol('s'), { ids: new Set([1n]) }].map(describeError)).toEqual([
    'undefined',
    'null',
    'text',
    'Symbol(s)',
    '{"ids":["1"]}',
  ]);
});

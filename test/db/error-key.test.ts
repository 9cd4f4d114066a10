import { expect, test } from 'vitest';
import { errorKey } from '../../db/error-key.js';

const keyOf = (message: string): string => errorKey('work', 'failed', message);

test.for([
  ['550 5.1.1 <ana@example.edu>: no such user', '550 5.1.1 <ben.ng@example.org>: no such user'],
  ['No student "Ana".', 'No student "Ben Ng".'],
  ['Invoice 404 is missing', 'Invoice 7 is missing'],
  ["ENOENT: open '/tmp/a.png'", "ENOENT: open '/srv/photos/b.png'"],
  ['GET https://shop.example/a?x=y answered 503', 'GET https://shop.example/b answered 503'],
  ['Order 3f2a-91bc timed out after 30.5 s', 'Order 77e1-aa04 timed out after 31 s'],
])('one error: %s', ([a, b]) => expect(keyOf(a)).toBe(keyOf(b)));

test.for([
  ['HTTP 404', 'HTTP 503'],
  ['The shop answered 429', 'The shop answered 500'],
  ['Refused (5.1.1)', 'Refused (5.2.2)'],
  ["It can't be read, and won't be", "It can't be written, and won't be"],
])('two errors: %s', ([a, b]) => expect(keyOf(a)).not.toBe(keyOf(b)));

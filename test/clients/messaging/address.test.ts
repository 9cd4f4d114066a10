import { expect, test } from 'vitest';
import { splitAddresses } from '../../../clients/messaging/address-list.js';
import { addressKey, parseAddress, parseCell } from '../../../clients/messaging/address.js';
import { SeenAddresses } from '../../../clients/messaging/mailing/seen-addresses.js';

test.each([
  [' ana@example.edu\u00a0', { address: 'ana@example.edu' }],
  ['mailto:ana@example.edu', { address: 'ana@example.edu' }],
  ['\u200eana@example.edu', { address: 'ana@example.edu' }],
  ["o'neil+bio@mail.example.edu", { address: "o'neil+bio@mail.example.edu" }],
  ['zoë@bücher.example', { address: 'zoë@bücher.example' }],
  ['root@localhost', { address: 'root@localhost' }],
  ['<ana@example.edu>', { address: 'ana@example.edu' }],
  ['Li, Bo <bo@example.edu>', { address: 'bo@example.edu', name: 'Li, Bo' }],
  ['"Bo \\"B\\" Li" <bo@example.edu>', { address: 'bo@example.edu', name: 'Bo "B" Li' }],
  [
    { address: 'bo@example.edu', name: 'Bo\r\nBcc: x' },
    { address: 'bo@example.edu', name: 'Bo Bcc: x' },
  ],
])('reads %j', (input, address) => {
  expect(parseAddress(input)).toEqual(address);
});

test.each([
  '',
  'ana',
  'ana@',
  '@example.edu',
  'ana@example',
  'ana@@example.edu',
  'ana@example..edu',
  'ana@example.edu.',
  'ana@example,edu',
  'ana@example.edu/path',
  'ana.@example.edu',
  'ana li@example.edu',
  'ana@example.edu, bo@example.edu',
  'ana@example.edu Bo <bo@example.edu>',
  'ana@example.edu\r\nBcc: bo@example.edu',
  `${'a'.repeat(250)}@example.edu`,
])('refuses %j', (input) => {
  expect(parseAddress(input)).toBeUndefined();
});

test('a list is split at commas and semicolons outside quotes', () => {
  const items = splitAddresses('ana@example.edu; "Li, Bo" <bo@example.edu>, cy@example.edu, ');
  expect(items.map((item) => parseAddress(item).address)).toEqual([
    'ana@example.edu',
    'bo@example.edu',
    'cy@example.edu',
  ]);
});

const [A, B] = ['a@example.edu', 'b@example.edu'];
const read = (cell) => parseCell(cell).map((item) => (typeof item === 'string' ? { bad: item } : item.address));

// prettier-ignore
test.each([
  `${A};`, `${A},`, `${A}.`, `; ${A} ;`, `'${A}'`, `'${A}';`, `'${A}`, `"${A}"`, `“${A}”`, `(${A})`, `[${A}].`, `<${A}>,`,
  `mailto:${A}?subject=Hi`, `MAILTO:${A}?subject=Hi, there&cc=${B}`, 'mailto:a%40example.edu', `SMTP:${A}`, `${A}。`,
  `Ana <mailto:${A}?subject=Hi>`, `${A} <${A}>`, `'${A}' <${A}>`, `${A}<mailto:${A}>`, `Li, Ana <${A}>;`,
])('the cell %j is one address', (cell) => {
  expect(read(cell)).toEqual([A]);
});

// prettier-ignore
test.each([
  ...[',', '; ', ' ', '\n', '/', ' / ', '|', ' and ', ' & ', ' ::: ', '，', '؛ '].map((between) => A + between + B),
  `'${A}'; '${B}'`, `mailto:${A},${B}?subject=Hi`, `mailto:${A}?subject=Hi; ${B}`, `Ana <${A}> Bo <${B}>`,
  `"Li, Ana" <${A}>, "Ng; Ben" <${B}>`, `Li, Ana <${A}>; Ng, Ben <${B}>`, `${A}, Ng, Ben <${B}>`,
])('the cell %j is two addresses', (cell) => {
  expect(read(cell)).toEqual([A, B]);
});

test.each(['ana,li@example.edu', 'ana li@example.edu', 'a@example.co,uk', `${A} (old)`, `not ${A} but ${B}`, ';'])(
  'nobody is guessed from the cell %j',
  (cell) => {
    expect(read(cell)).toEqual([{ bad: cell }]);
  },
);

test('a bad address beside a good one is reported alone', () => {
  expect(read(`${A}; b@example`)).toEqual([A, { bad: 'b@example' }]);
});

test('every spelling of an international address is one recipient', () => {
  const keys = (...spellings) => new Set(spellings.map((address) => addressKey({ address }))).size;
  expect(keys('a@bücher.example', 'A@XN--BCHER-KVA.example', 'a@BU\u0308CHER.example')).toBe(1);
  expect(keys('zoë@bücher.example', 'Zoe\u0308@xn--bcher-kva.example')).toBe(1);
  expect(keys('a@bücher.example', 'a@bucher.example')).toBe(2);
});

test('among many addresses, exactly the repeated ones are found, with their first line', () => {
  const seen = new SeenAddresses();
  const lines = Array.from({ length: 50_000 }, (_, index) => index + 1 + Math.floor(index / 7) * 3);
  expect(lines.filter((line) => seen.firstLine(`${line}@example.edu`, line) !== undefined)).toEqual([]);
  expect(lines.filter((line) => seen.firstLine(`${line}@example.edu`, 0) !== line)).toEqual([]);
});

import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { makeWorkbook, makeZip, workbookParts } from './make-workbook.js';
import { collect, inPieces, open, refusal, rowsOf, valuesOf } from './reading.js';

const HEADER = ['student', 'section', 'name'];
const ROWS = [HEADER, ['0042', 'BIO-1']];
const SHEET = 'xl/worksheets/sheet1.xml';
const read = async (cell, options = {}) =>
  (await valuesOf(makeWorkbook({ One: [HEADER, [1, 'A', cell]] }, options)))[0].name;

test('rows keep their numbers, past titles, gaps and line breaks', async () => {
  const rows = [
    ['Autumn'],
    [],
    [null, ...HEADER],
    [null, ' 0042 ', 'BIO-1', 'Zoë\nLee'],
    [],
    [null, 43, 'BIO-2', null, 'late'],
  ];
  expect(await rowsOf(makeWorkbook({ One: rows }))).toEqual([
    {
      line: 4,
      values: { student: '0042', section: 'BIO-1', name: 'Zoë\nLee' },
      cells: ['', '0042', 'BIO-1', 'Zoë\nLee'],
    },
    { line: 6, values: { student: '43', section: 'BIO-2' }, cells: ['', '43', 'BIO-2', '', 'late'] },
  ]);
});

test.each([
  [{ number: 42, format: '000000' }, '000042'],
  [{ number: 1234567, format: '0000' }, '1234567'],
  [{ number: 12345, format: '000\\-0000' }, '001-2345'],
  [{ number: 42, format: '"S"0000;@' }, 'S0042'],
  [{ number: 1234567, format: '#,##0' }, '1234567'],
  [{ number: '1.23456789012E+11', format: 11 }, '123456789012'],
  [{ number: 12.5, format: '#,##0.00 "dollars"' }, '12.50'],
  [{ number: 0.256, format: 10 }, '25.60%'],
  [{ number: 1000 / 3, format: '"$"#,##0.00' }, '333.33'],
  [{ number: 1000 / 3, format: '_-* #,##0.00\\ [$€-407]_-;\\-* #,##0.00' }, '333.33'],
  [{ number: 1000 / 3, format: 44 }, '333.33'],
  [{ number: 2000 / 3, format: 5 }, '667'],
  [{ number: -2.5, format: '0' }, '-3'],
  [{ number: 2.5, format: '0' }, '3'],
  [{ number: 1.005, format: 2 }, '1.01'],
  [{ number: -0.001, format: 2 }, '0.00'],
  [{ number: 1 / 3, format: '0.0#' }, '0.33'],
  [{ number: 2, format: '0.##' }, '2'],
  [{ number: 0.285, format: '0\\ %' }, '29%'],
  [{ number: 1234567, format: '0.0,,"M"' }, '1234567'],
  [{ type: 'inlineStr', xml: '<is><r><t>Ana</t><rPh><r><t>AH</t></r></rPh></r></is>' }, 'Ana'],
  [0.1 + 0.2, '0.3'],
  [{ number: 45292, format: 14 }, '2024-01-01'],
  [{ number: 45292.75, format: '[$-409]d/m/yy h:mm' }, '2024-01-01 18:00:00'],
  [{ number: 0.5, format: 20 }, '12:00:00'],
  [{ number: 1.5, format: 46 }, '36:00:00'],
  [{ type: 'd', xml: '<v>2024-01-01T00:00:00Z</v>' }, '2024-01-01'],
  [{ type: 'b', xml: '<v>1</v>' }, 'TRUE'],
  [{ type: 'str', xml: '<f>A1&amp;B1</f><v>sum</v>' }, 'sum'],
  [{ type: 'inlineStr', xml: '<is><r><t>An</t></r><r><t>a</t></r><rPh><t>AH</t></rPh></is>' }, 'Ana'],
  ['C:\\new\ttab', 'C:\\new\ttab'],
  ['a_x000D_\nb', 'a\nb'],
])('%j reads as %j', async (cell, text) => {
  expect(await read(cell)).toBe(text);
});

test('dates follow the calendar of the workbook', async () => {
  expect(await read({ number: 43830, format: 14 }, { date1904: true })).toBe('2024-01-01');
});

test('an id with more digits than Excel keeps is reported', async () => {
  const rows = [HEADER, [1234567890123450000, 'A']];
  expect(await valuesOf(makeWorkbook({ One: rows }))).toEqual([expect.stringMatching(/scientific notation/)]);
});

test('namespace prefixes and cells without references are read', async () => {
  const parts = workbookParts({ One: ROWS });
  parts[SHEET] = parts[SHEET].replace(/ r="\w+"/g, '').replace(/<(\/?)/g, '<$1x:');
  expect(await rowsOf(makeZip(parts))).toMatchObject([{ line: 2, values: { student: '0042', section: 'BIO-1' } }]);
});

test('a stream with more text than is kept in memory is read in full', async () => {
  const names = Array.from({ length: 3000 }, (_, at) =>
    createHash('shake256', { outputLength: 900 }).update(`${at}`).digest('hex'),
  );
  const again = [...names, ...names.toReversed()];
  const workbook = makeWorkbook({ One: [HEADER, ...again.map((name) => [1, 'A', name])] });
  expect((await valuesOf(inPieces(workbook, 50_000))).map(({ name }) => name)).toEqual(again);
});

test('a guide to pronunciation is left out of a shared text, however deep it is', async () => {
  const parts = workbookParts({ One: ROWS });
  const run = '<r><t>BIO</t></r><rPh><r><t>bye-oh</t></r></rPh><r><t>-1</t><rPh><t>one</t></rPh></r>';
  parts['xl/sharedStrings.xml'] = parts['xl/sharedStrings.xml'].replace('<t>BIO-1</t>', run);
  expect(await valuesOf(makeZip(parts))).toEqual([{ student: '0042', section: 'BIO-1' }]);
});

describe('a merged cell', () => {
  const merged = async (rows, ...merges) =>
    (await rowsOf(makeWorkbook({ One: rows }, { merges }))).map(({ cells }) => cells.join());

  test('belongs to each of its rows, and to no other', async () => {
    const rows = [HEADER, [1, 'A'], [2], [3, 'left over'], [4], [5, 'B', 'Bo'], [null, 'C']];
    expect(await merged(rows, 'C6:C7', 'B2:B4', 'A6:A7')).toEqual(['1,A,', '2,A,', '3,A,', '4,,', '5,B,Bo', '5,C,Bo']);
  });

  test('makes no second row of a tall one, and no values of a title', async () => {
    const rows = [['Autumn'], [], HEADER, [1, 'A'], [], ['Evening'], [2, 'B']];
    expect(await merged(rows, 'A1:C2', 'A4:A5', 'B4:B5', 'A6:C6')).toEqual(['1,A,', 'Evening,,', '2,B,']);
  });

  test.each([
    [
      ['student', 'section', 'Fees'],
      ['student', 'section', 'first', 'last'],
    ],
    [HEADER, HEADER],
  ])('in a header of two rows is no value: %j', async (upper, headers) => {
    const workbook = makeWorkbook(
      { One: [upper, [null, null, 'first', 'last'], [1, 'A']] },
      { merges: ['A1:A2', 'B1:B2', 'C1:D1'] },
    );
    const file = await open(workbook);
    expect(file.layout.headers).toEqual(headers);
    expect((await collect(file.rows())).map(({ line }) => line)).toEqual([3]);
  });

  test('is found wherever the list of them is cut into chunks', async () => {
    const rows = Array.from({ length: 4000 }, (_, at) => [at, at % 2 ? null : `S${at}`]);
    const merges = Array.from({ length: 2000 }, (_, at) => `B${2 * at + 2}:B${2 * at + 3}`);
    expect(await merged([HEADER, ...rows], ...merges)).toEqual(rows.map((_, at) => `${at},S${at - (at % 2)},`));
  });
});

describe('the sheet', () => {
  test('is the visible one with the columns and some rows', async () => {
    const sheets = { Notes: [['Read me']], Template: [HEADER], Old: ROWS, Autumn: ROWS, Blank: [] };
    const file = await open(makeWorkbook(sheets, { hidden: ['Old'] }));
    await file.close();
    expect(file.layout.sheet).toBe('Autumn');
  });

  test('must be named when several fit', async () => {
    const workbook = makeWorkbook({ Autumn: ROWS, Spring: [HEADER, [7, 'B']] });
    await expect(open(workbook)).rejects.toMatchObject(refusal(/sheets "Autumn", "Spring"/));
    await expect(open(workbook, { sheet: 'Summer' })).rejects.toMatchObject(refusal(/no sheet "Summer"/));
    expect(await valuesOf(workbook, { sheet: 'spring' })).toEqual([{ student: '7', section: 'B' }]);
  });
});

describe('a workbook is refused when it', () => {
  const parts = workbookParts({ One: ROWS });
  test.each([
    ['is empty', makeWorkbook({ One: [], Two: [] }), refusal(/empty/)],
    ['is cut short', makeZip(parts).subarray(0, 500), refusal(/damaged or incomplete/)],
    ['fails its checksum', makeZip(parts, { [SHEET]: { checksum: 1 } }), refusal(/checksum/)],
    ['unpacks to too much', makeZip(parts, { [SHEET]: { size: 2 ** 30 } }), refusal(/limit of 512 MB/, 'TOO_LARGE')],
    ['unpacks to more than it says', makeZip(parts, { [SHEET]: { size: 10 } }), refusal(/damaged/)],
    ['has a huge cell', makeWorkbook({ One: [['x'.repeat(2 ** 21)]] }), refusal(/longer than any cell/, 'TOO_LARGE')],
    ['has broken XML', makeZip({ ...parts, [SHEET]: parts[SHEET].slice(0, -20) }), refusal(/damaged/)],
  ])('%s', async (_, workbook, expected) => {
    await expect(rowsOf(workbook)).rejects.toMatchObject(expected);
  });
});

import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { inPieces, RECIPIENTS, rowsOf, valuesOf } from './reading.js';

const TEXT = 'student,section,name\n0042,BIO-1,Zoë O’Neil\n0043,BIO-2,Ana\n';
const VALUES = [
  { student: '0042', section: 'BIO-1', name: 'Zoë O’Neil' },
  { student: '0043', section: 'BIO-2', name: 'Ana' },
];
const linesOf = async (content, options = {}) => (await rowsOf(content, options)).map(({ line }) => line);

test.each(
  Object.entries({
    'UTF-8': TEXT,
    'UTF-8 with a BOM': `\ufeff${TEXT}`,
    'UTF-8 with two BOMs': `\ufeff\ufeff${TEXT.replace('student', '"student"')}`,
    'UTF-16LE': iconv.encode(TEXT, 'utf-16le', { addBOM: true }),
    'UTF-16BE': iconv.encode(TEXT, 'utf-16be', { addBOM: true }),
    'UTF-16LE without a BOM': iconv.encode(TEXT, 'utf-16le'),
    'UTF-16BE without a BOM': iconv.encode(TEXT, 'utf-16be'),
    'Windows-1252': iconv.encode(TEXT, 'windows-1252'),
    'decomposed accents': TEXT.normalize('NFD'),
    semicolons: TEXT.replaceAll(',', ';'),
    tabs: TEXT.replaceAll(',', '\t'),
    pipes: TEXT.replaceAll(',', '|'),
    'a sep= line': `sep=~\r\n${TEXT.replaceAll(',', '~')}`,
    CRLF: TEXT.replaceAll('\n', '\r\n'),
    CR: TEXT.replaceAll('\n', '\r'),
    'no last line end': TEXT.trim(),
    'a Ctrl-Z at the end': `${TEXT}\x1a`,
    'quotes with spaces around them': TEXT.replace(/[^,\n]+/g, ' "$&" '),
    'stray and invisible spaces': TEXT.replaceAll(',', '\xa0 , \u200b'),
    'title rows': `Biology; autumn; final\nSection:,BIO-1\n\n${TEXT}`,
    'blank rows': TEXT.replaceAll('\n', '\n\n,,\n  \n'),
    'a delimiter at the end of each row': TEXT.replace(/(Neil|Ana)\n/g, '$1,\n'),
    'an empty first column': TEXT.replace(/^(?=.)/gm, ','),
    'other spellings': TEXT.replace('student,section,name', 'STUDENT-ID:,Section Id,Nàme*'),
    'a repeated header': TEXT.replace('0043', '\ufeffstudent,section,name\n0043'),
    'ids protected from Excel': TEXT.replace('0042', '="0042"').replace('0043', "'0043"),
  }),
)('%s gives the same rows', async (_, content) => {
  expect(await valuesOf(content)).toEqual(VALUES);
  expect(await valuesOf(inPieces(Buffer.from(content), 3))).toEqual(VALUES);
});

test('a row has the line it begins on, and all its cells', async () => {
  const text = 'sep=;\r\nTitle\r\nnote;section;student\r\n"a\r\n\r\n""b"";c";BIO-1;1\r\n\r\n;BIO-2;2';
  expect(await rowsOf(text)).toEqual([
    { line: 4, values: { student: '1', section: 'BIO-1' }, cells: ['a\n\n"b";c', 'BIO-1', '1'] },
    { line: 8, values: { student: '2', section: 'BIO-2' }, cells: ['', 'BIO-2', '2'] },
  ]);
});

test('well-formed files are split as csv-parse splits them', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a é上,;\t"\n|'), maxLength: 6 });
  const table = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom(',', ';', '\t'),
      fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
      async (rows, delimiter, encoding) => {
        const text = stringify([['name', 'student', 'section'], ...rows.map(([a, b]) => [a, '1', b])], { delimiter });
        const expected = parse(text, { delimiter, from: 2 }).map((cells) => cells.map((value) => value.trim()));
        expect((await rowsOf(iconv.encode(text, encoding))).map(({ cells }) => cells)).toEqual(expected);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

describe('encodings', () => {
  test('the first Windows-1252 letter may come long after the head', async () => {
    const text = `student,section,name\n${'1,BIO-1,Ana\n'.repeat(30_000)}2,BIO-1,Zoë\n`;
    expect((await valuesOf(iconv.encode(text, 'windows-1252'))).at(-1).name).toBe('Zoë');
  });

  test('a bad byte among UTF-8 letters fails its row only', async () => {
    const bytes = Buffer.concat([Buffer.from('student,section,name\n1,A,Zoë'), Buffer.from('\xff\n2,A,Ana', 'latin1')]);
    expect(await valuesOf(bytes)).toEqual([
      expect.stringMatching(/damaged/),
      { student: '2', section: 'A', name: 'Ana' },
    ]);
  });

  test.each([
    ['windows-1251', ['Иван', 'Ольга', 'Ян']],
    ['windows-1256', ['علي']],
    ['shift_jis', ['スズキ']],
    ['cp949', ['김민준']],
    ['gbk', ['王小明']],
  ])('%s is not mistaken for Windows-1252', async (encoding, names) => {
    const text = `student,section,name\n${names.map((name) => `1,A,${name}\n`).join('')}`;
    expect(await valuesOf(iconv.encode(text, encoding))).toEqual(names.map(() => expect.stringMatching(/CSV UTF-8/)));
  });

  test('Western names are not mistaken for another code page', async () => {
    const names = [
      'Conceição',
      'Þórður',
      'Määttä',
      '“Créée…”',
      '————',
      'O’Brien',
      'Ana’s',
      'Ala’a',
      'd’une',
      'Hawai‘i',
      '‘Bo’',
    ];
    names.push('Žižek', 'Miloš', 'ŠIMEK', 'CAMÕES', 'Lebœuf', 'Mon–Fri', 'yes—no', '£50', '20 cm³', '¿Qué?', 'Acme™');
    const text = `student,section,name\n${names.map((name) => `1,A,${name}\n`).join('')}`;
    expect((await valuesOf(iconv.encode(text, 'windows-1252'))).map(({ name }) => name)).toEqual(names);
  });

  test.each([
    [
      'macintosh',
      'José Müller Tomás García Muñoz López Ramón Zoë Björn Søren François Émile Álvaro Raúl Jäger O’Brien João',
    ],
    ['cp850', 'José Müller François Jörg Muñoz María'],
    ['windows-1250', 'Michał Łukasz Wałęsa Dąbrowski'],
  ])('a name in %s is reported, and read once the encoding is named', async (encoding, names) => {
    for (const name of names.split(' ')) {
      const bytes = iconv.encode(`student,section,name\n1,A,${name}\n`, encoding);
      expect(await valuesOf(bytes), name).toEqual([expect.stringContaining('--encoding')]);
      expect(await valuesOf(bytes, { encoding })).toMatchObject([{ name }]);
    }
  });

  test('one sure sign of Mac Roman casts doubt on the lines that could be either', async () => {
    const bytes = iconv.encode('student,section,name\n1,A,Luís\n2,A,Ana\n3,A,José', 'macintosh');
    const doubt = expect.stringContaining('--encoding macintosh');
    expect(await valuesOf(bytes)).toMatchObject([doubt, { name: 'Ana' }, doubt]);
  });

  test('another code page is reported, and read once it is named', async () => {
    const bytes = iconv.encode('student,section,name\n1,A,محمد', 'windows-1256');
    expect(await valuesOf(bytes)).toEqual([expect.stringMatching(/Save the file as CSV UTF-8/)]);
    expect(await valuesOf(bytes, { encoding: 'windows-1256' })).toMatchObject([{ name: 'محمد' }]);
    await expect(valuesOf(bytes, { encoding: 'klingon' })).rejects.toThrow('"klingon" is not supported');
  });
});

describe('a bad line fails alone', () => {
  test.each([
    ['1.23E+11,A', /student "1.23E\+11" was turned into scientific notation by Excel/],
    ['"1,23457E+11",A', /scientific notation/],
    ['1,#N/A', /section "#N\/A" is the error of an Excel formula/],
    ['1', /has no section/],
    ['1,A,Doe, Jane', /has 4 values, and the file has 3 columns/],
    ['1,A,"Jane', /never closed/],
  ])('%s', async (line, problem) => {
    const rows = await rowsOf(`student,section,name\n${line}\n2,B\n3,C,"Doe, Jo"\n`);
    expect(rows.map((row) => [row.line, row.problem])).toEqual([
      [2, expect.stringMatching(problem)],
      [3, undefined],
      [4, undefined],
    ]);
  });

  test.each([1, 2000])('a quote that the %i lines after it never close', async (count) => {
    const rows = await rowsOf(`student,section\n"1,A\n${'2,B\n'.repeat(count)}`);
    expect(rows[0]).toMatchObject({ cells: ['"1', 'A'], problem: expect.stringMatching(/never closed/) });
    expect(rows.filter(({ problem }) => !problem)).toHaveLength(count);
  });

  test('quotes inside a value, and an E in an id, are not faults', async () => {
    expect(await valuesOf('student,section,name\n12E3,A,"Bud" Lee\n2,A,5\'11"')).toMatchObject([
      { student: '12E3', name: '"Bud" Lee' },
      { name: '5\'11"' },
    ]);
  });
});

describe('a list of addresses', () => {
  test.each([
    ['email\nana@example.edu\nbo@example.edu', [2, 3]],
    ['ana@example.edu\n\nbo@example.edu', [1, 3]],
    ['Ana;ana@example.edu\nBo;bo@example.edu', [1, 2]],
    ['Email\nName,E-mail\nAna,ana@example.edu\nBo,bo@example.edu', [3, 4]],
    ['email,contact by\nana@example.edu,email\nbo@example.edu,post', [2, 3]],
  ])('%j', async (text, lines) => {
    expect(await valuesOf(text, RECIPIENTS)).toEqual([{ email: 'ana@example.edu' }, { email: 'bo@example.edu' }]);
    expect(await linesOf(text, RECIPIENTS)).toEqual(lines);
  });

  test('is refused with several addresses on a line', async () => {
    await expect(rowsOf('ana@example.edu; bo@example.edu', RECIPIENTS)).rejects.toThrow('2 values could be the email');
  });

  test('loses no address that stands above a header', async () => {
    await expect(rowsOf('ana@example.edu\nemail\nbo.li@example.com', RECIPIENTS)).rejects.toThrow(
      'header is on line 2',
    );
  });

  test('needs a header unless the caller allows none', async () => {
    await expect(rowsOf('ana@example.edu', { ...RECIPIENTS, headerless: undefined })).rejects.toThrow(
      'no column for email',
    );
  });
});

test('UTF-16 without a BOM is read even if little of it is Latin', async () => {
  const name = 'ж'.repeat(400);
  const bytes = iconv.encode(`student,section,name\n${`0042,BIO-1,${name}\n`.repeat(20)}`, 'utf-16le');
  expect(await valuesOf(bytes)).toEqual(Array(20).fill({ student: '0042', section: 'BIO-1', name }));
});

import { crc32, deflateRawSync } from 'node:zlib';

function fields(...values) {
  return Buffer.concat(
    values.map(([value, size]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** `declared` overrides the size or checksum that the index gives for a part. */
export function makeZip(parts, declared = {}) {
  const body = [];
  const index = [];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes, { level: 1 });
    const { size = bytes.length, checksum = crc32(bytes) } = declared[path] ?? {};
    const common = fields(
      [20, 2],
      [0, 2],
      [8, 2],
      [0, 4],
      [checksum, 4],
      [packed.length, 4],
      [size, 4],
      [name.length, 4],
    );
    const entry = Buffer.concat([Buffer.from('PK\x03\x04'), common, name, packed]);
    index.push(Buffer.concat([Buffer.from('PK\x01\x02\x14\0'), common, Buffer.alloc(10), fields([offset, 4]), name]));
    body.push(entry);
    offset += entry.length;
  }
  const directory = Buffer.concat(index);
  const end = fields([0, 4], [index.length, 2], [index.length, 2], [directory.length, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...body, directory, Buffer.from('PK\x05\x06'), end]);
}

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
const TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const link = (id, kind, target) => `<Relationship Id="${id}" Type="${TYPES}/${kind}" Target="${target}"/>`;

/**
 * The parts of a workbook with the given rows in each sheet. A cell is a text, a number, `{ number, format }` with a
 * format's code or built-in id, `{ type, xml }`, or null. `merges` are ranges such as A2:A3.
 */
export function workbookParts(sheets, { hidden = [], date1904 = false, merges = [] } = {}) {
  const strings = new Map();
  const formats = [0];
  const cellXml = (cell, reference) => {
    if (cell === null) return '';
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    if (cell.xml) return `<c r="${reference}" t="${cell.type}">${cell.xml}</c>`;
    if (cell.format) return `<c r="${reference}" s="${formats.push(cell.format) - 1}"><v>${cell.number}</v></c>`;
    if (!strings.has(cell)) strings.set(cell, strings.size);
    return `<c r="${reference}" t="s"><v>${strings.get(cell)}</v></c>`;
  };
  const rowXml = (cells, at) => {
    const xml = cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (at + 1))).join('');
    return xml && `<row r="${at + 1}">${xml}</row>`;
  };

  const names = Object.keys(sheets);
  const parts = {};
  const merged = merges.map((range) => `<mergeCell ref="${range}"/>`).join('');
  names.forEach((name, at) => {
    parts[`xl/worksheets/sheet${at + 1}.xml`] =
      `<worksheet><sheetData>${sheets[name].map(rowXml).join('')}</sheetData><mergeCells>${merged}</mergeCells></worksheet>`;
  });
  const list = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}"${hidden.includes(name) ? ' state="hidden"' : ''}/>`,
  );
  const links = names.map((_, at) => link(`s${at}`, 'worksheet', `worksheets/sheet${at + 1}.xml`));
  const codes = formats.map((code, at) =>
    typeof code === 'string' ? `<numFmt numFmtId="${164 + at}" formatCode="${escape(code)}"/>` : '',
  );
  const styles = formats.map((code, at) => `<xf numFmtId="${typeof code === 'string' ? 164 + at : code}"/>`);
  return {
    ...parts,
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook xmlns:r="${TYPES}"><workbookPr date1904="${date1904}"/><sheets>${list.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}${link('t', 'sharedStrings', '/xl/sharedStrings.xml')}${link('f', 'styles', 'styles.xml')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${[...strings.keys()].map((text) => `<si><t>${escape(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
  };
}

export const makeWorkbook = (sheets, options = {}) => makeZip(workbookParts(sheets, options));

import { posix } from 'node:path';
import { SAVE_AS } from '../file-kind.js';
import { MAX_WORKBOOK_PARTS } from '../limits.js';
import { invalidFile } from '../refusals.js';
import type { Archive } from './archive.js';
import { readXml } from './xml.js';

export interface Sheet {
  name: string;
  part: string;
  hidden: boolean;
}

/** Which parts of the archive hold what. */
interface Contents {
  sheets: Sheet[];
  calendar: 1900 | 1904;
  stringsPart?: string;
  stylesPart?: string;
}

interface Relationship {
  id: string;
  kind: string;
  part: string;
}

const OTHER_ARCHIVES = {
  'content.xml': 'an OpenDocument file (.ods)',
  'xl/workbook.bin': 'a binary Excel workbook (.xlsb)',
  'index/document.iwa': 'a Numbers document',
  'word/document.xml': 'a Word document',
};

async function relationshipsOf(archive: Archive, owner: string): Promise<Relationship[]> {
  const folder = posix.dirname(owner);
  const list = posix.join(folder, '_rels', `${posix.basename(owner)}.rels`);
  const found: Relationship[] = [];
  if (!archive.has(list)) return found;
  await readXml(archive, list, {
    open(name, { Id = '', Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      const part = posix.resolve('/', folder, Target).slice(1);
      if (found.push({ id: Id, kind: posix.basename(Type), part }) > MAX_WORKBOOK_PARTS)
        throw new Error('too many parts');
    },
  });
  return found;
}

export async function readContents(archive: Archive): Promise<Contents> {
  for (const [part, kind] of Object.entries(OTHER_ARCHIVES)) {
    if (archive.has(part)) throw invalidFile(archive.file, `this is ${kind}, which cannot be read. ${SAVE_AS}`);
  }
  const main =
    (await relationshipsOf(archive, '')).find(({ kind }) => kind === 'officeDocument')?.part ?? 'xl/workbook.xml';
  if (!archive.has(main)) {
    throw invalidFile(archive.file, 'this is a zip archive, not a workbook. Unpack it, and use the file inside.');
  }

  const related = await relationshipsOf(archive, main);
  const partOf = (wanted: string): string | undefined =>
    related.find(({ kind, part }) => kind === wanted && archive.has(part))?.part;
  const contents: Contents = {
    sheets: [],
    calendar: 1900,
    stringsPart: partOf('sharedStrings'),
    stylesPart: partOf('styles'),
  };
  await readXml(archive, main, {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) contents.calendar = 1904;
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const part = related.find((other) => other.id === id && other.kind === 'worksheet')?.part;
      if (!part || contents.sheets.some((sheet) => sheet.part === part)) return;
      contents.sheets.push({ name: attributes.name ?? '', part, hidden: /hidden/i.test(attributes.state ?? '') });
    },
  });
  return contents;
}

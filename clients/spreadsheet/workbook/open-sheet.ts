import type { ReadOptions } from '../columns.js';
import { findLayout, fit, sheetReading, type Layout, type Reading } from '../layout.js';
import { HEAD_BYTES, MAX_TITLE_ROWS } from '../limits.js';
import { invalidFile, quote, quoteAll } from '../refusals.js';
import { openArchive } from './archive.js';
import { readContents, type Sheet } from './contents.js';
import { convertSheet, type Workbook } from './convert-sheet.js';
import { readNumberFormats } from './number-formats.js';
import { SharedStrings } from './shared-strings.js';

interface OpenSheet {
  layout: Layout;
  chunks: AsyncIterable<Buffer>;
  close(): Promise<void>;
}

function eligibleSheets(sheets: Sheet[], file: string, wanted: string | undefined): Sheet[] {
  if (wanted === undefined) return sheets.filter(({ hidden }) => !hidden);
  const sheet = sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
  if (sheet) return [sheet];
  throw invalidFile(
    file,
    `there is no sheet ${quote(wanted)}. The workbook has ${quoteAll(sheets.map(({ name }) => name))}.`,
  );
}

// Unpacks no more of the sheet than the rows in which its header may be.
async function readTop(workbook: Workbook, { part, name }: Sheet): Promise<Reading> {
  const { file } = workbook.archive;
  let head = Buffer.alloc(0);
  for await (const chunk of convertSheet(workbook, part)) {
    head = Buffer.concat([head, chunk]);
    const reading = sheetReading({ head, complete: false }, file, name);
    if (reading.records.length > MAX_TITLE_ROWS || head.length > HEAD_BYTES) return reading;
  }
  return sheetReading({ head, complete: true }, file, name);
}

/** The one sheet that has the wanted columns. Failing that, the one whose fault is most worth reporting. */
async function chooseSheet(workbook: Workbook, sheets: Sheet[], options: ReadOptions): Promise<Sheet | undefined> {
  if (sheets.length === 1) return sheets[0];
  const fits: Record<ReturnType<typeof fit>, Sheet[]> = { rows: [], header: [], none: [], empty: [] };
  for (const sheet of sheets) fits[fit([await readTop(workbook, sheet)], options)].push(sheet);

  // Any sheet may be a list without a header.
  const rivals = fits.rows.length === 0 && options.headerless ? fits.none : fits.rows;
  if (rivals.length > 1) {
    const names = quoteAll(rivals.map(({ name }) => name));
    throw invalidFile(
      workbook.archive.file,
      `the rows could be in any of the sheets ${names}. Choose one with --sheet NAME, or save it on its own.`,
    );
  }
  return rivals[0] ?? fits.header[0] ?? fits.none[0];
}

export async function openSheet(
  source: Uint8Array | AsyncIterable<Buffer>,
  file: string,
  options: ReadOptions,
): Promise<OpenSheet> {
  const archive = await openArchive(source, file);
  const strings = new SharedStrings();
  const close = async (): Promise<void> => {
    strings.close();
    archive.close();
  };
  try {
    const { sheets, calendar, stringsPart, stylesPart } = await readContents(archive);
    const eligible = eligibleSheets(sheets, file, options.sheet);
    if (stringsPart) await strings.load(archive, stringsPart);
    const workbook: Workbook = {
      archive,
      strings,
      merges: new Map(),
      formats: stylesPart ? await readNumberFormats(archive, stylesPart, calendar) : [],
    };

    const sheet = await chooseSheet(workbook, eligible, options);
    if (!sheet) throw invalidFile(file, 'the file is empty.');
    const layout = findLayout([await readTop(workbook, sheet)], file, options);
    return { layout, chunks: convertSheet(workbook, sheet.part), close };
  } catch (error) {
    await close();
    throw error;
  }
}

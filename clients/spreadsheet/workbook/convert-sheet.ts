import { formatSize, MAX_COLUMNS, MAX_ROW_BYTES, MAX_UNPACKED_BYTES } from '../limits.js';
import { tooLarge } from '../refusals.js';
import { formatSheetLine } from '../sheet-line.js';
import type { Archive } from './archive.js';
import { columnOf, mergeFiller, readMerges } from './merged-cells.js';
import { general, type NumberFormat } from './number-formats.js';
import type { SharedStrings } from './shared-strings.js';
import { isShownText, unescapeText, walkXml } from './xml.js';

export interface Workbook {
  archive: Archive;
  strings: SharedStrings;
  formats: NumberFormat[];
  /** By part, for the sheets that have been looked at. */
  merges: Map<string, Float64Array>;
}

function cellText(content: string, { t: type = 'n', s: style }: Record<string, string>, workbook: Workbook): string {
  if (content === '') return '';
  if (type === 's') return workbook.strings.get(Number(content));
  if (type === 'b') return content === '1' || content === 'true' ? 'TRUE' : 'FALSE';
  if (type === 'd') return content.slice(0, 19).replace('T', ' ').replace(' 00:00:00', '');
  if (type !== 'n' || !Number.isFinite(Number(content))) return unescapeText(content);
  // Programs other than Excel write long numbers in full. Excel's own have zeros after the fifteenth digit.
  if (/^\d{15}0*[1-9]\d*$/.test(content)) return content;
  return (workbook.formats[Number(style ?? 0)] ?? general)(Number(content));
}

/** A sheet as text that can be read from any row on. */
export async function* convertSheet(workbook: Workbook, part: string): AsyncGenerator<Buffer> {
  const { file } = workbook.archive;
  const merges = workbook.merges.get(part) ?? (await readMerges(workbook.archive, part));
  workbook.merges.set(part, merges);
  const fillMerged = mergeFiller(merges);
  let lines = '';
  let written = 0;
  let row = 0;
  let rowLength = 0;
  let cells: string[] = [];
  let column = -1;
  let cell: Record<string, string> = {};
  let content = '';

  const addCell = (text: string): void => {
    if (text === '') return;
    if (column >= MAX_COLUMNS) throw tooLarge(file, `there are more columns than the limit of ${MAX_COLUMNS}.`, row);
    while (cells.length < column) cells.push('');
    cells[column] = text;
    rowLength += text.length;
  };

  const walk = walkXml(workbook.archive, part, {
    open(name, attributes) {
      if (name === 'row') {
        row = Number(attributes.r) || row + 1;
        column = -1;
      } else if (name === 'c') {
        column = attributes.r ? columnOf(attributes.r) : column + 1;
        cell = attributes;
        content = '';
      }
    },
    close(name, text, path) {
      if (name === 'v' || isShownText(name, path)) content += text;
      else if (name === 'c') addCell(cellText(content, cell, workbook));
      else if (name === 'row' && cells.length > 0) {
        fillMerged(row, cells);
        lines += formatSheetLine(row, cells);
        cells = [];
        rowLength = 0;
      }
      if (Math.max(rowLength, content.length) > MAX_ROW_BYTES) {
        throw tooLarge(file, `the line is longer than the limit of ${formatSize(MAX_ROW_BYTES)}.`, row);
      }
    },
  });

  try {
    while (!(await walk.next()).done) {
      if (lines === '') continue;
      const chunk = Buffer.from(lines);
      lines = '';
      // Cells can refer to one long text again and again, so the archive's sizes do not bound this.
      if ((written += chunk.length) > MAX_UNPACKED_BYTES) {
        throw tooLarge(file, `the sheet unpacks to more than the limit of ${formatSize(MAX_UNPACKED_BYTES)}.`);
      }
      yield chunk;
    }
  } finally {
    await walk.return(undefined);
  }
}

import { cleanCell } from './cell-text.js';
import { decodeLine } from './encoding.js';
import { formatSize, MAX_LINES_PER_ROW, MAX_ROW_BYTES } from './limits.js';
import { tooLarge } from './refusals.js';
import { parseSheetLine } from './sheet-line.js';
import { splitLine, type SplitRow } from './split-cells.js';

/** A place between two rows. */
export interface Position {
  offset: number;
  line: number;
}

/** How to turn bytes into cells. */
export interface Dialect {
  file: string;
  format: 'csv' | 'xlsx';
  sheet?: string;
  encoding: string;
  delimiter: string;
}

/** A row that is not blank, before its cells are given meaning. */
export interface FileRecord {
  line: number;
  cells: string[];
  problem?: string;
  start: Position;
  next: Position;
}

/** The part of a file that is in memory. It begins at `start`, and is `last` if the file ends with it. */
export interface Window {
  bytes: Buffer;
  start: Position;
  last: boolean;
}

interface Scanned {
  cells: string[];
  end: number;
  lines: number;
  problem?: string;
  rowNumber?: number;
}

const LF = 10;
const CR = 13;
const UNCLOSED = 'a quotation mark (") opens a value and is never closed. Remove it, or close it.';
const GARBLED =
  'the text is damaged, or is not in UTF-8, UTF-16 or Windows-1252. Save the file as CSV UTF-8, or name its encoding, as in --encoding macintosh for Mac Roman.';

/** Where the text of the line at `from` stops and where the next line begins. Undefined if more bytes must tell. */
export function findLine({ bytes, last }: Window, from: number, encoding: string): [number, number] | undefined {
  const width = encoding.startsWith('utf-16') ? 2 : 1;
  const low = encoding === 'utf-16be' ? 1 : 0;
  const is = (at: number, code: number): boolean =>
    bytes[at + low] === code && (width === 1 || bytes[at + 1 - low] === 0);
  for (let at = from; at + width <= bytes.length; at += width) {
    if (bytes[at + low]! > CR) continue;
    if (is(at, LF)) return [at, at + width];
    if (!is(at, CR)) continue;
    if (at + 2 * width > bytes.length && !last) return undefined;
    return [at, at + (is(at + width, LF) ? 2 * width : width)];
  }
  return last && from < bytes.length ? [bytes.length, bytes.length] : undefined;
}

function scanText(window: Window, from: number, { encoding, delimiter }: Dialect): Scanned | undefined {
  const row: SplitRow = { cells: [] };
  let firstLineAlone: Scanned | undefined;
  let problem: string | undefined;
  for (let at = from, lines = 1; lines <= MAX_LINES_PER_ROW; lines++) {
    const found = findLine(window, at, encoding);
    if (!found) return window.last || window.bytes.length - from > MAX_ROW_BYTES + 4 ? firstLineAlone : undefined;
    const [stop, end] = found;
    if (firstLineAlone && stop - from > MAX_ROW_BYTES) break;

    const { text, garbled } = decodeLine(window.bytes.subarray(at, stop), encoding);
    if (garbled) problem = GARBLED;
    if (!splitLine(text, delimiter, row)) break;
    if (row.open === undefined) return { cells: row.cells, end, lines, problem };
    firstLineAlone ??= { cells: [...row.cells, ...`"${row.open}`.split(delimiter)], end, lines, problem: UNCLOSED };
    at = end;
  }
  return firstLineAlone;
}

function scanSheet(window: Window, from: number): Scanned | undefined {
  const end = window.bytes.indexOf(LF, from) + 1;
  if (end === 0) return undefined;
  const { rowNumber, cells } = parseSheetLine(window.bytes.toString('utf8', from, end - 1));
  return { cells, end, lines: 1, rowNumber };
}

/** Yields the complete records of a window, and returns the position of what is left. */
export function* recordsIn(window: Window, dialect: Dialect): Generator<FileRecord, Position> {
  for (let start = window.start; ;) {
    const from = start.offset - window.start.offset;
    const scanned = dialect.format === 'xlsx' ? scanSheet(window, from) : scanText(window, from, dialect);
    const line = scanned?.rowNumber ?? start.line;
    // The four bytes are the longest line end.
    if ((scanned?.end ?? window.bytes.length) - from > MAX_ROW_BYTES + 4) {
      throw tooLarge(dialect.file, `the line is longer than the limit of ${formatSize(MAX_ROW_BYTES)}.`, line);
    }
    if (!scanned) return start;

    const next = { offset: window.start.offset + scanned.end, line: line + scanned.lines };
    const cells = scanned.cells.map(cleanCell);
    if (cells.some(Boolean)) yield { line, cells, problem: scanned.problem, start, next };
    start = next;
  }
}

/** The records of a stream whose first byte is at `start`. */
export async function* readRecords(
  chunks: AsyncIterable<Buffer>,
  dialect: Dialect,
  start: Position,
): AsyncGenerator<FileRecord> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of chunks) {
    bytes = Buffer.concat([bytes, chunk]);
    const records = recordsIn({ bytes, start, last: false }, dialect);
    let step = records.next();
    for (; !step.done; step = records.next()) yield step.value;
    bytes = bytes.subarray(step.value.offset - start.offset);
    start = step.value;
  }
  yield* recordsIn({ bytes, start, last: true }, dialect);
}

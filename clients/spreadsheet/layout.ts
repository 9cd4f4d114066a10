import { describeMissing, headerMatcher, requiredGroups, type HeaderMatch, type ReadOptions } from './columns.js';
import { decodeLine, detectEncoding } from './encoding.js';
import { MAX_COLUMNS, MAX_TITLE_ROWS } from './limits.js';
import { findLine, recordsIn, type Dialect, type FileRecord, type Position, type Window } from './records.js';
import { invalidFile, tooLarge } from './refusals.js';
import type { Peeked } from './source.js';

/** All that is needed to read a file's rows from any position. It is plain JSON. */
export interface Layout<Name extends string = string> extends Dialect {
  /** As the file spells them. A column with no header has an empty one. */
  headers: string[];
  /** The index in `headers` of each wanted column that the file has. */
  columns: Partial<Record<Name, number>>;
  ids: string[];
  /** Groups of columns, in one of each of which a row must have a value. */
  required: string[][];
  /** Where the rows begin. */
  start: Position;
}

/** The first records of a file under one guess at its dialect. */
export interface Reading {
  dialect: Dialect;
  records: FileRecord[];
  /** Whether these are all of its records. */
  complete: boolean;
}

interface Candidate extends HeaderMatch {
  reading: Reading;
  record: FileRecord;
  width: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
export const NO_ROWS = 'there are no rows below the header.';

function readHead(window: Window, dialect: Dialect): Reading {
  const records: FileRecord[] = [];
  for (const record of recordsIn(window, dialect)) {
    if (records.push(record) > MAX_TITLE_ROWS) return { dialect, records, complete: false };
  }
  return { dialect, records, complete: window.last };
}

/** One reading of a text file for each delimiter that it may have. */
export function textReadings({ head, complete }: Peeked, file: string, declaredEncoding?: string): Reading[] {
  const { encoding, offset } = detectEncoding(head, file, declaredEncoding);
  const from = (start: Position): Window => ({ bytes: head.subarray(start.offset), start, last: complete });
  const window = from({ offset, line: 1 });

  const [stop, end] = findLine(window, 0, encoding) ?? [0, 0];
  const declared = /^"?sep=([^"])"?[,;\s]*$/i.exec(decodeLine(window.bytes.subarray(0, stop), encoding).text)?.[1];
  const read = (part: Window, delimiter: string): Reading =>
    readHead(part, { file, format: 'csv', encoding, delimiter });
  if (declared) return [read(from({ offset: offset + end, line: 2 }), declared)];
  return DELIMITERS.map((delimiter) => read(window, delimiter));
}

export function sheetReading(
  { head, complete }: Pick<Peeked, 'head' | 'complete'>,
  file: string,
  sheet: string,
): Reading {
  const window = { bytes: head, start: { offset: 0, line: 1 }, last: complete };
  return readHead(window, { file, format: 'xlsx', sheet, encoding: 'utf-8', delimiter: '' });
}

/** In a header of two rows, the cells that are merged over both are in each, and the lower has the finer names. */
function isLowerHalf({ reading, record, indexes }: Candidate, upper: Candidate): boolean {
  if (reading.dialect.format !== 'xlsx' || record.line !== upper.record.line + 1) return false;
  return [...indexes.values()].some((index) => record.cells[index] === upper.record.cells[index]);
}

// A title can be a column's name too ("Students"), so the first match is not always the header. A row of data can
// hold one as well, so a later row has to be clearly better.
function isBetter(candidate: Candidate, best: Candidate): boolean {
  const gain = best.missing.length - candidate.missing.length || candidate.indexes.size - best.indexes.size;
  if (gain !== 0) return gain > 0;
  if (candidate.record.line === best.record.line || isLowerHalf(candidate, best)) return candidate.width > best.width;
  return best.width === 1 && candidate.width > 1;
}

function bestHeader(readings: Reading[], options: ReadOptions): Candidate | undefined {
  const match = headerMatcher(options);
  const candidates = readings.flatMap((reading) =>
    reading.records.map((record) => {
      const cells = record.cells.slice(0, MAX_COLUMNS);
      return { ...match(cells), reading, record, width: cells.filter(Boolean).length };
    }),
  );
  candidates.sort((a, b) => a.record.line - b.record.line);
  return candidates.length > 0 ? candidates.reduce((best, next) => (isBetter(next, best) ? next : best)) : undefined;
}

function layoutOf(
  dialect: Dialect,
  headers: string[],
  indexes: Map<string, number>,
  start: Position,
  options: ReadOptions,
): Layout {
  return {
    ...dialect,
    headers,
    columns: Object.fromEntries(indexes),
    ids: options.columns.filter(({ id, name }) => id && indexes.has(name)).map(({ name }) => name),
    required: requiredGroups(options).map((group) => group.filter((name) => indexes.has(name))),
    start,
  };
}

function headerlessLayout(readings: Reading[], options: ReadOptions): Layout | undefined {
  if (!options.headerless || Object.keys(options.mapping ?? {}).length > 0) return undefined;
  const { column, pattern } = options.headerless;
  if (!requiredGroups(options).every((group) => group.includes(column))) return undefined;

  const width = ({ records }: Reading): number => records[0]?.cells.length ?? 0;
  for (const { dialect, records } of readings.toSorted((a, b) => width(b) - width(a))) {
    const [first] = records;
    const matches = first?.cells.flatMap((cell, index) => (cell.search(pattern) >= 0 ? [index] : [])) ?? [];
    const [index] = matches;
    if (!first || index === undefined) continue;
    if (matches.length > 1) {
      const cause = `there is no header, and ${matches.length} values could be the ${column}. Add a header, or put one on each line.`;
      throw invalidFile(dialect.file, cause, first.line);
    }
    const headers = first.cells.map((_, at) => (at === index ? column : ''));
    return layoutOf(dialect, headers, new Map([[column, index]]), first.start, options);
  }
  return undefined;
}

const isHeader = ({ missing, indexes }: Candidate): boolean => missing.length === 0 && indexes.size > 0;

/** How well the readings show the wanted columns, to choose between the sheets of a workbook. */
export function fit(readings: Reading[], options: ReadOptions): 'rows' | 'header' | 'none' | 'empty' {
  const best = bestHeader(readings, options);
  if (!best) return 'empty';
  if (!isHeader(best)) return 'none';
  return hasRows(best) ? 'rows' : 'header';
}

const hasRows = ({ reading, record }: Candidate): boolean => !reading.complete || reading.records.at(-1) !== record;

/** The same for "BIO-1" and "CHEM-20", and for any two addresses. */
function shapeOf(value = ''): string {
  return /^\S+@\S+$/.test(value) ? '@' : value.replace(/\d+/g, '0').replace(/\p{L}+/gu, 'a');
}

// Sorting a sheet can move its header down among the rows. Those above it must not be dropped as titles.
function rowAboveHeader({ reading: { records }, record, indexes }: Candidate): FileRecord | undefined {
  const at = records.indexOf(record);
  const shapes = ({ cells }: FileRecord): string => [...indexes.values()].map((index) => shapeOf(cells[index])).join();
  const below = new Set(records.slice(at + 1).map(shapes));
  return records.slice(0, at).find((above) => /[0@]/.test(shapes(above)) && below.has(shapes(above)));
}

/** Chooses the reading and the header row that give most of the wanted columns, or says why there is none. */
export function findLayout(readings: Reading[], file: string, options: ReadOptions): Layout {
  const best = bestHeader(readings, options);
  // A line of nothing but commas is a value under any other delimiter.
  if (!best || readings.some(({ records }) => records.length === 0)) {
    throw invalidFile(
      file,
      readings[0]?.complete ? 'the file is empty.' : 'the file begins with too many blank lines.',
    );
  }
  const { reading, record, indexes, missing, ambiguity } = best;
  if (!isHeader(best)) {
    const headerless = headerlessLayout(readings, options);
    if (headerless) return headerless;
    throw invalidFile(file, record.problem ?? describeMissing(missing, record.cells, options), record.line);
  }

  const fault = record.problem ?? ambiguity ?? (hasRows(best) ? undefined : NO_ROWS);
  if (fault) throw invalidFile(file, fault, record.line);
  const stray = rowAboveHeader(best);
  if (stray) {
    throw invalidFile(
      file,
      `this looks like a row of data, but the header is on line ${record.line}. Move the header above it, or remove the line.`,
      stray.line,
    );
  }
  if (record.cells.slice(MAX_COLUMNS).some(Boolean)) {
    throw tooLarge(file, `there are more columns than the limit of ${MAX_COLUMNS}.`, record.line);
  }
  return layoutOf(reading.dialect, record.cells.slice(0, MAX_COLUMNS), indexes, record.next, options);
}

import { idDamage } from './cell-text.js';
import { NO_ROWS, type Layout } from './layout.js';
import { readRecords, type FileRecord, type Position } from './records.js';
import { invalidFile, isRefusal, quote } from './refusals.js';
import { chunksOf, type Source } from './source.js';

export interface Row<Name extends string = string> {
  /** The line on which the row begins, or its number in the sheet, counted from 1. */
  line: number;
  /** The wanted columns. One that the file lacks, or that is blank in this row, is absent. */
  values: Partial<Record<Name, string>>;
  /** One for each of the layout's headers, and then any that the row has too many. */
  cells: string[];
  /** Why the row cannot be trusted, as a sentence that follows "roster.csv, line 14: ". */
  problem?: string;
}

interface Block<Name extends string = string> {
  rows: Row<Name>[];
  /** Where the next block begins. */
  next: Position;
  /** Whether the file has no more rows. */
  done: boolean;
}

function problemOf(cells: string[], values: Row['values'], layout: Layout): string | undefined {
  // In text, a value too many means that the others may have shifted. In a sheet it is only a note in the margin.
  if (layout.format === 'csv' && cells.length > layout.headers.length) {
    const remedy = `Put quotation marks around a value that contains ${layout.delimiter === '\t' ? 'a tab' : quote(layout.delimiter)}.`;
    return `the line has ${cells.length} values, and the file has ${layout.headers.length} column${layout.headers.length > 1 ? 's' : ''}. ${remedy}`;
  }
  for (const name of layout.ids) {
    const id = values[name] ?? '';
    const damage = idDamage(id);
    if (damage) return `${name} ${quote(id)} ${damage}`;
  }
  const blank = layout.required.find((group) => group.every((name) => values[name] === undefined));
  return blank && `the line has no ${blank.join(' or ')}.`;
}

/** Makes rows of records. Gives undefined for the header, which files that were joined together have several times. */
function rowMaker<Name extends string>(layout: Layout<Name>): (record: FileRecord) => Row<Name> | undefined {
  const { headers } = layout;
  const columns = Object.entries(layout.columns) as [Name, number][];
  return ({ line, cells, problem }) => {
    while (cells.length > headers.length && cells.at(-1) === '') cells.pop();
    while (cells.length < headers.length) cells.push('');
    if (cells.every((cell, index) => cell === headers[index])) return undefined;
    // The lower half of a header whose cells are merged over two rows.
    const isUnderHeader = layout.format === 'xlsx' && line === layout.start.line && layout.start.offset > 0;
    if (isUnderHeader && columns.some(([, index]) => cells[index] === headers[index])) return undefined;

    const values: Row<Name>['values'] = {};
    for (const [name, index] of columns) if (cells[index]) values[name] = cells[index];
    problem ??= problemOf(cells, values, layout);
    return problem ? { line, values, cells, problem } : { line, values, cells };
  };
}

/** Every row of a stream that begins at `layout.start`. */
export async function* readRows<Name extends string>(
  chunks: AsyncIterable<Buffer>,
  layout: Layout<Name>,
): AsyncGenerator<Row<Name>> {
  const toRow = rowMaker(layout);
  let empty = true;
  for await (const record of readRecords(chunks, layout, layout.start)) {
    const row = toRow(record);
    if (!row) continue;
    empty = false;
    yield row;
  }
  if (empty) throw invalidFile(layout.file, NO_ROWS);
}

/**
 * Reads up to `count` rows of a stored file. `bytes` are those of `Spreadsheet.bytes()` from `position.offset` on.
 * They are pulled only as far as the row after the block, and then closed.
 */
export async function readBlock<Name extends string>(
  bytes: Exclude<Source, string>,
  layout: Layout<Name>,
  position: Position,
  count: number,
): Promise<Block<Name>> {
  const toRow = rowMaker(layout);
  const rows: Row<Name>[] = [];
  let next = position;
  try {
    for await (const record of readRecords(chunksOf(bytes), layout, position)) {
      const row = toRow(record);
      if (row && rows.length >= count) return { rows, next: record.start, done: false };
      if (row) rows.push(row);
      next = record.next;
    }
  } catch (error) {
    // The rows before a line that is refused are good. The next block begins with that line, and throws.
    if (isRefusal(error) && rows.length > 0) return { rows, next, done: false };
    throw error;
  }
  if (rows.length === 0 && position.offset === layout.start.offset) throw invalidFile(layout.file, NO_ROWS);
  return { rows, next, done: true };
}

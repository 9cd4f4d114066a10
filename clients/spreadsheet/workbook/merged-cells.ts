import { MAX_COLUMNS, MAX_MERGED_CELLS } from '../limits.js';
import { tooLarge } from '../refusals.js';
import { damaged, type Archive } from './archive.js';

const MERGE = /<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)["']/g;
const MAX_TAG_LENGTH = 100;
const ROWS = 2 ** 21;

/** "C14" is in column 2. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/**
 * The cells that are merged over several rows, from the top down. Each is one number, made of its first row, last row
 * and first column. A sheet lists them after its rows, so they take a pass of their own, which parses no XML.
 */
export async function readMerges(archive: Archive, part: string): Promise<Float64Array> {
  const merges: number[] = [];
  let rest = '';
  try {
    for await (const chunk of archive.read(part)) {
      const text = rest + chunk.toString('latin1');
      let end = 0;
      for (const match of text.includes('mergeCell') ? text.matchAll(MERGE) : []) {
        const [column, top, bottom] = [columnOf(match[1]!), Number(match[2]), Number(match[3])];
        if (top < bottom && bottom < ROWS && column < MAX_COLUMNS)
          merges.push((top * ROWS + bottom) * MAX_COLUMNS + column);
        end = match.index + match[0].length;
      }
      if (merges.length > MAX_MERGED_CELLS) {
        throw tooLarge(archive.file, `there are more merged cells than the limit of ${MAX_MERGED_CELLS}.`);
      }
      rest = text.slice(Math.max(end, text.length - MAX_TAG_LENGTH));
    }
  } catch (error) {
    throw damaged(archive.file, error);
  }
  return Float64Array.from(merges).sort();
}

/**
 * Takes the rows that have values, in order, and gives each the merged cells that reach down into it. A cell that is
 * merged across columns stays in the first: a title is no value of the columns that it spans.
 */
export function mergeFiller(merges: Float64Array): (row: number, cells: string[]) => void {
  const reaching = new Map<number, { text: string; bottom: number }>();
  let next = 0;
  return (row, cells) => {
    for (const [column, { text, bottom }] of reaching) {
      if (row > bottom) {
        reaching.delete(column);
        continue;
      }
      while (cells.length < column) cells.push('');
      cells[column] = text;
    }
    for (; next < merges.length && merges[next]! < (row + 1) * ROWS * MAX_COLUMNS; next++) {
      const [rows, column] = [Math.floor(merges[next]! / MAX_COLUMNS), merges[next]! % MAX_COLUMNS];
      const text = Math.floor(rows / ROWS) === row && cells[column];
      if (text) reaching.set(column, { text, bottom: rows % ROWS });
    }
  };
}

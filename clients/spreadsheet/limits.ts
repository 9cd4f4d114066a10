const KB = 1024;
const MB = 1024 * KB;

export const MAX_FILE_BYTES = 256 * MB;
export const MAX_ROW_BYTES = 128 * KB;
/** A quote that is still open after this many lines was not meant to open a value. */
export const MAX_LINES_PER_ROW = 500;
export const MAX_COLUMNS = 1000;
/** How much of a file is read to find its layout. */
export const HEAD_BYTES = 2 * MAX_ROW_BYTES;
export const MAX_TITLE_ROWS = 50;

export const MAX_UNPACKED_BYTES = 512 * MB;
export const MAX_WORKBOOK_PARTS = 2000;
export const MAX_MERGED_CELLS = 1_000_000;

export function formatSize(bytes: number): string {
  if (bytes < KB) return `${bytes} bytes`;
  return bytes < MB ? `${Math.ceil(bytes / KB)} KB` : `${Math.ceil(bytes / MB)} MB`;
}

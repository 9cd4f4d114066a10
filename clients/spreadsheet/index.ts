export { type Column, headerKey, type ReadOptions } from './columns.js';
export { holdFile, type HeldFile } from './hold-file.js';
export type { Layout } from './layout.js';
export { MAX_FILE_BYTES } from './limits.js';
export { openSpreadsheet, type Spreadsheet } from './open-spreadsheet.js';
export type { Position } from './records.js';
export { readBlock, type Row } from './rows.js';
export type { Source } from './source.js';
export { writeCsv } from './write-csv.js';

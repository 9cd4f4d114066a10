import type { Offpeak, Sql } from '../../../core/index.js';
import { type Column, openSpreadsheet, writeCsv } from '../../spreadsheet/index.js';
import { notAnAddress, oneLine, parseCell } from '../address.js';
import { listName } from '../list-name.js';
import { EMAIL_HEADERS } from '../mailing/recipients.js';
import type { SkippedRecipient } from '../mailing/skipped-recipients.js';
import { insertSuppressions, type NewSuppression, readSuppressions, storedReason } from './suppression-store.js';

export interface ImportOptions {
  /** For the lines that name none. Without it they stop all mail. */
  list?: string;
  /** For the lines that give none. */
  reason?: string | null;
  /** The file's header for `email`, `list`, `reason` or `since`, if it is another. */
  columns?: Record<string, string>;
  fileName?: string;
  sheet?: string;
  encoding?: string;
}

export interface ImportResult {
  added: number;
  /** Suppressed already, and left as they were. */
  existing: number;
  skippedCount: number;
  /** The first 1,000 of them. */
  skipped: SkippedRecipient[];
}

type Field = 'email' | 'list' | 'reason' | 'since';

const COLUMNS: Column<Field>[] = [
  { name: 'email', aliases: EMAIL_HEADERS, required: true },
  { name: 'list', aliases: [] },
  { name: 'reason', aliases: [] },
  { name: 'since', aliases: [] },
];
/** The longest rows still fit a packet of 1 MB. */
const ROWS_PER_INSERT = 150;
const ROWS_PER_TRANSACTION = 20 * ROWS_PER_INSERT;
const SKIPPED_RETURNED = 1000;
const PAGE = 1000;

export async function importSuppressions(
  offpeak: Offpeak,
  file: string | Uint8Array,
  { columns: mapping, fileName, sheet, encoding, ...defaults }: ImportOptions,
): Promise<ImportResult> {
  const headerless = { column: 'email', pattern: /\S@\S/ } as const;
  const spreadsheet = await openSpreadsheet(file, {
    columns: COLUMNS,
    mapping,
    headerless,
    file: fileName,
    sheet,
    encoding,
  });
  const { columns } = spreadsheet.layout;
  const result: ImportResult = { added: 0, existing: 0, skippedCount: 0, skipped: [] };
  const waiting: NewSuppression[] = [];
  const now = offpeak.now();
  const save = async (rows: NewSuppression[]): Promise<void> => {
    const added = await offpeak.transaction((sql) => insertAll(sql, rows));
    result.added += added;
    result.existing += rows.length - added;
  };
  for await (const { line, cells, problem } of spreadsheet.rows()) {
    const cell = (field: Field): string => cells[columns[field] ?? -1]?.trim() ?? '';
    for (const read of problem ? [problem] : readLine(cell, defaults, now)) {
      if (typeof read !== 'string') waiting.push(read);
      else if (++result.skippedCount <= SKIPPED_RETURNED)
        result.skipped.push({ line, address: oneLine(cell('email')).slice(0, 254), reason: read });
    }
    if (waiting.length >= ROWS_PER_TRANSACTION) await save(waiting.splice(0));
  }
  await save(waiting);
  return result;
}

/** A suppression for each address of the line, or why there is none. */
function readLine(cell: (field: Field) => string, defaults: ImportOptions, now: Date): (NewSuppression | string)[] {
  if (cell('email') === '') return ['the line has no email.'];
  const list = cell('list') === '' ? (defaults.list ?? null) : listName.safeParse(cell('list')).data;
  if (list === undefined) return [`"${oneLine(cell('list')).slice(0, 100)}" is not the name of a list.`];
  const reason = storedReason(cell('reason')) ?? defaults.reason ?? null;
  // A date that a spreadsheet has rewritten is no reason to mail someone who has left.
  const since = /^\d{4}-\d\d-\d\d/.test(cell('since')) ? Date.parse(cell('since')) : NaN;
  const createdAt = Number.isNaN(since) ? now : new Date(since);
  return parseCell(cell('email')).map((found) =>
    typeof found === 'string' ? `${notAnAddress(found)}.` : { address: found.address, list, reason, createdAt },
  );
}

async function insertAll(sql: Sql, rows: NewSuppression[]): Promise<number> {
  let added = 0;
  for (let at = 0; at < rows.length; at += ROWS_PER_INSERT) {
    added += await insertSuppressions(sql, rows.slice(at, at + ROWS_PER_INSERT));
  }
  return added;
}

export function exportSuppressions(sql: Sql, list: string | null | undefined): AsyncGenerator<Buffer> {
  async function* rows(): AsyncGenerator<(string | null)[]> {
    for (let belowId: number | undefined, full = true; full;) {
      const page = await readSuppressions(sql, { list, belowId }, PAGE);
      for (const row of page) yield [row.address, row.list, row.reason, row.createdAt.toISOString()];
      belowId = page.at(-1)?.id;
      full = page.length === PAGE;
    }
  }
  return writeCsv(
    COLUMNS.map(({ name }) => name),
    rows(),
  );
}

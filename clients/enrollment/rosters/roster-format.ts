import * as z from 'zod';
import { OffpeakError } from '../../../core/index.js';
import {
  type Layout,
  openSpreadsheet,
  type ReadOptions,
  type Row,
  type Source,
  type Spreadsheet,
} from '../../spreadsheet/index.js';
import type { Request } from '../enrolling/request.js';
import { type FileOptions, fileOptions, id, MAX_ID_LENGTH } from '../options.js';
import { FileReading, readerOptions } from '../reading/file-reading.js';
import type { Clock } from '../reading/heading.js';
import { sameTerm } from '../reading/terms.js';

export interface RosterOptions extends FileOptions {
  /** For lines that name no offering. A file of nothing but students needs it. */
  offering?: string;
  /** For lines that name no campus. */
  campus?: string;
  /** A line that drops a student unenrolls them, and the lines run one at a time in the file's order. */
  drops?: boolean;
}

export const rosterOptions = fileOptions.extend({
  offering: id.optional(),
  campus: id.optional(),
  drops: z.boolean().optional(),
});

/** A line of a roster: what it asks for, why it cannot be read, or why it is passed over. */
export type RosterLine = { line: number; cells: string[] } & (
  { request: Request } | { outcome: 'failed' | 'skipped'; reason: string }
);

export interface RosterLayout extends Layout {
  /** Its lines are of more than one term, so a section that has none cannot be taken to be of a line's. */
  severalTerms?: boolean;
}

/** Refuses a file that has a column which may change what its lines mean, and is not obeyed. */
export async function openRoster(
  source: Source,
  options: RosterOptions,
): Promise<Spreadsheet & { reading: FileReading }> {
  const anyOf: ReadOptions['anyOf'] = options.offering ? [] : [['section', 'offering']];
  const file = await openSpreadsheet(source, { ...readerOptions('roster', options), anyOf });
  try {
    return { ...file, reading: new FileReading('roster', file.layout, options).check() };
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Reads `rows` only if the file has a column of terms, and only as far as a second term. */
export async function withTerms(
  layout: Layout,
  options: RosterOptions,
  rows: AsyncIterable<Row>,
): Promise<RosterLayout> {
  const reading = new FileReading('roster', layout, options);
  if (!reading.has('term') || options.term) return layout;
  let first: string | undefined;
  try {
    for await (const row of rows) {
      const { values, verdict } = reading.read(row);
      if (!values.term || (verdict && verdict.meaning !== 'drop')) continue;
      if (!sameTerm((first ??= values.term), values.term)) return { ...layout, severalTerms: true };
    }
  } catch (error) {
    // The import stops at the same line, and says so.
    if (!(error instanceof OffpeakError && error.code === 'TOO_LARGE')) throw error;
  }
  return layout;
}

export async function* rosterRows(source: () => Source, options: RosterOptions): AsyncGenerator<Row> {
  yield* (await openRoster(source(), options)).rows();
}

export function lineReader(layout: RosterLayout, options: RosterOptions, clock: Clock): (row: Row) => RosterLine {
  const reading = new FileReading('roster', layout, options, clock);
  return (row) => {
    const { line, cells } = row;
    const { values, verdict } = reading.read(row);
    const drop = verdict?.meaning === 'drop' && options.drops;
    if (verdict && !drop)
      return { line, cells, outcome: verdict.meaning === 'fail' ? 'failed' : 'skipped', reason: verdict.reason };

    const {
      student = '',
      section,
      offering = options.offering,
      number,
      campus = options.campus,
      term = options.term,
    } = values;
    const request: Request = { student, section, offering, number: section ? undefined : number, campus, term };
    const [long] = Object.entries(request).find(([, value]) => String(value).length > MAX_ID_LENGTH) ?? [];
    if (long)
      return { line, cells, outcome: 'failed', reason: `the ${long} is longer than ${MAX_ID_LENGTH} characters.` };
    if (section && offering && !values.offering) request.offeringIsDefault = true;
    if (term && layout.severalTerms) request.severalTerms = true;
    if (drop) request.drop = true;
    return { line, cells, request };
  };
}

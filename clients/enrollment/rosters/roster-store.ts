import type { JobInProgress, Sql } from '../../../core/index.js';
import type { Layout, Position } from '../../spreadsheet/index.js';
import type { EnrollmentData } from '../enrolling/request.js';
import { upsert } from '../upsert.js';
import type { RosterLayout, RosterLine, RosterOptions } from './roster-format.js';

/** What a report needs of a layout. An offering's copy has no more than this. */
export type Headings = Pick<Layout, 'headers' | 'delimiter'> & Partial<Pick<Layout, 'columns'>>;

export interface Roster<Known extends Headings = Headings> {
  name: string;
  options: RosterOptions;
  /** Absent until a stored workbook has been converted. */
  layout?: Known;
}

export const LINES_PER_STEP = 500;

const LINES = {
  table: 'queued_enrollments',
  key: ['job_id', 'line'],
  columns: ['job_id', 'line', 'student', 'offering', 'section', 'outcome', 'skip_reason', 'cells_json'],
};

export async function saveRoster({ id, sql }: JobInProgress, { name, options, layout }: Roster): Promise<void> {
  await sql.execute('INSERT INTO {enrollment_files} (job_id, name, options_json, layout_json) VALUES (?)', [
    [id, name, JSON.stringify(options), layout && JSON.stringify(layout)],
  ]);
}

export async function readRoster<Known extends Headings>(sql: Sql, jobId: number): Promise<Roster<Known> | undefined> {
  const [row] = await sql.query<{ name: string; options_json: string; layout_json: string | null }>(
    'SELECT name, options_json, layout_json FROM {enrollment_files} WHERE job_id = ?',
    [jobId],
  );
  if (!row) return undefined;
  const layout = row.layout_json === null ? undefined : (JSON.parse(row.layout_json) as Known);
  return { name: row.name, options: JSON.parse(row.options_json) as RosterOptions, layout };
}

export async function saveLayout({ id, sql }: JobInProgress, layout: RosterLayout): Promise<void> {
  await sql.execute('UPDATE {enrollment_files} SET layout_json = ? WHERE job_id = ?', [JSON.stringify(layout), id]);
}

export async function savePosition({ id, sql }: JobInProgress, { line, offset }: Position): Promise<void> {
  const text = 'UPDATE {enrollment_files} SET next_line = ?, next_offset = ? WHERE job_id = ? AND next_offset < ?';
  await sql.execute(text, [line, offset, id, offset]);
}

/** Stores the lines, and returns the tasks for them. A line that is stored already stays as it is. */
export async function saveLines(
  { id, sql }: JobInProgress,
  lines: readonly RosterLine[],
  { drops }: RosterOptions = {},
): Promise<EnrollmentData[]> {
  const tasks: EnrollmentData[] = [];
  const rows = lines.map((one) => {
    const { line } = one;
    const cells = JSON.stringify(one.cells);
    if ('request' in one) {
      const { student, offering, section } = one.request;
      tasks.push({ line, ...one.request });
      return [id, line, student, offering, section, 'queued', null, cells];
    }
    if (one.outcome === 'skipped') return [id, line, null, null, null, 'skipped', one.reason, cells];
    tasks.push({ line, problem: one.reason });
    return [id, line, null, null, null, 'queued', null, cells];
  });
  await upsert(sql, LINES, rows);
  return drops ? tasks.map((task) => ({ ...task, inOrder: true })) : tasks;
}

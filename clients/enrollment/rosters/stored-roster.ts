import { type JobInProgress, OffpeakError } from '../../../core/index.js';
import { type Layout, MAX_FILE_BYTES, type Position, readBlock, type Row } from '../../spreadsheet/index.js';
import type { EnrollmentData } from '../enrolling/request.js';
import type { Clock } from '../reading/heading.js';
import { dropParts, readParts, saveParts } from './file-parts.js';
import { lineReader, openRoster, type RosterLayout, type RosterOptions, withTerms } from './roster-format.js';
import { LINES_PER_STEP, readRoster, saveLayout, saveLines, savePosition } from './roster-store.js';

interface StoredBlock {
  tasks: EnrollmentData[];
  lines: number;
  /** Absent at the end of the file. */
  next?: Position;
}

/** Reads up to `size` lines of the job's file and stores them. Doing so twice changes nothing. */
export async function readStoredBlock(
  job: JobInProgress,
  from: Position | undefined,
  size: number,
  clock: Clock,
): Promise<StoredBlock> {
  const roster = await readRoster<RosterLayout>(job.sql, job.id);
  if (!roster) throw new OffpeakError('NOT_FOUND', `Job ${job.id} has no stored file. Import one to make such a job.`);
  const { options } = roster;
  let layout: RosterLayout = roster.layout ?? (await convertWorkbook(job, options));
  if (!from) await saveLayout(job, (layout = await withTerms(layout, options, storedRows(job, layout))));
  const toLine = lineReader(layout, options, clock);
  let position = from ?? layout.start;
  // Not the parts of this block: it is read again if the process dies before the result is stored.
  await dropParts(job, 'text', position.offset);
  if (!from) await dropParts(job, 'workbook', 2 * MAX_FILE_BYTES);

  const block: StoredBlock = { tasks: [], lines: 0 };
  for (let more = true; more;) {
    const wanted = Math.min(LINES_PER_STEP, size - block.lines);
    const step = await readBlock(readParts(job, 'text', position.offset), layout, position, wanted).catch(
      (error: unknown) => {
        // The lines before one that is refused are good. The next block begins with that line, and fails.
        if (block.lines > 0) return { rows: [], next: position, done: false };
        throw error;
      },
    );
    block.tasks.push(...(await saveLines(job, step.rows.map(toLine), options)));
    block.lines += step.rows.length;
    position = step.next;
    block.next = step.done ? undefined : position;
    more = !step.done && step.rows.length === wanted && block.lines < size;
  }
  await savePosition(job, position);
  return block;
}

async function* storedRows(job: JobInProgress, layout: Layout): AsyncGenerator<Row> {
  for (let next = layout.start, done = false; !done;) {
    const block = await readBlock(readParts(job, 'text', next.offset), layout, next, LINES_PER_STEP);
    yield* block.rows;
    ({ next, done } = block);
  }
}

async function convertWorkbook(job: JobInProgress, options: RosterOptions): Promise<Layout> {
  const sheet = await openRoster(readParts(job, 'workbook'), options);
  await saveParts(job, 'text', sheet.bytes());
  return sheet.layout;
}

import { type EnqueuedJob, type JobBuilder, type JobOptions, type Offpeak, OffpeakError } from '../../../core/index.js';
import { type HeldFile, holdFile, type Source } from '../../spreadsheet/index.js';
import type { EnrollmentQueue } from '../enrolling/enrollment-queue.js';
import type { EnrollmentJobType } from '../job-types.js';
import { check } from '../options.js';
import type { ColumnUse } from '../reading/file-reading.js';
import { saveParts } from './file-parts.js';
import type { FileQueue } from './file-queue.js';
import {
  lineReader,
  openRoster,
  type RosterLine,
  type RosterOptions,
  rosterOptions,
  rosterRows,
  withTerms,
} from './roster-format.js';
import { LINES_PER_STEP, saveLines, saveRoster } from './roster-store.js';

/** The columns of a large workbook are not known yet. The job's report names them. */
export interface EnqueuedImport extends EnqueuedJob, Partial<ColumnUse> {
  /** The file was large, so it was only stored. Its lines are queued block by block. */
  stored: boolean;
  /** The lines of a small file that get no task, such as those for teachers. */
  skipped: number;
}

interface Destination {
  offpeak: Offpeak;
  enrollments: EnrollmentQueue;
  files: FileQueue;
}

/** Some hundreds of lines, which are queued in about the time that it takes to answer a request. */
const SMALL_FILE_BYTES = 16 * 1024;
/** To find a workbook's header, all of its text must be unpacked. Beyond this size that is left to the first task. */
const QUICK_WORKBOOK_BYTES = 256 * 1024;

/** Queues the lines of a small file, or stores a large one. */
export async function acceptRoster(
  { offpeak, enrollments, files }: Destination,
  source: Source,
  {
    fileName,
    columns,
    ignore,
    readAs,
    term,
    sheet,
    encoding,
    offering,
    campus,
    drops,
    ...jobOptions
  }: RosterOptions & JobOptions,
): Promise<EnqueuedImport> {
  const given = check(
    rosterOptions,
    { fileName, columns, ignore, readAs, term, sheet, encoding, offering, campus, drops },
    'import the roster',
  );
  if (drops && (jobOptions.maxRunning ??= 1) !== 1) {
    throw new OffpeakError('INVALID_ARGUMENT', 'With drops, the lines run one at a time. Leave out maxRunning.');
  }
  const file = await holdFile(source, given.fileName);
  const options = { ...given, fileName: file.name };
  try {
    const opened =
      !file.isWorkbook || file.size <= QUICK_WORKBOOK_BYTES ? await openRoster(file.read(), options) : undefined;
    await opened?.close();
    const small =
      opened && file.size <= SMALL_FILE_BYTES
        ? await withTerms(opened.layout, options, rosterRows(file.read, options))
        : undefined;
    const usual: EnrollmentJobType = small ? 'enrollment-import' : 'enrollment-file';
    const { type = usual, title = `Import of ${file.name}` } = jobOptions;
    let skipped = 0;
    const job = await offpeak.jobs.create({ ...jobOptions, type, title }, async (job) => {
      const layout = small || !file.isWorkbook ? opened?.layout : undefined;
      await saveRoster(job, { name: file.name, options, layout });
      if (small) skipped = await queueLines(job, enrollments, file, lineReader(small, options, offpeak), options);
      else await storeFile(job, files, file);
    });
    return { ...job, stored: !small, skipped, ...opened?.reading.use };
  } finally {
    file.close();
  }
}

async function storeFile(job: JobBuilder, files: FileQueue, file: HeldFile): Promise<void> {
  await saveParts(job, file.isWorkbook ? 'workbook' : 'text', file.read());
  await job.add(files, [{}]);
}

/** Returns how many lines were skipped. */
async function queueLines(
  job: JobBuilder,
  queue: EnrollmentQueue,
  file: HeldFile,
  toLine: ReturnType<typeof lineReader>,
  options: RosterOptions,
): Promise<number> {
  let skipped = 0;
  const add = async (lines: RosterLine[]): Promise<void> => {
    const tasks = await saveLines(job, lines, options);
    skipped += lines.length - tasks.length;
    await job.add(queue, tasks);
  };
  const lines: RosterLine[] = [];
  for await (const row of rosterRows(file.read, options)) {
    if (lines.push(toLine(row)) === LINES_PER_STEP) await add(lines.splice(0));
  }
  await add(lines);
  return skipped;
}

import * as z from 'zod';
import { type Offpeak, OffpeakError } from '../../../core/index.js';
import type { MessageQueue } from '../../messaging/index.js';
import { type HeldFile, holdFile, type Source } from '../../spreadsheet/index.js';
import { enrollStudent } from '../enrolling/enroll-student.js';
import { addresses, check } from '../options.js';
import type { ColumnUse } from '../reading/file-reading.js';
import type { Registrar } from '../registrar/registrar.js';
import { number } from '../wording.js';
import type { FailedLine } from './job-results.js';
import { MAX_CSV_BYTES, reportRoster, sizeOf } from './report.js';
import {
  lineReader,
  openRoster,
  type RosterLayout,
  type RosterLine,
  type RosterOptions,
  rosterOptions,
  rosterRows,
  withTerms,
} from './roster-format.js';
import { countLine, emptySummary, type LineCounts, type RosterSummary } from './summary.js';
import { type TriedLine, tryLine } from './try-line.js';

export interface ImportNowOptions extends RosterOptions {
  /** Who gets the report by email. */
  notify?: string | readonly string[];
  /** Called every few lines, with the number that the file has. */
  onProgress?: (counts: LineCounts, total: number) => void;
  /** Stops after the lines in hand. What is enrolled stays so. */
  signal?: AbortSignal;
}

export interface ImportNowResult extends RosterSummary, ColumnUse {
  /** The failed lines as a roster to correct, up to 5 MB of them. */
  failedCsv?: Uint8Array;
}

interface Destination {
  offpeak: Offpeak;
  registrar: Registrar;
  mail: MessageQueue;
}

/** Enough to share the cost of a commit, and few enough that workers do not wait long for the offerings' locks. */
const LINES_PER_TRANSACTION = 20;

const nowOptions = rosterOptions.extend({
  notify: addresses.default([]),
  onProgress: z.custom<ImportNowOptions['onProgress']>((value) => typeof value === 'function').optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

/** Enrolls every line before it returns. It makes no job and obeys no profile, and takes the same locks as a task. */
export async function importNow(to: Destination, source: Source, given: ImportNowOptions): Promise<ImportNowResult> {
  const { notify, onProgress, signal, ...chosen } = check(nowOptions, given, 'import the roster');
  const file = await holdFile(source, chosen.fileName);
  const options = { ...chosen, fileName: file.name };
  const summary = emptySummary(options);
  const failed: FailedLine[] = [];
  let failedBytes = 0;
  try {
    // Reading it all first also refuses a damaged file before anyone is enrolled.
    const { layout, use, total } = await countLines(file, options);
    for await (const lines of inSteps(file, options, lineReader(layout, options, to.offpeak))) {
      if (signal?.aborted) {
        summary.error = 'The import was stopped. Import the file again to go on.';
        break;
      }
      for (const result of await enrollLines(to, lines, summary.counts)) {
        countLine(summary, result);
        if (result.outcome === 'failed' && (failedBytes += sizeOf(result)) <= MAX_CSV_BYTES) failed.push(result);
      }
      onProgress?.({ ...summary.counts }, total);
    }

    const forAll = 'For the rest, import the whole file again after that.';
    const report = await reportRoster({ name: file.name, options, layout }, summary, failed, forAll);
    if (notify.length > 0) {
      const { enrolled, failed } = summary.counts;
      const subject = `Imported: ${file.name} (${number(enrolled)} enrolled, ${number(failed)} failed)`;
      const attachments = report.attachments.map((one) => ({ ...one, content: Buffer.from(one.content) }));
      await to.mail.enqueue([{ to: notify, subject, text: `${report.text}\n`, attachments }]);
    }
    return { ...summary, ...use, failedCsv: report.attachments[0]?.content };
  } finally {
    file.close();
  }
}

async function countLines(
  file: HeldFile,
  options: RosterOptions,
): Promise<{ layout: RosterLayout; use: ColumnUse; total: number }> {
  const opened = await openRoster(file.read(), options);
  const rows = opened.rows();
  let total = 0;
  while (!(await rows.next()).done) total++;
  const layout = await withTerms(opened.layout, options, rosterRows(file.read, options));
  return { layout, use: opened.reading.use, total };
}

async function* inSteps(
  file: HeldFile,
  options: RosterOptions,
  toLine: ReturnType<typeof lineReader>,
): AsyncGenerator<RosterLine[]> {
  const lines: RosterLine[] = [];
  for await (const row of rosterRows(file.read, options)) {
    if (lines.push(toLine(row)) === LINES_PER_TRANSACTION) yield lines.splice(0);
  }
  if (lines.length > 0) yield lines;
}

async function enrollLines(
  { offpeak, registrar }: Destination,
  lines: RosterLine[],
  done: LineCounts,
): Promise<TriedLine[]> {
  try {
    return await offpeak.transaction(async (sql, transaction) => {
      const results: TriedLine[] = [];
      for (const line of lines) {
        results.push(await tryLine(line, (request) => enrollStudent(registrar, { sql, transaction }, request)));
      }
      return results;
    });
  } catch (error) {
    const state = `The import stopped at line ${lines[0]?.line}, with ${number(done.enrolled)} enrolled`;
    const message = `${state}. Import the file again to go on. ${(error as Error).message}`;
    throw new OffpeakError(error instanceof OffpeakError ? error.code : 'WRONG_STATE', message, { cause: error });
  }
}

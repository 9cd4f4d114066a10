import { open } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import type { Enrollment, RosterOptions, RosterSummary } from '../../../clients/enrollment/index.js';
import type { Source } from '../../../clients/spreadsheet/index.js';
import { plural } from '../../../core/model/wording.js';
import { withEnrollment } from '../../installation/installation.js';
import { jobOptionsOf, withEnqueueFlags, type EnqueueFlags } from '../../terminal/enqueue-options.js';
import { UsageError } from '../../terminal/exit.js';
import { number } from '../../terminal/format.js';
import { isJson, print, type Text } from '../../terminal/output.js';
import { printEnqueued } from '../../terminal/print-enqueued.js';
import { stopSignal } from '../../terminal/stop-signal.js';
import { describeColumns, fileOf, listLines, withFile, type FileFlags } from './file-flags.js';
import { progressBar } from './progress-bar.js';

interface Flags extends FileFlags, EnqueueFlags {
  offering?: string;
  campus?: string;
  drops?: boolean;
  now?: boolean;
  failures?: string;
  dryRun?: boolean;
}

const FOR_JOBS_ONLY = ['title', 'key', 'priority', 'deadline', 'runAt'];

export function registerImport(enroll: Command): void {
  const command = withFile(enroll.command('import').description('enqueue a roster, or enroll it at once'))
    .option('--offering <id>', 'for lines that name no offering')
    .option('--campus <name>', 'for lines that name no campus')
    .option('--drops', "unenroll the students that lines drop, in the file's order")
    .addOption(new Option('--now', 'enroll at once, whatever the profile says').conflicts(FOR_JOBS_ONLY))
    .option('--failures <file>', 'with --now: write the failed lines to this CSV file')
    .option('--dry-run', 'show the columns found and what would fail, and change nothing');

  withEnqueueFlags(command).action((file: string, flags: Flags) => {
    if (flags.failures !== undefined && !flags.now) {
      throw new UsageError('--failures goes with --now. For a job, use: offpeak enroll failures ID');
    }
    const { source, options: reading } = fileOf(file, flags);
    const options = { ...reading, offering: flags.offering, campus: flags.campus, drops: flags.drops };
    return withEnrollment(async ({ offpeak, enrollment }) => {
      if (flags.dryRun) return preview(enrollment, source, options);
      if (flags.now) return importNow(enrollment, source, options, flags);
      const job = await enrollment.import(source, { ...options, ...jobOptionsOf(flags, offpeak) });
      await printEnqueued(offpeak, job, [
        !job.duplicate && describeColumns(job),
        job.stored &&
          !job.duplicate &&
          'The file is stored. Cycles will read it block by block, and add a task for each line.',
        job.skipped > 0 && describeProblems(await enrollment.summary(job.id)),
      ]);
    });
  });
}

async function preview(enrollment: Enrollment, source: Source, options: RosterOptions): Promise<void> {
  const result = await enrollment.preview(source, options);
  const { counts, complete } = result;
  if (counts.enrolled + counts.unchanged + (counts.dropped ?? 0) === 0) process.exitCode = 1;
  print(result, [
    'Dry run: nothing was changed.',
    describeColumns(result),
    `${complete ? 'The' : 'The first'} ${plural(counts.lines, 'line')} would give: ${describeCounts(result)}.`,
    describeProblems(result),
  ]);
}

async function importNow(enrollment: Enrollment, source: Source, options: RosterOptions, flags: Flags): Promise<void> {
  // Opened first, so that a wrong path is refused before anyone is enrolled.
  const target = flags.failures === undefined ? undefined : await open(flags.failures, 'a');
  const bar = isJson() ? undefined : progressBar();
  try {
    const { failedCsv, ...result } = await enrollment
      .importNow(source, {
        ...options,
        notify: flags.notify,
        signal: stopSignal(),
        onProgress: ({ lines }, total) => bar?.show(lines, total),
      })
      .finally(() => bar?.end());
    await target?.truncate();
    if (failedCsv) await target?.writeFile(failedCsv);
    if (result.counts.failed > 0 || result.error) process.exitCode = 1;
    print(result, [
      `${plural(result.counts.lines, 'line')}: ${describeCounts(result)}.`,
      describeColumns(result),
      describeProblems(result),
      failedCsv && target && `The failed lines are in ${flags.failures}.`,
    ]);
  } finally {
    await target?.close();
  }
}

export function describeCounts({ counts: { enrolled, unchanged, dropped, skipped, failed } }: RosterSummary): string {
  const drops = dropped === undefined ? '' : `${number(dropped)} dropped, `;
  return `${number(enrolled)} enrolled, ${number(unchanged)} already enrolled, ${drops}${number(skipped)} skipped, ${number(failed)} failed`;
}

export function describeProblems({ counts, problems, error }: RosterSummary): Text {
  const of = (wanted: string): RosterSummary['problems'] => problems.filter(({ outcome }) => outcome === wanted);
  return [listLines('Failed', counts.failed, of('failed')), listLines('Skipped', counts.skipped, of('skipped')), error];
}

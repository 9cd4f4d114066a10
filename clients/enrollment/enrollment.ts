// Cron loads this file every minute, so what reads or writes files is imported only when it is called.
import * as z from 'zod';
import {
  type ConnectOptions,
  type EnqueuedJob,
  type JobOptions,
  type Offpeak,
  OffpeakError,
} from '../../core/index.js';
import type { MailTemplate, MessageQueue } from '../messaging/index.js';
import type { Source } from '../spreadsheet/index.js';
import { EnrollmentQueue, type Tuning } from './enrolling/enrollment-queue.js';
import { check, checkSource } from './options.js';
import type { LoadOptions } from './registrar/load-file.js';
import type { Registrar } from './registrar/registrar.js';
import { SqlRegistrar } from './registrar/sql-registrar.js';
import { enrolledStudents } from './registrar/student-pages.js';
import type { LoadKind, LoadResult } from './registrar/table-loader.js';
import type { EnqueuedImport } from './rosters/accept-roster.js';
import { FileQueue } from './rosters/file-queue.js';
import type { ImportNowOptions, ImportNowResult } from './rosters/import-now.js';
import type { RosterPreview } from './rosters/preview-roster.js';
import type { RosterOptions } from './rosters/roster-format.js';
import { readRoster, type Roster } from './rosters/roster-store.js';
import type { RosterSummary } from './rosters/summary.js';
import { ListQueue } from './student-lists/list-queue.js';
import type { ReportSchedule } from './student-lists/report-schedule.js';
import type { StudentMailing } from './student-lists/student-jobs.js';

/** `concurrency` and `profile` are those of the `enrollment` task type. */
export interface EnrollmentOptions extends Tuning {
  /** Sends the mailings and the reports. Pass it to `connect` as well. */
  mail: MessageQueue;
  /** The school's student system. Default: tables in the queue's database, filled by `load`. */
  registrar?: Registrar;
}

const METHODS = [
  'student',
  'students',
  'section',
  'sections',
  'enrollments',
  'missingPrerequisites',
  'enroll',
] as const;
const method = z.custom((value) => typeof value === 'function', 'expected a function');
const parts = z.object({
  mail: z.custom((mail) => (mail as MessageQueue | undefined)?.storeTemplate, 'expected a MessageQueue'),
  registrar: z
    .object({ ...Object.fromEntries(METHODS.map((name) => [name, method])), unenroll: method.optional() })
    .optional(),
});

/** The client that each of its queues belongs to, for the console, which is given only the connection. */
export const owners = new WeakMap<object, Enrollment>();

/** Enrolls students from rosters, and sends a school's mailings and reports. */
export class Enrollment {
  /** To pass to `connect`: `enrollment-file`, `student-list` and `enrollment`, each before those that it feeds. */
  readonly queues: NonNullable<ConnectOptions['queues']>;
  readonly #enrollments: EnrollmentQueue;
  readonly #files: FileQueue;
  readonly #lists: ListQueue;

  constructor(options: EnrollmentOptions) {
    check(parts, options, 'set up enrollment');
    const { mail, registrar = new SqlRegistrar(), ...tuning } = options;
    this.#enrollments = new EnrollmentQueue(registrar, tuning);
    this.#files = new FileQueue(this.#enrollments, tuning);
    this.#lists = new ListQueue(this.#enrollments, mail, tuning, async (offpeak, period) => {
      const { enqueueDueReport } = await import('./student-lists/report-schedule.js');
      await enqueueDueReport(offpeak, this.#lists, period);
    });
    this.queues = [this.#files, this.#lists, this.#enrollments];
    for (const queue of this.queues) owners.set(queue, this);
  }

  /** Adds to the built-in registrar, and updates what it has. The good lines are loaded even if others fail. */
  async load(kind: LoadKind, source: Source, options: LoadOptions = {}): Promise<LoadResult> {
    if (!(this.#enrollments.registrar instanceof SqlRegistrar)) {
      throw new OffpeakError('WRONG_STATE', 'Loading fills the built-in registrar, and this installation has its own.');
    }
    checkSource(source);
    const { loadFile } = await import('./registrar/load-file.js');
    return loadFile(await this.#enrollments.ready(), kind, source, options);
  }

  /** Queues the lines of a small roster, or stores a large one to be read block by block. */
  async import(source: Source, options: RosterOptions & JobOptions = {}): Promise<EnqueuedImport> {
    this.#checkRoster(source, options);
    const { acceptRoster } = await import('./rosters/accept-roster.js');
    const enrollments = this.#enrollments;
    return acceptRoster({ offpeak: await enrollments.ready(), enrollments, files: this.#files }, source, options);
  }

  /** Enrolls every line before it returns, whatever the profile says. */
  async importNow(source: Source, options: ImportNowOptions = {}): Promise<ImportNowResult> {
    this.#checkRoster(source, options);
    const { importNow } = await import('./rosters/import-now.js');
    const { registrar } = this.#enrollments;
    return importNow({ offpeak: await this.#enrollments.ready(), registrar, mail: this.#lists.mail }, source, options);
  }

  /** What an import would do with up to `maxLines` lines (default and at most 100,000). It changes nothing. */
  async preview(source: Source, options: RosterOptions & { maxLines?: number } = {}): Promise<RosterPreview> {
    this.#checkRoster(source, options);
    const { previewRoster } = await import('./rosters/preview-roster.js');
    return previewRoster(await this.#enrollments.ready(), this.#enrollments.registrar, source, options);
  }

  /** What has become of the lines of an import or a copy so far. */
  async summary(jobId: number): Promise<RosterSummary> {
    const { summarizeJob } = await import('./rosters/job-results.js');
    const { offpeak, roster } = await this.#rosterOf(jobId);
    return summarizeJob(offpeak, jobId, roster.options);
  }

  /** The failed lines of an import or a copy, as pieces of a CSV file that can be corrected and imported. */
  async *failedLines(jobId: number): AsyncGenerator<Uint8Array> {
    const { offpeak, roster } = await this.#rosterOf(jobId);
    const { failedLinesOfJob } = await import('./rosters/job-results.js');
    const { failedLinesCsv } = await import('./rosters/report.js');
    if (roster.layout) yield* failedLinesCsv(roster.layout, failedLinesOfJob(offpeak, jobId));
  }

  /** Every enrollment, by student and then by section. */
  async *list({ offering }: { offering?: string } = {}): AsyncGenerator<{ student: string; section: string }> {
    const context = { sql: (await this.#enrollments.ready()).sql() };
    if (offering !== undefined) await (await studentJobs()).requireOffering(this.#lists, context, offering);
    for await (const { enrollments } of enrolledStudents(this.#enrollments.registrar, context, { offering })) {
      for (const { student, section } of enrollments) yield { student, section };
    }
  }

  /** Enrolls the students of one offering in another, under the same rules as a roster. */
  async copyOffering(from: string, to: string, options: JobOptions = {}): Promise<EnqueuedJob> {
    return (await studentJobs()).copyOffering(this.#lists, from, to, options);
  }

  async mailStudents(mailing: StudentMailing, options: JobOptions = {}): Promise<EnqueuedJob> {
    return (await studentJobs()).mailStudents(this.#lists, mailing, options);
  }

  /** Mails each student their sections and last logon, in the wording given, or else in that of the schedule. */
  async sendWeeklyReport({
    template,
    ...options
  }: JobOptions & { template?: MailTemplate } = {}): Promise<EnqueuedJob> {
    const { weeklyReport } = await this.getSchedule();
    const wording = template ?? (typeof weeklyReport === 'object' ? weeklyReport : undefined);
    return (await studentJobs()).sendWeeklyReport(this.#lists, wording, options);
  }

  /** Mails a supervisor who has logged on in the last 24 hours. */
  async sendLogonReport(to: string | readonly string[], options: JobOptions = {}): Promise<EnqueuedJob> {
    return (await studentJobs()).sendLogonReport(this.#lists, to, options);
  }

  async getSchedule(): Promise<ReportSchedule> {
    const { readSchedule } = await import('./student-lists/report-schedule.js');
    return readSchedule((await this.#enrollments.ready()).sql());
  }

  /** Changes only what is given. Both reports are off until they are set here. */
  async setSchedule(changes: Partial<ReportSchedule>): Promise<ReportSchedule> {
    const { changeSchedule } = await import('./student-lists/report-schedule.js');
    return changeSchedule((await this.#enrollments.ready()).sql(), this.#lists, changes);
  }

  #checkRoster(source: Source, { drops }: RosterOptions): void {
    checkSource(source);
    if (!drops || this.#enrollments.registrar.unenroll) return;
    const remedy = 'Add the method, or import without drops, which skips the lines that drop a student.';
    throw new OffpeakError('WRONG_STATE', `This installation's registrar has no "unenroll". ${remedy}`);
  }

  async #rosterOf(jobId: number): Promise<{ offpeak: Offpeak; roster: Roster }> {
    const offpeak = await this.#enrollments.ready();
    const roster = await readRoster(offpeak.sql(), (await offpeak.jobs.get(jobId)).id);
    if (!roster) throw new OffpeakError('NOT_FOUND', `Job ${jobId} is neither an import nor a copy of an offering.`);
    return { offpeak, roster };
  }
}

function studentJobs(): Promise<typeof import('./student-lists/student-jobs.js')> {
  return import('./student-lists/student-jobs.js');
}

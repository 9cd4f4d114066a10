import {
  type Job,
  type JobReport,
  type Notice,
  type Offpeak,
  OffpeakError,
  type TaskRecord,
} from '../../../core/index.js';
import { jobSummary, noticeSubject } from './job-summary.js';
import { count, listing } from './listing.js';
import { MAX_ATTACHMENT_BYTES } from '../message-schema.js';
import type { Letter } from '../letter.js';
import { toPieces } from '../message-store.js';
import { countSuppressed } from '../suppression/suppressed-mails.js';

/** Few, because each task comes with its data, which may be half a megabyte. */
const PAGE = 50;
const MAX_SHOWN_DATA = 200;
// Keeps out-of-office replies from answering.
const HEADERS = { 'Auto-Submitted': 'auto-generated' };

/** A completion email, a warning that a job has paused itself, or the digest. */
export async function noticeLetter(offpeak: Offpeak, notice: Notice, attempt: number): Promise<Letter> {
  if (notice.kind === 'digest') return { subject: notice.subject, text: notice.text, headers: HEADERS };
  const { job } = notice;

  // The counts must reach the owner even when the details cannot.
  const excuse = (error: Error): JobReport[] => {
    const isRemoved = error instanceof OffpeakError && error.code === 'NOT_FOUND';
    if (attempt === 1 && !isRemoved) throw error;
    return [{ text: `Some details could not be read: ${error.message}` }];
  };
  const reports = await offpeak.jobs.reports(job.id).catch(excuse);
  const clientListsFailures = reports.some((report) => report.listsFailures);
  if (!clientListsFailures) reports.push(...(await reportFailures(offpeak, job).catch(excuse)));
  // The job may have gone on since the notice took its counts.
  const suppressed = Math.min(await countSuppressed(offpeak.sql(), job.id), job.counts.succeeded);
  const texts = new Set([
    jobSummary(job, offpeak.timeZone, suppressed),
    ...reports.map(({ text }) => text),
    nextSteps(job, !clientListsFailures),
  ]);
  const files = reports.flatMap(({ attachments = [] }) => attachments);
  const letter = {
    subject: noticeSubject(job, suppressed),
    text: `${[...texts].filter(Boolean).join('\n\n')}\n`,
    headers: HEADERS,
    attachments: files.map(({ content, ...file }) => ({ ...file, pieces: toPieces(content) })),
  };
  const bytes = files.reduce((sum, { content }) => sum + content.length, 0);
  return bytes > MAX_ATTACHMENT_BYTES ? withoutAttachments(letter, 'They are too large.') : letter;
}

export function withoutAttachments({ attachments = [], text, ...letter }: Letter, why: string): Letter {
  const names = attachments.map(({ filename }) => filename).join(', ');
  return { ...letter, text: `${text}\nThese files could not be attached: ${names}. ${why}\n` };
}

async function reportFailures(offpeak: Offpeak, { id, counts }: Job): Promise<JobReport[]> {
  const total = counts.failed + counts.uncertain;
  if (total === 0) return [];
  async function* failures(): AsyncGenerator<TaskRecord> {
    for (let after = 0, full = true; full;) {
      const page = await offpeak.jobs.tasks(id, { states: ['failed', 'uncertain'], after, limit: PAGE });
      yield* page;
      after = page.at(-1)?.position ?? after;
      full = page.length === PAGE;
    }
  }
  const report = await listing({
    heading: `${count(total, 'failure')}:`,
    total,
    items: failures(),
    describe: (task) => `${subjectOf(task)}${task.state === 'uncertain' ? ' (uncertain)' : ''}: ${task.message ?? ''}`,
    filename: `job-${id}-failures.csv`,
    whereTheRestIs: `For all of them: offpeak jobs export ${id} --state failed,uncertain`,
    columns: ['task', 'type', 'for', 'state', 'attempts', 'reason'],
    cells: (task) => [task.id, task.type, subjectOf(task), task.state, task.attempts, task.message],
  });
  return [report];
}

/** A mail's recipient, or the beginning of any other task's data. */
function subjectOf({ type, data }: TaskRecord): string {
  const { to, message, subject } = Object(data) as Record<string, unknown>;
  if (typeof to === 'string' && (message ?? subject) !== undefined) return to;
  const json = JSON.stringify(data ?? null, (_, value: unknown) => {
    if (value instanceof Set || value instanceof Map) return [...(value as Iterable<unknown>)];
    return typeof value === 'bigint' ? String(value) : value;
  });
  return `${type} ${json.length > MAX_SHOWN_DATA ? `${json.slice(0, MAX_SHOWN_DATA)}…` : json}`;
}

function nextSteps({ id, state, counts }: Job, offerRetry: boolean): string {
  return [
    offerRetry && counts.failed > 0 && `To try the failed tasks again: offpeak jobs retry ${id}`,
    counts.uncertain > 0 && 'An uncertain task may or may not have had its effect. It runs again only if someone asks.',
    counts.uncertain > 0 &&
      `To run those again, at the risk of doing them twice: offpeak jobs retry ${id} --state uncertain`,
    counts.cancelled > 0 && `To list the cancelled tasks: offpeak jobs export ${id} --state cancelled`,
    state === 'paused' && `To go on: offpeak jobs resume ${id}`,
  ]
    .filter(Boolean)
    .join('\n');
}

import * as z from 'zod';
import { type Offpeak, OffpeakError, type TaskState } from '../../../core/index.js';
import { type Address, notAnAddress, parseAddress } from '../address.js';
import { type Bounce, readBounces, replyIn } from '../bounces/bounce-store.js';
import { textOf } from '../html-text.js';
import type { Letter } from '../letter.js';
import { type MessageCache, readSubject } from '../message-store.js';
import { noticeSubject } from '../notices/job-summary.js';
import { noticeLetter } from '../notices/notice-letter.js';
import { personalLetter } from '../personal-letter.js';
import { countSuppressed } from '../suppression/suppressed-mails.js';
import { TEST_TOKEN } from '../unsubscribe/list-headers.js';
import { type MailTask, taskAt, taskById, wasSuppressed } from './mail-task.js';
import { findPlaces } from './recipient-index.js';

/** What became of one mail. */
export interface FoundMail {
  taskId: number;
  jobId: number;
  /** The name of its queue. */
  sender: string;
  to: string;
  subject: string;
  /** Its task's. It has `succeeded` if the server took it, or if it was `suppressed`. */
  state: TaskState;
  /** It was not sent, and `reply` says why. */
  suppressed: boolean;
  /** The server's last words, or the error. */
  reply: string | null;
  /** What came back afterwards, oldest first. */
  bounces: Bounce[];
  attempts: number;
  createdAt: Date;
  endedAt: Date | null;
}

export interface MailFilter {
  /** For paging: the `taskId` of the last mail of the page before. */
  before?: number;
  /** Default 50, at most 1,000. */
  limit?: number;
}

/** A mail as its recipient reads it, but that its unsubscribe link stands for nobody. */
export interface ShownMail extends FoundMail {
  headers: { name: string; value: string }[];
  text: string | null;
  html: string | null;
  attachments: { filename: string; bytes: number }[];
}

/** @internal */
export interface Desk {
  offpeak: Offpeak;
  cache: MessageCache;
  /** The settings of a queue, if this process has it. */
  accountOf(sender: string): { from?: Address; publicUrl?: string };
}

const mailFilter = z.strictObject({ before: z.int().min(0).optional(), limit: z.int().min(1).max(1000).default(50) });

/** @internal */
export async function findMail(desk: Desk, written: string, filter: MailFilter): Promise<FoundMail[]> {
  const { address } = parseAddress(String(written)) ?? refuse(`${notAnAddress(String(written))}.`);
  const { data, error } = mailFilter.safeParse(filter);
  if (!data)
    refuse(
      `The filter is not valid: ${error.issues.map(({ path, message }) => [...path, message].join(': ')).join('; ')}.`,
    );
  const found: FoundMail[] = [];
  for (const place of await findPlaces(desk.offpeak.sql(), address, data.limit, data.before)) {
    const task = await taskAt(desk.offpeak, place);
    if (task) found.push(await describe(desk, task, await subjectOf(desk, task)));
  }
  return found;
}

/** @internal */
export async function showMail(desk: Desk, taskId: number): Promise<ShownMail> {
  if (!Number.isSafeInteger(taskId)) refuse(`${JSON.stringify(taskId)} is not the id of a task.`);
  const task = await taskById(desk.offpeak, taskId);
  if (!task) throw new OffpeakError('NOT_FOUND', `Task ${taskId} is no mail, or its job has been removed.`);
  const letter = await letterOf(desk, task);
  const { from = desk.accountOf(task.type).from, shown, replyTo = [], attachments = [] } = letter;
  const to = shown?.to ?? [{ address: task.data.to, name: 'name' in task.data ? task.data.name : undefined }];
  const people = Object.entries({ From: from ? [from] : [], To: to, Cc: shown?.cc ?? [], 'Reply-To': replyTo });
  return {
    ...(await describe(desk, task, letter.subject)),
    headers: [
      ...people.flatMap(([name, all]) => (all.length > 0 ? { name, value: all.map(written).join(', ') } : [])),
      ...Object.entries(letter.headers ?? {}).map(([name, values]) => ({ name, value: [values].flat().join(', ') })),
    ],
    text: (await textOf(letter)) ?? null,
    html: letter.html ?? null,
    attachments: attachments.map(({ filename, pieces }) => ({
      filename,
      bytes: pieces.reduce((sum, { length }) => sum + length, 0),
    })),
  };
}

async function describe({ offpeak }: Desk, task: MailTask, subject: string): Promise<FoundMail> {
  const { id, jobId, type, data, state, message, attempts, endedAt } = task;
  return {
    taskId: id,
    jobId,
    sender: type,
    to: data.to,
    subject,
    state,
    suppressed: wasSuppressed(task),
    reply: replyIn(message),
    bounces: await readBounces(offpeak.sql(), task),
    attempts,
    createdAt: (await offpeak.jobs.get(jobId)).createdAt,
    endedAt,
  };
}

/** Without reading a report or an attachment. */
async function subjectOf({ offpeak }: Desk, { jobId, data }: MailTask): Promise<string> {
  if (!('notice' in data)) return 'message' in data ? readSubject(offpeak.sql(), jobId, data) : data.subject;
  if (data.notice.kind === 'digest') return data.notice.subject;
  const { job } = data.notice;
  return noticeSubject(job, Math.min(await countSuppressed(offpeak.sql(), job.id), job.counts.succeeded));
}

async function letterOf(desk: Desk, { jobId, type, data }: MailTask): Promise<Letter> {
  const { offpeak, cache } = desk;
  if ('notice' in data) return noticeLetter(offpeak, data.notice, Infinity);
  if (!('message' in data)) return data;
  const stored = await cache.get(offpeak.sql(), jobId, data.message);
  return personalLetter(stored, data.values, desk.accountOf(type), async () => TEST_TOKEN);
}

function written({ address, name }: Address): string {
  return name ? `${name} <${address}>` : address;
}

function refuse(problem: string): never {
  throw new OffpeakError('INVALID_ARGUMENT', problem);
}

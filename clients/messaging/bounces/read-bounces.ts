import { setTimeout as sleep } from 'node:timers/promises';
import type { Offpeak } from '../../../core/index.js';
import { type MailTask, taskById } from '../finding/mail-task.js';
import { saveBounce } from './bounce-store.js';
import type { BounceTags } from './bounce-tags.js';
import type { Judgement } from './judge-failure.js';
import type { RawMail } from './mail-files.js';
import { matchBounce } from './match-bounce.js';
import { parseBounce, type ParsedBounce } from './parse-bounce.js';

/** What one incoming mail said. */
export interface BounceReading {
  file: string;
  /** Empty if it reports no failure, as with an automatic reply. */
  recipients: (Judgement & {
    /** Null if a complaint hides it, and it matches no mail. */
    address: string | null;
    /** The mail of ours that it is about. With null it has no effect. */
    taskId: number | null;
  })[];
  /** Why it could not be read. */
  error?: string;
}

/** Above a returned mail with the most attachments that we send. */
const MAX_MB = 32;

export async function readBounce(
  offpeak: Offpeak,
  tags: BounceTags,
  mail: RawMail,
  isDryRun: boolean,
): Promise<BounceReading> {
  const { file } = mail;
  if ('error' in mail) return { file, recipients: [], error: mail.error };
  if (mail.size > MAX_MB * 2 ** 20) return { file, recipients: [], error: `It is too large: over ${MAX_MB} MB.` };
  let parsed: ParsedBounce;
  try {
    parsed = await parseBounce(mail.head);
  } catch (error) {
    return { file, recipients: [], error: `It is malformed: ${(error as Error).message}.` };
  }
  const matches = await matchBounce(offpeak, tags, parsed);
  const recipients: BounceReading['recipients'] = [];
  for (const [at, { addresses, ...judgement }] of parsed.recipients.entries()) {
    const task = matches[at];
    if (task && !isDryRun) await saveBounce(offpeak, await settled(offpeak, task), judgement);
    recipients.push({ address: task?.data.to ?? addresses[0] ?? null, ...judgement, taskId: task?.id ?? null });
  }
  return { file, recipients };
}

/** A mail server's pipe can bring a bounce before the task's result is written, which would replace the note of it. */
async function settled(offpeak: Offpeak, task: MailTask): Promise<MailTask> {
  for (let waits = 0; task.state === 'running' && waits < 20; waits++) {
    await sleep(250);
    task = (await taskById(offpeak, task.id)) ?? task;
  }
  return task;
}

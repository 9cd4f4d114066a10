import { type Offpeak, OffpeakError, type TaskRecord } from '../../../core/index.js';
import type { MessageData } from '../letter.js';
import { mailTypes, type Place } from './recipient-index.js';

export type MailTask = Omit<TaskRecord, 'data'> & { data: MessageData };

/** Undefined if its job has been removed. */
export async function taskAt(offpeak: Offpeak, { job_id, seq }: Place): Promise<MailTask | undefined> {
  try {
    return (await offpeak.jobs.tasks(job_id, { after: seq - 1, limit: 1 }))[0] as MailTask | undefined;
  } catch (error) {
    if (error instanceof OffpeakError && error.code === 'NOT_FOUND') return undefined;
    throw error;
  }
}

/** Undefined also if the task is no mail. */
export async function taskById(offpeak: Offpeak, id: number): Promise<MailTask | undefined> {
  const sql = offpeak.sql();
  const text = 'SELECT id, job_id, seq FROM {tasks} WHERE id = ? AND type IN (?)';
  const [place] = await sql.query<Place>(text, [id, await mailTypes(sql)]);
  return place && taskAt(offpeak, place);
}

export function wasSuppressed({ state, message }: MailTask): boolean {
  return state === 'succeeded' && Boolean(message?.startsWith('Suppressed'));
}

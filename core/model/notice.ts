import type { TaskTypeRow } from '../../db/queries/task-types.js';
import { groupKey } from './group.js';
import type { Job } from './job.js';
import { MAX_PRIORITY } from './size-limits.js';
import type { DeclaredSettings } from './task-type.js';

export const NOTICE_JOB_TYPE = 'notice';
/** No application can give it, so it tells the core's notices from the jobs of a queue named `notice`. */
export const NOTICE_PRIORITY = MAX_PRIORITY + 1;
/** What the mail queue is called, and what it is called where the application has a queue of that name. */
export const MAIL_NAMES = { usual: 'message', spare: 'offpeak-mail' };

type StoredType = Pick<TaskTypeRow, 'name' | 'defaults_json'>;

/** Undefined if the task type was last declared by release 1.0.0, or if its name leaves no doubt that it does not. */
export function sendsNotices(type: StoredType | undefined): boolean | undefined {
  return type && (JSON.parse(type.defaults_json) as DeclaredSettings).sendsNotices;
}

/** The task type that gets the notices. A process needs no mail code to end a job, and it need not exist yet. */
export function noticeTaskType(types: readonly StoredType[]): string {
  const usual = types.find(({ name }) => name === MAIL_NAMES.usual);
  if (usual && sendsNotices(usual) !== false) return usual.name;
  const senders = types.filter(sendsNotices).map(({ name }) => name);
  const chosen = senders.sort().find((name) => name !== MAIL_NAMES.spare);
  return chosen ?? (usual || senders.length > 0 ? MAIL_NAMES.spare : MAIL_NAMES.usual);
}

/** A sender that has groups limits mail by the recipient's domain, and notices count there too. */
export function noticeGroup(sender: StoredType | undefined, to: string): string | null {
  const hasGroups = sender && (JSON.parse(sender.defaults_json) as DeclaredSettings).hasGroups;
  return hasGroups ? groupKey(to.slice(to.lastIndexOf('@') + 1).toLowerCase()) : null;
}

/** What the core has to tell someone. `job` is the job as it was at that moment. */
export type Notice = { kind: 'ended' | 'paused'; job: Job } | { kind: 'digest'; subject: string; text: string };

/** The data of a task that the core has enqueued. */
export interface NoticeData {
  to: string;
  notice: Notice;
}

// The core's notices go to a mail queue, which is usually named `message`. An application may want that name itself.
import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { hasOtherWork, moveTasks } from '../../db/queries/move-tasks.js';
import { readTaskTypes, type TaskTypeRow } from '../../db/queries/task-types.js';
import { MAIL_NAMES, NOTICE_PRIORITY, noticeTaskType, sendsNotices } from '../model/notice.js';
import type { QueueSettings } from '../model/queue-options.js';

/** What is stored of `sendsNotices`. */
export function declaredSender(settings: QueueSettings): boolean | undefined {
  return settings.sendsNotices || (settings.name === MAIL_NAMES.usual ? false : undefined);
}

/** Whether the queue takes its name over from a mail queue. It refuses if either would get the other's tasks. */
export async function takesOverName(sql: Sql, settings: QueueSettings, stored: TaskTypeRow): Promise<boolean> {
  const [was, is] = [sendsNotices(stored), declaredSender(settings)];
  if (was === undefined || was === is) return false;
  if (was && !(await hasOtherWork(sql, settings.name, NOTICE_PRIORITY))) return true;
  const cause = was ? 'is a mail queue, and has mail waiting' : 'is a queue of the application';
  const remedy = was ? 'Let it be sent, or give your queue another name.' : 'Give the MessageQueue another "name".';
  throw new OffpeakError('NAME_TAKEN', `In this database "${settings.name}" ${cause}. ${remedy}`);
}

/** Brings the notices that wait for no sender to the one that there is now. */
export async function redirectNotices(sql: Sql, declared: string): Promise<void> {
  const types = await readTaskTypes(sql);
  const sender = noticeTaskType(types);
  for (const name of new Set([declared, ...Object.values(MAIL_NAMES)])) {
    if (name !== sender) await moveTasks(sql, name, sender, NOTICE_PRIORITY);
  }
}

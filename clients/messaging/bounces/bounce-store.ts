import { hash } from 'node:crypto';
import type { Offpeak, Sql } from '../../../core/index.js';
import type { MailTask } from '../finding/mail-task.js';
import { insertSuppressions } from '../suppression/suppression-store.js';
import type { Judgement } from './judge-failure.js';

/** What came back about a mail after the server had taken it. */
export interface Bounce extends Judgement {
  readAt: Date;
}

/** A delay may be reported every few hours, each time in new words. */
const MOST_SOFT = 20;
/** In a task's message, between the server's reply and the bounce. */
const CAME_BACK = ' | Came back as ';
const NAMES = { hard: 'a hard bounce', soft: 'a soft bounce', complaint: 'a complaint' };

/** One that is known changes nothing, so a suppression that an admin has removed stays removed. */
export function saveBounce(offpeak: Offpeak, mail: MailTask, { kind, status, reason }: Judgement): Promise<void> {
  const [digest, createdAt] = [hash('sha1', `${kind} ${status} ${reason}`), offpeak.now()];
  return offpeak.transaction(async (sql) => {
    const known = await readBounces(sql, mail);
    if (kind === 'soft' && known.length >= MOST_SOFT) return;
    const { changes } = await sql.execute(
      `INSERT INTO {offpeak_bounces} (job_id, task_id, digest, kind, status, reason, read_ts) VALUES (?)
       {on conflict job_id, task_id, digest keep}`,
      [[mail.jobId, mail.id, digest, kind, status, reason, createdAt.getTime()]],
    );
    // A warning of delay may be read after the failure that followed it.
    if (changes === 0 || (kind === 'soft' && known.some((bounce) => bounce.kind !== 'soft'))) return;
    await sql.execute(`UPDATE {tasks} SET message = ? WHERE id = ? AND status IN ('succeeded', 'uncertain')`, [
      `${replyIn(mail.message) ?? ''}${CAME_BACK}${NAMES[kind]}: ${reason}`,
      mail.id,
    ]);
    if (kind === 'soft') return;
    const cause = kind === 'hard' ? 'hard bounce' : 'complaint';
    await insertSuppressions(sql, [{ address: mail.data.to, list: null, reason: cause, createdAt }]);
  });
}

/** Oldest first. */
export async function readBounces(sql: Sql, { id, jobId }: MailTask): Promise<Bounce[]> {
  const rows = await sql.query<Judgement & { read_ts: number }>(
    'SELECT kind, status, reason, read_ts FROM {offpeak_bounces} WHERE job_id = ? AND task_id = ? ORDER BY id + 0',
    [jobId, id],
  );
  return rows.map(({ read_ts, ...bounce }) => ({ ...bounce, readAt: new Date(read_ts) }));
}

/** A task's message as it was before anything came back. */
export function replyIn(message: string | null): string | null {
  return message?.split(CAME_BACK)[0] ?? null;
}

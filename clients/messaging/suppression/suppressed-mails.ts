import type { JobReport, Sql } from '../../../core/index.js';
import { count, listing, number } from '../notices/listing.js';
import type { Suppression } from './suppression-store.js';

interface SuppressedMail {
  task_id: number;
  address: string;
  reason: string;
}

const PAGE = 1000;
const REASONS_COUNTED = 10;
// A mail whose process died after the note may have been retried and sent since.
const OF_JOB = `FROM {offpeak_suppressed_mails} s JOIN {tasks} t ON t.id = s.task_id
  WHERE s.job_id = ? AND t.status = 'succeeded' AND t.message LIKE 'Suppressed%'`;

/** Returns the message for the mail's task. */
export async function noteSuppressed(
  sql: Sql,
  mail: { id: number; jobId: number; to: string },
  { list, reason: given }: Suppression,
): Promise<string> {
  const reason = given ?? 'no reason given';
  await sql.execute(
    `INSERT INTO {offpeak_suppressed_mails} (job_id, task_id, address, reason) VALUES (?)
     {on conflict job_id, task_id update reason}`,
    [[mail.jobId, mail.id, mail.to, reason]],
  );
  return `Suppressed${list === null ? '' : ` for the list ${list}`}, so not sent: ${reason}`;
}

export async function countSuppressed(sql: Sql, jobId: number): Promise<number> {
  const [row] = await sql.query<{ total: number }>(`SELECT COUNT(*) AS total ${OF_JOB}`, [jobId]);
  return Number(row?.total);
}

export async function reportSuppressed(sql: Sql, jobId: number): Promise<JobReport | undefined> {
  const total = await countSuppressed(sql, jobId);
  if (total === 0) return undefined;
  const reasons = await sql.query<{ reason: string; mails: number }>(
    `SELECT s.reason, COUNT(*) AS mails ${OF_JOB} GROUP BY s.reason ORDER BY mails DESC, s.reason LIMIT ?`,
    [jobId, REASONS_COUNTED],
  );
  const others = reasons.reduce((rest, { mails }) => rest - Number(mails), total);
  const counts = reasons.map(({ reason, mails }) => `  ${number(Number(mails))}: ${reason}`);
  if (others > 0) counts.push(`  ${number(others)}: other reasons`);
  return listing({
    heading: [`${count(total, 'mail')} suppressed, and not sent. By reason:`, ...counts].join('\n'),
    total,
    items: readSuppressed(sql, jobId),
    describe: ({ address, reason }) => `${address}: ${reason}`,
    filename: `job-${jobId}-suppressed.csv`,
    columns: ['email', 'reason'],
    cells: ({ address, reason }) => [address, reason],
  });
}

async function* readSuppressed(sql: Sql, jobId: number): AsyncGenerator<SuppressedMail> {
  const text = `SELECT s.task_id, s.address, s.reason ${OF_JOB} AND s.task_id > ? ORDER BY s.task_id LIMIT ?`;
  for (let after = 0, full = true; full;) {
    const rows = await sql.query<SuppressedMail>(text, [jobId, after, PAGE]);
    yield* rows;
    after = rows.at(-1)?.task_id ?? after;
    full = rows.length === PAGE;
  }
}

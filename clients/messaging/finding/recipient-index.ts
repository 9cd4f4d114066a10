// Enqueueing and sending write no index. The hourly schedule builds one, and a search reads what it does not cover yet:
//
//   jobs that ended by the bookmark   are wholly in the index
//   other large jobs                  are in it up to their highest `seq` there
//   other small jobs                  are searched whole
//
// The bookmark is a time and not an id, because ids do not commit in order and an open job can still grow.
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql, SqlValue } from '../../../core/index.js';
import { addressKey } from '../address.js';
import { readBookmark, saveBookmark } from '../bookmarks.js';

/** Where a mail's task is. */
export interface Place {
  id: number;
  job_id: number;
  seq: number;
}

interface Head extends Place {
  type: string;
  head: string;
}

interface LargeJob {
  id: number;
  total: number;
  covered: number | null;
}

const BOOKMARK = 'recipients';
const LARGE_JOB = 500;
const PAGE = 2000;
const JOBS_AT_ONCE = 200;
/** Fewer tasks are searched in a moment, so a small installation never has an index. */
const WORTH_INDEXING = 5000;
/** Longer than the transaction that ends a job. */
const SETTLED_MS = 10 * 60_000;
/** Between two pages, for other writers. */
const REST_MS = 5;
const ENDED = ['succeeded', 'failed', 'cancelled'];
/** A mail's data begins with its recipient, and may go on for kilobytes. */
const HEAD = 'SUBSTR(t.data_json, 1, 300)';
const RECIPIENT = /^\{(?:"\$typed":\{)?"to":"([^"]+)"/;
const HEADS = `SELECT t.id, t.job_id, t.seq, t.type, ${HEAD} AS head`;
const RECENT = `(j.status IN ('pending', 'running', 'paused', 'succeeded', 'failed', 'cancelled') AND j.end_ts IS NULL
  OR j.status IN ('succeeded', 'failed', 'cancelled') AND j.end_ts > ?)`;

const keyIn = ({ head }: Head): string => addressKey({ address: RECIPIENT.exec(head)?.[1] ?? '' });
const hashOf = (key: string): number => parseInt(hash('sha1', key).slice(0, 13), 16);

/** The newest mails to the address, of any sender. */
export async function findPlaces(
  sql: Sql,
  address: string,
  limit: number,
  before = Number.MAX_SAFE_INTEGER,
): Promise<Place[]> {
  const key = addressKey({ address });
  const [bookmark, types] = [await readBookmark(sql, BOOKMARK), await mailTypes(sql)];
  const found = new Map<number, Place>();
  const search = async (from: string, values: SqlValue[]): Promise<void> => {
    const text = `${HEADS} FROM ${from} AND LOWER(${HEAD}) LIKE ?`;
    for (const row of await sql.query<Head>(text, [...values, patternFor(key)])) {
      if (row.id < before && types.includes(row.type) && keyIn(row) === key) found.set(row.id, row);
    }
  };
  await search(`{jobs} j CROSS JOIN {tasks} t WHERE t.job_id = j.id AND ${RECENT} AND j.total < ?`, [
    bookmark,
    LARGE_JOB,
  ]);
  for (const { id, total, covered } of await largeJobs(sql, bookmark)) {
    if (total !== covered) await search('{tasks} t WHERE t.job_id = ? AND t.seq > ?', [id, covered ?? 0]);
  }
  // Last, so that nothing is missed which the hourly schedule indexes meanwhile.
  const indexed = await sql.query<Place>(
    `SELECT task_id AS id, job_id, seq FROM {offpeak_recipients} WHERE address_hash = ? AND task_id < ?
     ORDER BY task_id DESC LIMIT ?`,
    [hashOf(key), before, limit],
  );
  for (const place of indexed) found.set(place.id, place);
  return [...found.values()].sort((a, b) => b.id - a.id).slice(0, limit);
}

/** Matches every way to write the address. Databases differ on the case of letters beyond ASCII. */
function patternFor(key: string): string {
  return `%"to":"${key.replace(/@.*\bxn--.*/, '@%').replace(/[^ -~]+/g, '%')}"%`;
}

/** Goes on from where the last run stopped. Several hosts may run it at once. */
export async function indexRecipients(sql: Sql, now: number, signal: AbortSignal): Promise<void> {
  let bookmark = await readBookmark(sql, BOOKMARK);
  // The clock has been put back, and jobs are ending behind the bookmark.
  if (bookmark > now) await saveBookmark(sql, BOOKMARK, (bookmark = 0));
  const [size] = await sql.query<{ tasks: number }>(`SELECT SUM(j.total) AS tasks FROM {jobs} j WHERE ${RECENT}`, [
    bookmark,
  ]);
  if (Number(size?.tasks) < WORTH_INDEXING) return;
  const types = await mailTypes(sql);
  const entryOf = (row: Head): number[] => [
    row.job_id,
    row.seq,
    row.id,
    types.includes(row.type) ? hashOf(keyIn(row)) : 0,
  ];

  for (const job of await largeJobs(sql, bookmark)) {
    for (let covered = job.covered ?? 0; covered < job.total; covered += PAGE) {
      if (signal.aborted) return;
      const text = `${HEADS} FROM {tasks} t WHERE t.job_id = ? AND t.seq > ? AND t.seq <= ? ORDER BY t.seq`;
      const rows = await sql.query<Head>(text, [job.id, covered, covered + PAGE]);
      // The last row marks the progress, even if it is no mail.
      await insert(sql, rows.filter((row) => types.includes(row.type) || row === rows.at(-1)).map(entryOf));
    }
  }
  for (const horizon = now - SETTLED_MS; bookmark < horizon && !signal.aborted;) {
    const next = Math.min(horizon, await endOfNextJobs(sql, bookmark));
    const small = await sql.query<{ id: number }>(
      'SELECT id FROM {jobs} WHERE status IN (?) AND end_ts > ? AND end_ts <= ? AND total < ?',
      [ENDED, bookmark, next, LARGE_JOB],
    );
    for (let at = 0; at < small.length; at += JOBS_AT_ONCE) {
      const ids = small.slice(at, at + JOBS_AT_ONCE).map(({ id }) => id);
      const text = `${HEADS} FROM {tasks} t WHERE t.job_id IN (?) AND t.type IN (?) ORDER BY t.job_id, t.seq`;
      await insert(sql, (await sql.query<Head>(text, [ids, types])).map(entryOf));
    }
    await saveBookmark(sql, BOOKMARK, (bookmark = next));
    await sleep(REST_MS);
  }
}

async function insert(sql: Sql, entries: readonly number[][]): Promise<void> {
  const text = `INSERT INTO {offpeak_recipients} (job_id, seq, task_id, address_hash) VALUES ? {on conflict job_id, seq keep}`;
  for (let at = 0; at < entries.length; at += PAGE) {
    await sql.execute(text, [entries.slice(at, at + PAGE)]);
    await sleep(REST_MS);
  }
}

async function largeJobs(sql: Sql, bookmark: number): Promise<LargeJob[]> {
  const text = `SELECT j.id, j.total FROM {jobs} j WHERE ${RECENT} AND j.total >= ?`;
  const jobs = await sql.query<LargeJob>(text, [bookmark, LARGE_JOB]);
  // One by one, because as a subquery MySQL would read all of a job's rows.
  for (const job of jobs) {
    const [row] = await sql.query<Pick<LargeJob, 'covered'>>(
      'SELECT MAX(seq) AS covered FROM {offpeak_recipients} WHERE job_id = ?',
      [job.id],
    );
    job.covered = row?.covered ?? null;
  }
  return jobs;
}

async function endOfNextJobs(sql: Sql, after: number): Promise<number> {
  const text = 'SELECT end_ts FROM {jobs} WHERE status = ? AND end_ts > ? ORDER BY end_ts LIMIT 1 OFFSET ?';
  const ends: number[] = [];
  for (const status of ENDED) {
    const [job] = await sql.query<{ end_ts: number }>(text, [status, after, JOBS_AT_ONCE]);
    ends.push(job?.end_ts ?? Infinity);
  }
  return Math.min(...ends);
}

/** Every sender's, whether or not this process has its code. */
export async function mailTypes(sql: Sql): Promise<string[]> {
  const text = 'SELECT name FROM {task_types} WHERE defaults_json LIKE ?';
  return ['', ...(await sql.query<{ name: string }>(text, ['%"sendsNotices":true%'])).map(({ name }) => name)];
}

import type { Sql } from '../../../core/index.js';

interface Logged {
  type: string;
  created_ts: number;
  message: string;
}

type Span = [from: number, to: number];

const TIMED = / until (\d{4}-\S+Z)/;

/** For how much of the time from `since` to `now` the job or its queue was paused, as the event log tells. */
export async function pausedTime(
  sql: Sql,
  { queue, jobId }: { queue: string; jobId: number },
  since: number,
  now: number,
): Promise<number> {
  const read = (where: string, values: (string | number)[]): Promise<Logged[]> =>
    sql.query(`SELECT type, created_ts, message FROM {events} WHERE ${where} ORDER BY created_ts, id`, values);
  const ofJob = await read(`job_id = ? AND type IN ('job.paused', 'job.halted', 'job.resumed', 'job.retried')`, [
    jobId,
  ]);
  const ofQueue = await read(
    `created_ts >= ? AND task_type = ? AND type IN ('task-type.paused', 'task-type.resumed')`,
    [since, queue],
  );
  let [total, counted] = [0, since];
  for (const [from, to] of [...spansOf(ofJob), ...spansOf(ofQueue)].sort(([a], [b]) => a - b)) {
    const end = Math.min(to, now);
    total += Math.max(0, end - Math.max(from, counted));
    counted = Math.max(counted, end);
  }
  return total;
}

/** A pause lasts until its own time, the next pause or a resume. A job that ended while paused goes on at its retry. */
function spansOf(events: readonly Logged[]): Span[] {
  return events.flatMap(({ type, created_ts, message }, at): Span[] => {
    if (!/paused|halted/.test(type)) return [];
    const later = events.slice(at + 1);
    const next = later.find((event) => event.type !== 'job.retried') ?? later.at(-1);
    const until = type === 'task-type.paused' ? Date.parse(TIMED.exec(message)?.[1] ?? '') : NaN;
    return [[created_ts, Math.min(next?.created_ts ?? Infinity, until || Infinity)]];
  });
}

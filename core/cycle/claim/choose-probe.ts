import { DatabaseError } from '../../../db/connection/database-error.js';
import type { Sql } from '../../../db/connection/sql.js';
import { lockJobs } from '../../../db/queries/jobs.js';
import { NO_REST, shrinkRanges } from '../../../db/queries/take-ranges.js';
import { insertRanges, readyInOrder } from '../../../db/queries/task-ranges.js';
import type { ReadyFilter, ReadyRange } from '../../../db/queries/task-ranges.js';
import type { TaskTypeRow } from '../../../db/queries/task-types.js';
import { found } from '../../model/job.js';

const RANGES_TO_CHOOSE_FROM = 1000;

/**
 * The range whose first task tests whether an outage is over. The tasks that have met it may be the cause, and their
 * neighbours are often like them, so it comes from the middle of those that have not. When all have, they take turns.
 */
export async function readProbe(sql: Sql, type: TaskTypeRow, filter: ReadyFilter, now: number): Promise<ReadyRange[]> {
  const ranges = await readyInOrder(sql, { ...filter, limit: RANGES_TO_CHOOSE_FROM });
  // A task that meets an outage goes back in line with that time as its run_ts.
  const untried = ranges.filter(({ run_ts }) => run_ts < type.outage_ts);
  const span = (range: ReadyRange): number => range.last_seq - range.first_seq;
  const widest = Math.max(...untried.map(span));
  const best = untried.filter((range) => span(range) === widest);
  const whole = best[(best.length - 1) >> 1] ?? ranges.sort((a, b) => a.run_ts - b.run_ts)[0];
  const count = whole ? span(whole) >> 1 : 0;
  if (!whole || count === 0) return whole ? [whole] : [];

  // Tasks are taken from the front of a range, so those before the middle get a range of their own.
  const jobs = await lockJobs(sql, [whole.job_id]);
  if (!(await shrinkRanges(sql, [{ range: whole, count }]))) {
    throw new DatabaseError('conflict', 'A job changed while its tasks were being claimed.');
  }
  const front = { ...whole, task_type: type.name, last_seq: whole.first_seq + count - 1, ...NO_REST };
  await insertRanges(sql, [front], (id) => found(jobs.get(id), id), now);
  return [{ ...whole, first_seq: whole.first_seq + count }];
}

import type { Sql } from '../../../db/connection/sql.js';
import { lockJobs } from '../../../db/queries/jobs.js';
import { insertRanges, readyInOrder, type ReadyRange } from '../../../db/queries/task-ranges.js';
import type { TaskTypeRow } from '../../../db/queries/task-types.js';
import { found } from '../../model/job.js';
import type { Choice } from './choose-tasks.js';

const RANGES_TO_CHOOSE_FROM = 1000;

/**
 * The task that tests whether an outage is over. The tasks that have met it may be the cause, and their neighbours are
 * often like them, so it comes from the middle of those that have not. When all have, they take turns.
 */
export async function chooseProbe(
  sql: Sql,
  type: TaskTypeRow,
  jobTypeAllowances: ReadonlyMap<string, number>,
  now: number,
): Promise<Choice> {
  const rotation = { after: type.rotation_after, until: type.rotation_until };
  const except = [...jobTypeAllowances].filter(([, left]) => left === 0).map(([name]) => name);
  const ranges = await readyInOrder(sql, { taskType: type.name, except, limit: RANGES_TO_CHOOSE_FROM });
  // A task that meets an outage goes back in line with that time as its run_ts.
  const untried = ranges.filter(({ run_ts }) => run_ts < type.outage_ts);
  const span = (range: ReadyRange): number => range.last_seq - range.first_seq;
  const widest = Math.max(...untried.map(span));
  const best = untried.filter((range) => span(range) === widest);
  const whole = best[(best.length - 1) >> 1] ?? ranges.sort((a, b) => a.run_ts - b.run_ts)[0];
  if (!whole) return { takes: [], order: [], rotation };

  // Tasks are taken from the front of a range, so those before the middle get a range of their own.
  const seq = whole.first_seq + (span(whole) >> 1);
  if (seq > whole.first_seq) {
    const jobs = await lockJobs(sql, [whole.job_id]);
    const front = { ...whole, task_type: type.name, last_seq: seq - 1 };
    await insertRanges(sql, [front], (id) => found(jobs.get(id), id), now);
  }
  const range = { ...whole, first_seq: seq };
  return { takes: [{ range, count: 1 }], order: [{ range, seq }], rotation };
}

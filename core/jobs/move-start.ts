import { OffpeakError } from '../../db/offpeak-error.js';
import { deleteByIds } from '../../db/queries/bulk.js';
import type { LockedJob } from '../../db/queries/jobs.js';
import { keepTimes, readTimes } from '../../db/queries/retry-memory.js';
import { NO_REST, spansOfRange } from '../../db/queries/take-ranges.js';
import { insertRanges, rangesOfJob, type TaskRange } from '../../db/queries/task-ranges.js';
import { MAX_TASKS_PER_JOB } from '../model/size-limits.js';
import type { Change } from '../runtime/change.js';

/**
 * Gives a locked job another `runAt`. A range holds the later of the job's time and its tasks' own, so their own is
 * kept apart whenever the job's hides it.
 */
export async function moveStart({ sql, now }: Change, job: LockedJob, runAt: number | null): Promise<void> {
  if (job.start_ts !== null) {
    throw new OffpeakError('WRONG_STATE', `Job ${job.id} has started. To hold it back, pause it until that time.`);
  }
  const [before, start] = [job.run_ts ?? 0, runAt ?? 0];
  const ranges = await rangesOfJob(sql, job.id, MAX_TASKS_PER_JOB);
  const hidden = await readTimes(sql, job.id);
  const moved: TaskRange[] = [];
  const toHide: [number, number, number][] = [];
  for (const range of ranges) {
    const shown = range.run_ts > before ? range.run_ts : 0;
    const parts: TaskRange[] = [];
    for (const [, first, last] of spansOfRange(range)) {
      let part: TaskRange | undefined;
      for (let seq = first; seq <= last; seq++) {
        if (shown > now && shown <= start) toHide.push([job.id, seq, shown]);
        const run_ts = Math.max(start, shown, hidden.get(seq) ?? 0);
        if (part?.run_ts === run_ts) part.last_seq = seq;
        else parts.push((part = { ...range, ...NO_REST, run_ts, first_seq: seq, last_seq: seq }));
      }
    }
    const { run_ts } = parts[0] as TaskRange;
    if (parts.every((part) => part.run_ts === run_ts)) moved.push({ ...range, run_ts });
    else for (const part of parts) moved.push(part);
  }
  await keepTimes(sql, toHide);
  await deleteByIds(
    sql,
    'task_ranges',
    ranges.map(({ id }) => id),
  );
  await insertRanges(sql, moved, () => job, now);
  await sql.execute('UPDATE {jobs} SET run_ts = ? WHERE id = ?', [runAt, job.id]);
}

import { RetryLater, type TaskContext } from '../../../core/index.js';

const WAIT_MS = 30_000;

/** Its job runs one task at a time, so a line is out of turn only behind one that waits to be tried again. */
export async function waitForTurn({ sql, id, jobId }: TaskContext<unknown>, now: Date): Promise<void> {
  const [before] = await sql.query<{ status: string }>(
    `SELECT status FROM {tasks}
     WHERE job_id = ? AND seq < (SELECT seq FROM {tasks} WHERE id = ?) AND type = 'enrollment' ORDER BY seq DESC LIMIT 1`,
    [jobId, id],
  );
  if (before?.status !== 'pending' && before?.status !== 'running') return;
  throw new RetryLater(new Date(now.getTime() + WAIT_MS), 'It waits for the line before it.');
}

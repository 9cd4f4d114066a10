import type { Sql } from '../../../core/index.js';
import { pausedTime } from './paused-time.js';
import type { Refusal } from './weigh-refusal.js';

interface NewRefusal extends Pick<Refusal, 'taskId' | 'recipient' | 'since'> {
  jobId: number;
  gist: string;
  reason: string;
}

/** What an accepted mail would have to write. */
export interface Outstanding {
  lastOpenId: number | null;
  hasWaiting: boolean;
}

const MOST_COMPARED = 200;
const COLUMNS = 'task_id, recipient, state, since_ts, ended';

interface Row {
  task_id: number;
  recipient: string;
  state: Refusal['state'];
  since_ts: number;
  ended: number;
}

function toRefusal({ task_id, recipient, state, since_ts, ended }: Row): Refusal {
  return { taskId: task_id, recipient, state, since: since_ts, ended: ended === 1 };
}

/** One queue's refusals, a row for each mail. They are in the database because each minute brings a new process. */
export class RefusalStore {
  constructor(
    private readonly sql: Sql,
    private readonly queue: string,
  ) {}

  async of(taskId: number): Promise<(Refusal & { gist: string }) | undefined> {
    const [row] = await this.sql.query<Row & { gist: string }>(
      `SELECT ${COLUMNS}, gist FROM {offpeak_refusals} WHERE task_id = ?`,
      [taskId],
    );
    return row && { ...toRefusal(row), gist: row.gist };
  }

  /** Those of other mails, newest first. */
  async alike(gist: string, taskId: number): Promise<Refusal[]> {
    const rows = await this.sql.query<Row>(
      `SELECT ${COLUMNS} FROM {offpeak_refusals} WHERE task_type = ? AND gist = ? AND task_id <> ?
       ORDER BY id DESC LIMIT ?`,
      [this.queue, gist, taskId, MOST_COMPARED],
    );
    return rows.map(toRefusal);
  }

  /** The row gets a new id, so that no mail that was begun before it can pass it. */
  async open({ taskId, jobId, recipient, gist, reason, since }: NewRefusal): Promise<void> {
    await this.sql.execute('DELETE FROM {offpeak_refusals} WHERE task_id = ?', [taskId]);
    await this.sql.execute(
      'INSERT INTO {offpeak_refusals} (task_type, task_id, job_id, recipient, gist, reason, since_ts) VALUES (?)',
      [[this.queue, taskId, jobId, recipient, gist, reason, since]],
    );
  }

  pausedTime(jobId: number, since: number, now: number): Promise<number> {
    return pausedTime(this.sql, { queue: this.queue, jobId }, since, now);
  }

  async end(taskId: number): Promise<void> {
    await this.sql.execute('UPDATE {offpeak_refusals} SET ended = 1 WHERE task_id = ?', [taskId]);
  }

  async outstanding(): Promise<Outstanding> {
    const [row] = await this.sql.query<{ open_id: number | null; passed_id: number | null }>(
      `SELECT (SELECT MAX(id) FROM {offpeak_refusals} WHERE task_type = ? AND state = 'open') AS open_id,
         (SELECT id FROM {offpeak_refusals} WHERE task_type = ? AND state = 'passed' AND ended = 0 LIMIT 1) AS passed_id`,
      [this.queue, this.queue],
    );
    return { lastOpenId: row?.open_id ?? null, hasWaiting: (row?.open_id ?? row?.passed_id ?? null) !== null };
  }

  async pass(lastId: number): Promise<void> {
    await this.sql.execute(
      `UPDATE {offpeak_refusals} SET state = 'passed' WHERE task_type = ? AND state = 'open' AND id <= ?`,
      [this.queue, lastId],
    );
  }

  async lift(gist: string): Promise<void> {
    await this.sql.execute(`UPDATE {offpeak_refusals} SET state = 'lifted' WHERE task_type = ? AND gist = ?`, [
      this.queue,
      gist,
    ]);
  }

  /** The longest run of refusals after which no mail has been accepted, among those that still hold a mail back. */
  async longestRun(): Promise<{ recipients: number; since: number; reason: string } | undefined> {
    const [run] = await this.sql.query<{ recipients: number; since: number; reason: string }>(
      `SELECT COUNT(DISTINCT r.recipient) AS recipients, MIN(r.since_ts) AS since, MAX(r.reason) AS reason
       FROM {offpeak_refusals} r JOIN {tasks} t ON t.id = r.task_id WHERE r.task_type = ? AND r.state = 'open'
       GROUP BY r.gist HAVING MAX(CASE WHEN t.status IN ('pending', 'running') THEN 1 ELSE 0 END) = 1
       ORDER BY recipients DESC LIMIT 1`,
      [this.queue],
    );
    return run;
  }

  /** Whether some of the job's mail has been accepted, and none at the domain of `address`. It reads the whole job. */
  async onlyOthersAccepted(jobId: number, address: string): Promise<boolean> {
    const [row] = await this.sql.query<{ same: number | null }>(
      `SELECT MAX(CASE WHEN LOWER(data_json) LIKE ? THEN 1 ELSE 0 END) AS same
       FROM {tasks} WHERE job_id = ? AND type = ? AND status = 'succeeded'`,
      [`%${address.slice(address.lastIndexOf('@')).toLowerCase()}"%`, jobId, this.queue],
    );
    return row?.same === 0;
  }

  /** Whether a mail that is not waiting after a refusal is due or claimed, other than those that are `done`. */
  async hasUntried(done: readonly number[], now: number): Promise<boolean> {
    const untried = `t.id NOT IN (?) AND NOT EXISTS
      (SELECT 1 FROM {offpeak_refusals} r WHERE r.task_id = t.id AND r.ended = 0 AND r.state <> 'lifted')`;
    const finds = async (from: string, ...values: number[]): Promise<boolean> =>
      (await this.sql.query(`SELECT t.id FROM ${from} AND ${untried} LIMIT 1`, [this.queue, ...values, done])).length >
      0;
    // The first two queries read a few rows: of the line, and of the domains that wait at a limit. The third reads
    // whole jobs, and is needed only for their last batch.
    return (
      (await finds(`{task_ranges} g JOIN {tasks} t ON t.job_id = g.job_id AND t.seq = g.last_seq
        WHERE g.task_type = ? AND g.state = 'ready'`)) ||
      (await finds(
        `{offpeak_groups} d
        JOIN {task_ranges} g ON g.task_type = d.task_type AND g.state = 'held' AND g.shelf = d.group_key
        JOIN {tasks} t ON t.job_id = g.job_id AND t.seq = g.last_seq
        WHERE d.task_type = ? AND d.wake_ts IS NOT NULL AND d.paused_until_ts <= ?`,
        now,
      )) ||
      finds(`{jobs} j JOIN {tasks} t ON t.job_id = j.id
        WHERE j.status IN ('pending', 'running') AND j.running > 0 AND t.type = ? AND t.status IN ('pending', 'running')
        AND NOT EXISTS (SELECT 1 FROM {task_ranges} g
          WHERE g.job_id = t.job_id AND g.state <> 'ready' AND t.seq BETWEEN g.first_seq AND g.last_seq + g.rest_span
            AND g.group_key = COALESCE(t.group_key, ''))`)
    );
  }
}

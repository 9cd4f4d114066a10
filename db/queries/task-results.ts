import type { Sql } from '../connection/sql.js';
import { chunks, insertRows } from './bulk.js';
import type { TaskPlace } from './tasks.js';

export async function addResults(sql: Sql, ended: readonly { task: TaskPlace; resultJson?: string }[]): Promise<void> {
  const rows = ended
    .filter(({ resultJson }) => resultJson)
    .map(({ task, resultJson }) => [task.job_id, task.seq, resultJson]);
  if (rows.length > 0) await insertRows(sql, 'offpeak_task_results', 'job_id, seq, result_json', rows);
}

/** By the tasks' places in their job, with at most `most` characters of each. */
export async function readResults(
  sql: Sql,
  jobId: number,
  seqs: readonly number[],
  most: number,
): Promise<Map<number, string>> {
  const results = new Map<number, string>();
  for (const part of chunks(seqs)) {
    const text = `SELECT seq, SUBSTR(result_json, 1, ${most}) AS result_json FROM {offpeak_task_results}
      WHERE job_id = ? AND seq IN (?)`;
    const rows = await sql.query<{ seq: number; result_json: string }>(text, [jobId, part]);
    for (const { seq, result_json } of rows) results.set(seq, result_json);
  }
  return results;
}

export async function saveProgress(sql: Sql, token: string, json: string): Promise<void> {
  await sql.execute('UPDATE {claims} SET progress_json = ? WHERE token = ?', [json, token]);
}

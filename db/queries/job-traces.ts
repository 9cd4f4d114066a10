import type { Sql } from '../connection/sql.js';

export async function writeTrace(sql: Sql, jobId: number, carrier: object): Promise<void> {
  const text =
    'INSERT INTO {offpeak_job_traces} (job_id, carrier_json) VALUES (?) {on conflict job_id update carrier_json}';
  await sql.execute(text, [[jobId, JSON.stringify(carrier)]]);
}

export async function readTrace(sql: Sql, jobId: number): Promise<object> {
  const text = 'SELECT carrier_json FROM {offpeak_job_traces} WHERE job_id = ?';
  const [row] = await sql.query<{ carrier_json: string }>(text, [jobId]);
  return JSON.parse(row?.carrier_json ?? '{}') as object;
}

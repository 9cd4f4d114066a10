import { faultOf } from '../connection/database-error.js';
import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';
import { insertRows } from './bulk.js';
import { jobWithKey } from './job-links.js';

/** Returns the job that has the key: this one, unless another transaction was first. */
export async function takeKey(sql: Sql, hash: string, jobId: number, outside?: Sql): Promise<number> {
  const { errorAborts, syntax } = dialectOf(sql);
  // ON CONFLICT would need none, but fails if the key is newer than a caller's snapshot.
  if (errorAborts) await sql.execute('SAVEPOINT offpeak_key');
  try {
    await insertRows(sql, 'job_keys', 'key_hash, job_id', [[hash, jobId]]);
    if (errorAborts) await sql.execute('RELEASE SAVEPOINT offpeak_key');
    return jobId;
  } catch (error) {
    if (faultOf(error) !== 'duplicate') throw error;
    if (errorAborts) await sql.execute('ROLLBACK TO SAVEPOINT offpeak_key');
    // A caller's transaction may be REPEATABLE READ.
    const text = `SELECT job_id FROM {job_keys} WHERE key_hash = ? ${syntax.pastSnapshot}`;
    const [row] = await sql.query<{ job_id: number }>(text, [hash]);
    const owner = row?.job_id ?? (outside && (await jobWithKey(outside, hash)));
    if (owner === undefined) throw error;
    return owner;
  }
}

import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { readJob, writeJobInfo } from '../../db/queries/jobs.js';
import { found } from '../model/job.js';
import { MAX_JOB_INFO } from '../model/size-limits.js';
import { decodeData, encodeData } from '../model/task-data.js';

export function encodeInfo(info: Record<string, unknown>): string {
  const json = encodeData(info);
  if (json.length <= MAX_JOB_INFO) return json;
  throw new OffpeakError('TOO_LARGE', `A job's info may hold ${MAX_JOB_INFO / 1024} KB. Keep the rest in a table.`);
}

/** The job must be locked. */
export async function mergeInfo(sql: Sql, jobId: number, fields: Record<string, unknown>): Promise<void> {
  const { info_json } = found(await readJob(sql, jobId), jobId);
  await writeJobInfo(sql, jobId, encodeInfo({ ...(decodeData(info_json) as object), ...fields }));
}

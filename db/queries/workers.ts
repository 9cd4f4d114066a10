import { createHash } from 'node:crypto';
import type { Sql } from '../connection/sql.js';
import { insertIfAbsent } from './bulk.js';

export interface WorkerRow {
  name: string;
  kind: 'cron' | 'work';
  tags_json: string | null;
  /** How many tasks a remote worker asks for at a time. It is 0 for any other, which tells them apart. */
  slots: number;
  task_types_json: string;
  start_ts: number;
  seen_ts: number;
  /** The two sightings before that. */
  previous_ts: number | null;
  earlier_ts: number | null;
}

export type WorkerIdentity = Pick<WorkerRow, 'name' | 'kind' | 'task_types_json'> & {
  tags?: readonly string[];
  slots?: number;
};

function keyOf({ name, kind, task_types_json, tags = [] }: WorkerIdentity): string {
  return createHash('sha256')
    .update([name, kind, task_types_json, ...tags].join('\n'))
    .digest('base64url');
}

export function readWorkers(sql: Sql): Promise<WorkerRow[]> {
  return sql.query('SELECT * FROM {workers} ORDER BY name, start_ts');
}

export async function markWorkerSeen(sql: Sql, worker: WorkerIdentity, now: number): Promise<void> {
  const { name, kind, task_types_json, tags = [], slots = 0 } = worker;
  const worker_key = keyOf(worker);
  // In this order, because in MySQL an assignment sees those before it.
  const { changes } = await sql.execute(
    'UPDATE {workers} SET earlier_ts = previous_ts, previous_ts = seen_ts, seen_ts = ?, slots = ? WHERE worker_key = ?',
    [now, slots, worker_key],
  );
  if (changes > 0) return;
  const row = { worker_key, name, kind, task_types_json, tags_json: JSON.stringify(tags), slots };
  await insertIfAbsent(sql, 'workers', { ...row, start_ts: now, seen_ts: now });
}

export async function deleteWorker(sql: Sql, worker: WorkerIdentity): Promise<void> {
  await sql.execute('DELETE FROM {workers} WHERE worker_key = ?', [keyOf(worker)]);
}

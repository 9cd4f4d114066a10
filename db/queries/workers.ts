import { createHash } from 'node:crypto';
import type { Sql } from '../connection/sql.js';
import { insertIfAbsent } from './bulk.js';

export interface WorkerRow {
  name: string;
  kind: 'cron' | 'work';
  task_types_json: string;
  start_ts: number;
  seen_ts: number;
  /** The two sightings before that. */
  previous_ts: number | null;
  earlier_ts: number | null;
}

export type WorkerIdentity = Pick<WorkerRow, 'name' | 'kind' | 'task_types_json'>;

function keyOf({ name, kind, task_types_json }: WorkerIdentity): string {
  return createHash('sha256').update(`${name}\n${kind}\n${task_types_json}`).digest('base64url');
}

export function readWorkers(sql: Sql): Promise<WorkerRow[]> {
  return sql.query('SELECT * FROM {workers} ORDER BY name, start_ts');
}

export async function markWorkerSeen(sql: Sql, worker: WorkerIdentity, now: number): Promise<void> {
  const { name, kind, task_types_json } = worker;
  const worker_key = keyOf(worker);
  // In this order, because in MySQL an assignment sees those before it.
  const { changes } = await sql.execute(
    'UPDATE {workers} SET earlier_ts = previous_ts, previous_ts = seen_ts, seen_ts = ? WHERE worker_key = ?',
    [now, worker_key],
  );
  if (changes > 0) return;
  await insertIfAbsent(sql, 'workers', { worker_key, name, kind, task_types_json, start_ts: now, seen_ts: now });
}

export async function deleteWorker(sql: Sql, worker: WorkerIdentity): Promise<void> {
  await sql.execute('DELETE FROM {workers} WHERE worker_key = ?', [keyOf(worker)]);
}

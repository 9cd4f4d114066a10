import { createHash } from 'node:crypto';
import type { Sql } from '../connection/sql.js';

export interface WorkerRow {
  name: string;
  kind: 'cron' | 'work';
  task_types_json: string;
  start_ts: number;
  seen_ts: number;
}

export type WorkerIdentity = Pick<WorkerRow, 'name' | 'kind' | 'task_types_json'>;

function keyOf({ name, kind, task_types_json }: WorkerIdentity): string {
  return createHash('sha256').update(`${name}\n${kind}\n${task_types_json}`).digest('base64url');
}

export function readWorkers(sql: Sql): Promise<WorkerRow[]> {
  return sql.query('SELECT * FROM {workers} ORDER BY name, start_ts');
}

export async function markWorkerSeen(sql: Sql, worker: WorkerIdentity, now: number): Promise<void> {
  await sql.execute(
    `INSERT INTO {workers} (worker_key, name, kind, task_types_json, start_ts, seen_ts) VALUES (?)
     {on conflict worker_key update seen_ts}`,
    [[keyOf(worker), worker.name, worker.kind, worker.task_types_json, now, now]],
  );
}

export async function deleteWorker(sql: Sql, worker: WorkerIdentity): Promise<void> {
  await sql.execute('DELETE FROM {workers} WHERE worker_key = ?', [keyOf(worker)]);
}

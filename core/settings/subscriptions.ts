import type { Sql } from '../../db/connection/sql.js';
import { addSubscription, readSubscriptions } from '../../db/queries/subscriptions.js';
import { readWorkers } from '../../db/queries/workers.js';
import type { Subscription } from '../model/inbox.js';
import type { QueueSettings } from '../model/queue-options.js';
import type { DeclaredSettings } from '../model/task-type.js';
import { toWorker } from '../model/worker.js';

/** It removes none: during a deploy, a host with older code would drop what the newer has just declared. */
export async function registerSubscriptions(sql: Sql, declared: readonly QueueSettings[]): Promise<void> {
  const stored = await readSubscriptions(sql);
  for (const { name, subscribes = [] } of declared) {
    for (const topic of subscribes) {
      if (!stored.some((row) => row.topic === topic && row.task_type === name)) await addSubscription(sql, topic, name);
    }
  }
}

export async function listSubscriptions(sql: Sql, now: number): Promise<Subscription[]> {
  const rows = await readSubscriptions(sql);
  const workers = rows.length > 0 ? (await readWorkers(sql)).map((row) => toWorker(row, now)) : [];
  return rows.map(({ topic, task_type: taskType, defaults_json }) => {
    const { subscribes } = JSON.parse(defaults_json) as DeclaredSettings;
    if (!subscribes?.includes(topic)) return { topic, taskType, state: 'left-code' };
    const hasWorker = workers.some(({ alive, taskTypes }) => alive && taskTypes.includes(taskType));
    return { topic, taskType, state: hasWorker ? 'active' : 'no-worker' };
  });
}

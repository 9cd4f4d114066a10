import type { Sql } from '../connection/sql.js';
import type { TaskTypeRow } from './task-types.js';

export type SubscriptionRow = Pick<TaskTypeRow, 'defaults_json'> & { topic: string; task_type: string };

const ALL = `SELECT s.topic, s.task_type, t.defaults_json
  FROM {offpeak_subscriptions} s JOIN {task_types} t ON t.name = s.task_type`;

export function readSubscriptions(sql: Sql): Promise<SubscriptionRow[]> {
  return sql.query(`${ALL} ORDER BY s.topic, s.task_type`);
}

export function readSubscribers(sql: Sql, topic: string): Promise<SubscriptionRow[]> {
  return sql.query(`${ALL} WHERE s.topic = ? ORDER BY s.task_type`, [topic]);
}

export async function addSubscription(sql: Sql, topic: string, taskType: string): Promise<void> {
  const text =
    'INSERT INTO {offpeak_subscriptions} (topic, task_type) VALUES (?, ?) {on conflict topic, task_type keep}';
  await sql.execute(text, [topic, taskType]);
}

export async function deleteSubscription(sql: Sql, topic: string, taskType: string): Promise<boolean> {
  const text = 'DELETE FROM {offpeak_subscriptions} WHERE topic = ? AND task_type = ?';
  return (await sql.execute(text, [topic, taskType])).changes > 0;
}

import type { QueueSpec } from './traced-queues.js';

/** A job for a producer to enqueue. Its key makes it safe to order again when the answer was lost. */
export interface Order {
  type: string;
  items: object[];
  /** Each task's name in the journal. */
  names: string[];
  options: { key: string; notify: string };
  /** Offpeak can try only an array again. In the other two, any deadlock would reach the caller. */
  manner: 'array' | 'stream' | 'transaction';
}

export const MANNERS = ['array', 'stream', 'transaction'] as const;

/** With the message queue, one task type for each guarantee. */
export const PLAIN_AND_TRANSACTIONAL: QueueSpec[] = [
  { name: 'plain', concurrency: 3 },
  { name: 'transactional', guarantee: 'transactional', concurrency: 2 },
];
export const TYPES = ['plain', 'transactional', 'message'];

/** A quota for the three types to share, and what each of their tasks costs of it. */
export const sharedQuota = (maxPerHour: number) => [{ name: 'shared', profile: [{ maxPerHour }] }];
export const COSTS: Record<string, number> = { plain: 1, transactional: 2, message: 3 };
export const spending = (type = 'message') => ({ spends: { shared: COSTS[type]! } });

export function order(number: number, type: string, size: number, manner: Order['manner']): Order {
  const key = `job${number}`;
  const names = Array.from({ length: size }, (_, at) => `${key}.${at + 1}${type === 'message' ? '@example.edu' : ''}`);
  const items = names.map((name) => (type === 'message' ? { to: name, subject: key, text: 'Hello.' } : { name }));
  return { type, items, names, options: { key, notify: `owner.${key}@example.edu` }, manner };
}

import * as z from 'zod';
import type { MessageQueueOptions } from '../../../clients/messaging/index.js';
import { defineQueue, type Migration, type QueueOptions, type TaskContext } from '../../../core/index.js';
import { groupOf, type Journal } from './journal.js';

export type QueueSpec = Partial<Omit<QueueOptions<z.ZodType>, 'schema'>> & { grouped?: boolean };

export interface Tracing {
  worker: string;
  journal: Journal;
  now: () => Date;
  /** The rest of the task, after it has had its effect. */
  finish?: (task: TaskContext<{ name: string }>) => unknown;
}

// No unique key: an effect that is doubled must show, and not be refused.
const createEffects: Migration = {
  name: '001-effects',
  tables: [
    { name: 'effects', columns: { id: 'id', name: 'string', worker: 'string', at: 'bigint', allowed: 'integer?' } },
  ],
};

/** Tasks note their run in the journal and return their worker's name. Transactional ones also write to `effects`. */
export function tracedQueue({ grouped, ...spec }: QueueSpec, { worker, journal, now, finish }: Tracing) {
  const type = spec.name ?? 'work';
  return defineQueue({
    name: type,
    schema: z.object({ name: z.string() }),
    migrations: spec.guarantee === 'transactional' ? [createEffects] : [],
    ...spec,
    ...(grouped && { groupBy: ({ name }) => groupOf(name) }),
    run: async (task) => {
      const [name, at, limit] = [task.data.name, now().getTime(), task.blockSize];
      journal.add({ type, name, worker, at, limit });
      if (task.transaction) {
        await task.sql.execute('INSERT INTO {effects} (name, worker, at, allowed) VALUES (?)', [
          [name, worker, at, limit],
        ]);
      }
      await finish?.(task);
      return worker;
    },
  });
}

/** The real message queue, which also notes each start under the recipient's address. */
export async function tracedMail(options: MessageQueueOptions, { worker, journal, now }: Tracing) {
  const { MessageQueue } = await import('../../../clients/messaging/index.js');
  class TracedMail extends MessageQueue {
    protected override createTask(task) {
      journal.add({ type: this.name, name: task.data.to, worker, at: now().getTime(), limit: task.blockSize });
      return super.createTask(task);
    }
  }
  return new TracedMail({ from: 'queue@example.edu', ...options });
}

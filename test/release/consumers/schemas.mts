// Type-checked with the docs' examples, and never run.
import { type } from 'arktype';
import { defineQueue, Queue, type QueueOptions, type TaskContext } from 'offpeak';
import * as v from 'valibot';
import * as z from 'zod';
import * as z3 from 'zod3';

const queues = [
  defineQueue({ name: 'a', schema: z.string().transform(Number), run: ({ data }) => data.toFixed() }),
  defineQueue({ name: 'b', schema: z3.string().transform(Number), run: ({ data }) => data.toFixed() }),
  defineQueue({ name: 'c', schema: v.pipe(v.string(), v.transform(Number)), run: ({ data }) => data.toFixed() }),
  defineQueue({ name: 'd', schema: type('string.numeric.parse'), run: ({ data }) => data.toFixed() }),
] as const;
for (const queue of queues) await queue.enqueue(['1']);
// @ts-expect-error The input is text.
await queues[0].enqueue([1]);
// @ts-expect-error The input is text.
await queues[1].enqueue([1]);
// @ts-expect-error The input is text.
await queues[2].enqueue([1]);
// @ts-expect-error The input is text.
await queues[3].enqueue([1]);

// Code that is generic in a zod schema, as it could be written for 1.0.0.
export function fill<Schema extends z.ZodType>(
  schema: Schema,
  item: z.input<Schema>,
  use: (data: z.output<Schema>) => void,
) {
  const queue = defineQueue({ name: 'e', schema, run: ({ data }) => use(data) });
  defineQueue({ name: 'f', schema, run: (task: TaskContext<z.output<Schema>>) => task.add(queue, [item]) });
  return queue.enqueue([item], { taskOptions: (data) => (use(data), {}) });
}

export abstract class Base<Schema extends z.ZodType> extends Queue<Schema> {
  constructor(options: QueueOptions<Schema>) {
    super(options);
  }

  protected abstract override createTask(
    context: TaskContext<z.output<Schema>>,
  ): import('offpeak').Task<z.output<Schema>>;
}

export const loose: Queue<z.ZodType>[] = [queues[0]];

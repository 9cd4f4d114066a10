import { createServer } from 'node:http';
import { connect, defineQueue, Queue, Task, type TaskContext } from 'offpeak';
import { createAdmin } from 'offpeak/admin';
import { Enrollment } from 'offpeak/enrollment';
import { MessageQueue } from 'offpeak/messaging';
import { z } from 'zod';

const schema = z.object({ file: z.string(), width: z.number().default(100) });

const thumbnails = defineQueue({
  name: 'thumbnail',
  schema,
  guarantee: 'transactional',
  run: ({ data, transaction }) => {
    transaction.afterCommit(() => undefined);
    // @ts-expect-error The data has the schema's type.
    data.height?.toFixed();
    return data.width.toFixed();
  },
});

class Measure extends Task<z.output<typeof schema>> {
  run(): string {
    return this.data.file;
  }
}

class Measures extends Queue<typeof schema> {
  protected createTask(context: TaskContext<z.output<typeof schema>>): Measure {
    return new Measure(context);
  }
}

const mail = new MessageQueue();
const queues = [thumbnails, new Measures({ name: 'measure', schema }), mail, ...new Enrollment({ mail }).queues];
const offpeak = await connect({ database: process.argv[2] ?? '', queues });
createServer(createAdmin(offpeak, { authorize: () => false }));

// @ts-expect-error So has what is enqueued.
await thumbnails.enqueue([{ file: 1 }]).catch(() => undefined);
// @ts-expect-error A message needs a subject.
await mail.enqueue([{ to: 'ana@example.edu', text: 'Hello.' }]).catch(() => undefined);

// Cron runs here without this queue, so its jobs have no finish time until something else is seen to run it.
await thumbnails.runCycle();
const job = await thumbnails.enqueue([{ file: 'a.png' }]);
const finishesAt: Date | null = (await offpeak.jobs.forecast(job.id)).finishesAt;
await thumbnails.runCycle();
console.log(finishesAt && (await offpeak.jobs.get(job.id)).state);
await offpeak.close();

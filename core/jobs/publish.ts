import * as z from 'zod';
import { DatabaseError } from '../../db/connection/database-error.js';
import { withSavepoint } from '../../db/connection/savepoint.js';
import type { Sql } from '../../db/connection/sql.js';
import { readSubscribers, type SubscriptionRow } from '../../db/queries/subscriptions.js';
import { parse, typeName } from '../model/arguments.js';
import type { Client, Hooks } from '../model/client.js';
import { UNHEARD, type PublishedJob } from '../model/inbox.js';
import { jobOptions, type CheckedJobOptions, type Items, type JobOptions } from '../model/job-options.js';
import type { EnqueuedJob } from '../model/job.js';
import { queueOptions } from '../model/queue-options.js';
import { Unchecked } from '../model/task-data.js';
import type { DeclaredSettings } from '../model/task-type.js';
import { plural } from '../model/wording.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { checkIterable, checkJobSize } from './check-items.js';
import { earlierJob, writeJob, type JobPlan } from './create-job.js';

export async function publish(
  runtime: Runtime,
  topic: string,
  source: Items<unknown>,
  given: JobOptions,
): Promise<PublishedJob[]> {
  parse(typeName, topic, 'The topic is not valid');
  const options = parse(jobOptions, given, 'The job is not valid');
  checkIterable(source);
  const items: unknown[] = [];
  for await (const item of source) checkJobSize(items.push(item));

  const work = async (change: Change, outside?: Sql): Promise<PublishedJob[]> => {
    const jobs = await writeForSubscribers(change, runtime.clients, topic, items, options, outside);
    const message = `Nothing subscribes to "${topic}", so ${plural(items.length, 'item')} made no job.`;
    if (jobs.length === 0) change.log({ type: UNHEARD, level: 'warn', message });
    return jobs;
  };
  return options.transaction
    ? runtime.changeWithin(options.transaction, (change) => work(change, runtime.database.sql))
    : runtime.change((change) => work(change));
}

/** One job for each subscriber, in a transaction that is already open. */
export async function writeForSubscribers(
  change: Change,
  clients: ReadonlyMap<string, Client>,
  topic: string,
  items: readonly unknown[],
  options: CheckedJobOptions,
  outside?: Sql,
): Promise<PublishedJob[]> {
  const jobs: PublishedJob[] = [];
  for (const subscriber of await readSubscribers(change.sql, topic)) {
    const taskType = subscriber.task_type;
    const planFor = (client: Client): JobPlan => ({
      options: { ...options, title: options.title ?? topic, type: options.type ?? taskType },
      // No name holds a slash, so a key is used up neither by another topic nor by `enqueue`.
      keyScope: `${topic}/${taskType}`,
      repeatable: true,
      build: (job) => job.addTo(client, items, {}),
      clients: [client],
    });
    const write = (client: Client): Promise<EnqueuedJob> =>
      withSavepoint(change.sql, 'offpeak_subscriber', () => writeJob(change, planFor(client), outside)).catch(
        (error: unknown) => earlierJob(error, outside ?? change.sql, change.now),
      );
    const own = clients.get(taskType);
    // What its code refuses must fail in its own tasks, and not here for all.
    const checked = own && (await write(own).catch(ignoreRefusal));
    jobs.push({ ...(checked ?? (await write(standIn(subscriber)))), taskType });
  }
  return jobs;
}

function ignoreRefusal(error: unknown): undefined {
  if (error instanceof DatabaseError) throw error;
  return undefined;
}

const anyItem = z.unknown().transform((item) => new Unchecked(item));

/** Stores items as they are. The subscriber's schema is then applied when each task runs. */
function standIn({ task_type: name, defaults_json }: SubscriptionRow): Client {
  const { defaultPriority, defaultDurationSeconds } = JSON.parse(defaults_json) as DeclaredSettings;
  const settings = queueOptions.parse({ name, schema: anyItem, defaultPriority, defaultDurationSeconds });
  return { settings, hooks: {} as Hooks };
}

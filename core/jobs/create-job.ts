import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { giveKey, resetJob } from '../../db/queries/job-keys.js';
import { addDependencies, hashKey, jobWithKey } from '../../db/queries/job-links.js';
import { insertJob, readJob, readJobs, writeJobInfo, type WholeJobRow } from '../../db/queries/jobs.js';
import { takeKey } from '../../db/queries/take-key.js';
import { wakeWorkers } from '../../db/queries/wake-workers.js';
import { parse } from '../model/arguments.js';
import type { Client } from '../model/client.js';
import { addOptions, jobOptions } from '../model/job-options.js';
import type { AddOptions, EnqueueOptions, Items } from '../model/job-options.js';
import { found, toJob, type EnqueuedJob, type Job } from '../model/job.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { keepTrace } from '../runtime/tracing.js';
import { advanceJobs } from './advance-jobs.js';
import { checkAdditionSize, checkItemWhenReady, checkIterable, type CheckedItem } from './check-items.js';
import { enqueueTogether, mayShare } from './enqueue-together.js';
import { NewJobBuilder } from './job-builder.js';
import { encodeInfo } from './job-info.js';
import { checkKeyOptions, forgetContents, judgeKey, needsKeyLock } from './job-keys.js';
import { draftJob, type NewJobOptions } from './new-job.js';
import { steerJob, type Steering } from './steer-jobs.js';
import { insertAddition } from './task-inserter.js';
import { failAfter } from './tend-jobs.js';

export interface JobPlan {
  options: NewJobOptions;
  /** Keys are compared within this name. */
  keyScope: string;
  /** The clients that may have stored rows for a job with this key. */
  clients?: Iterable<Client>;
  /** Whether `build` can be called again, when the transaction has met a conflict. */
  repeatable: boolean;
  build: (job: NewJobBuilder) => unknown;
}

export class KeyTaken extends Error {
  constructor(
    readonly jobId: number,
    readonly row?: WholeJobRow,
  ) {
    super('The key is in use.');
  }
}

const enqueueOptions = jobOptions.extend(addOptions.shape);
const additionOptions = addOptions.extend({ transaction: jobOptions.shape.transaction });

export function enqueueItems(
  runtime: Runtime,
  client: Client,
  items: Items<unknown>,
  given: EnqueueOptions<unknown>,
): Promise<EnqueuedJob> {
  const { name } = client.settings;
  const { stage, taskOptions, type = name, ...rest } = parse(enqueueOptions, given, 'The job is not valid');
  const options = { ...rest, type };
  checkIterable(items);
  if (mayShare(client, items, options)) return enqueueTogether(runtime, client, items, options, { stage, taskOptions });
  return createJob(runtime, {
    options,
    keyScope: name,
    clients: [client],
    repeatable: Array.isArray(items),
    build: (job) => job.addTo(client, items, { stage, taskOptions }),
  });
}

export async function createJob(runtime: Runtime, plan: JobPlan): Promise<EnqueuedJob> {
  const { transaction } = plan.options;
  let built = false;
  const build: JobPlan['build'] = (job) => {
    built = true;
    return plan.build(job);
  };
  // Those who wait for one key deadlock if its holder rolls back. That is before `build`, so any of them can try again.
  const repeatable = (): boolean => plan.repeatable || !built;
  try {
    return await (transaction
      ? runtime.changeWithin(transaction, (change) => writeJob(change, plan, runtime.database.sql))
      : runtime.change((change) => writeJob(change, { ...plan, build }), { repeatable }));
  } catch (error) {
    return earlierJob(error, runtime.database.sql, runtime.clock.now());
  }
}

/** The job that has the key, if that is why `writeJob` threw. Any other error is thrown again. */
export async function earlierJob(error: unknown, outside: Sql, now: number): Promise<EnqueuedJob> {
  if (!(error instanceof KeyTaken)) throw error;
  // The caller's snapshot may be older than that job.
  const row = error.row ?? (await readJob(outside, error.jobId));
  return { ...toJob(found(row, error.jobId), now), duplicate: true };
}

/** Creates the job in a transaction that is already open. A caller's needs `outside`, to see past its snapshot. */
export async function writeJob(change: Change, plan: JobPlan, outside?: Sql): Promise<EnqueuedJob> {
  const { sql, now } = change;
  const { options, keyScope, build } = plan;
  checkKeyOptions(options);
  const hash = options.key === undefined ? undefined : hashKey(keyScope, options.key);
  const verdict = hash !== undefined && needsKeyLock(options) ? await judgeKey(sql, hash, options) : undefined;
  // Not thrown: a rollback would free the job's lock.
  if (verdict?.duplicate) return { ...toJob(verdict.duplicate, now), duplicate: true };
  const earlier = hash === undefined || verdict ? undefined : await jobWithKey(sql, hash);
  if (earlier !== undefined) throw new KeyTaken(earlier, await readJob(sql, earlier));

  const { values, hasPriority } = await draftJob(change, options);
  const others = await readAwaited([...new Set(options.after)], sql, outside);
  // Those that have ended are judged now: maintenance may remove them before this transaction commits.
  const after = others.filter((other) => other.end_ts === null).map(({ id }) => id);
  const failed = others.filter((other) => other.end_ts !== null && other.status !== 'succeeded');
  values.waiting_for = after.length;
  const job = await (verdict?.replaced ? resetJob(sql, verdict.replaced, values) : insertJob(sql, values));
  if (verdict?.replaced) await forgetContents(sql, job.id, plan.clients ?? []);
  else if (hash !== undefined && verdict) await giveKey(sql, hash, job.id);
  else if (hash !== undefined) {
    const owner = await takeKey(sql, hash, job.id, outside);
    if (owner !== job.id) throw new KeyTaken(owner, await readJob(sql, owner));
  }
  await addDependencies(sql, job.id, after);
  await keepTrace(sql, job.id);

  const builder = new NewJobBuilder(change, job, hasPriority);
  try {
    await build(builder);
  } catch (error) {
    await builder.finish().catch(() => undefined);
    throw error;
  }
  await builder.finish();
  if (Object.keys(builder.savedInfo).length > 0) {
    job.info_json = encodeInfo({ ...options.info, ...builder.savedInfo });
    await writeJobInfo(sql, job.id, job.info_json);
  }
  for (const other of failed) await failAfter(change, job, other);
  await advanceJobs(change, [job]);
  await wakeWorkers(sql);
  return { ...toJob(job, now), duplicate: false };
}

async function readAwaited(ids: number[], sql: Sql, outside?: Sql): Promise<WholeJobRow[]> {
  const known = new Map((await readJobs(sql, ids)).map((row) => [row.id, row]));
  // A locking read would see them too, but would keep cycles from those jobs until the caller commits.
  const unseen = ids.filter((id) => !known.has(id));
  for (const row of outside ? await readJobs(outside, unseen) : []) known.set(row.id, row);
  return ids.map((id) => found(known.get(id), id));
}

export async function addToOpenJob(
  runtime: Runtime,
  client: Client,
  jobId: number,
  source: Items<unknown>,
  given: AddOptions<unknown>,
): Promise<Job> {
  const { transaction, ...options } = parse(additionOptions, given, 'The options of add are not valid');
  checkIterable(source);
  const items: CheckedItem[] = [];
  for await (const item of source) {
    checkAdditionSize(items.push(await checkItemWhenReady(client, item, items.length, options)));
  }
  const add: Steering = async (change, job) => {
    if (job.sealed) {
      const advice = 'Only a job enqueued with sealed: false takes more tasks, until it is sealed or cancelled.';
      throw new OffpeakError('WRONG_STATE', `Job ${jobId} is sealed. ${advice}`);
    }
    await insertAddition(change, job, { client, stage: options.stage ?? 1, items });
  };
  return steerJob(runtime, jobId, add, transaction);
}

// Small jobs that one process enqueues at the same time share a transaction and its statements. Each call still resolves
// only after the commit, and one job's fault is never another's.
import { AsyncResource } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { faultOf } from '../../db/connection/database-error.js';
import { canReturnIds, gatherInserts } from '../../db/queries/bulk.js';
import { insertJobs, type LockedJob, type NewJob, type WholeJobRow } from '../../db/queries/jobs.js';
import { wakeWorkers } from '../../db/queries/wake-workers.js';
import type { Client } from '../model/client.js';
import type { AddOptions } from '../model/job-options.js';
import { toJob, type EnqueuedJob } from '../model/job.js';
import type { Change } from '../runtime/change.js';
import type { RunningCycle, Runtime } from '../runtime/runtime.js';
import { keepTrace } from '../runtime/tracing.js';
import { within } from '../runtime/within.js';
import { advanceJobs } from './advance-jobs.js';
import { checkItemWhenReady, type CheckedItem } from './check-items.js';
import { adoptDefaults, draftJob, type NewJobOptions } from './new-job.js';
import { insertAddition, readTaskDefaults, type Addition } from './task-inserter.js';

const MOST_ITEMS = 20;
const MOST_JOBS = 200;
/** A transaction that is stuck holds up the next for no longer than this. */
const PATIENCE_MS = 50;

/** The options that take no lock and write nothing but the job's own row. */
// prettier-ignore
const PLAIN = new Set<string>([
  'type', 'title', 'description', 'notify', 'priority', 'urgent', 'useReserve', 'deadline', 'runAt', 'userId', 'info',
  'sealed', 'requires', 'maxRunning', 'pauseAfterFailures',
] satisfies (keyof NewJobOptions)[]);

interface Request extends Addition {
  options: NewJobOptions;
  /** The caller's, which holds its trace. */
  context: AsyncResource;
  resolve(job: EnqueuedJob): void;
  reject(error: unknown): void;
}

export function mayShare(client: Client, items: unknown, options: NewJobOptions): items is unknown[] {
  if (!Array.isArray(items) || items.length === 0 || items.length > MOST_ITEMS || client.hooks.expand) return false;
  return Object.entries(options).every(([name, value]) => PLAIN.has(name) || value === undefined || value === null);
}

const writers = new WeakMap<Runtime, SharedWriter>();

export async function enqueueTogether(
  runtime: Runtime,
  client: Client,
  source: readonly unknown[],
  options: NewJobOptions,
  adding: AddOptions<unknown>,
): Promise<EnqueuedJob> {
  const writer = writers.get(runtime) ?? new SharedWriter(runtime);
  writers.set(runtime, writer);
  const enqueue = async (): Promise<EnqueuedJob> => {
    const items: CheckedItem[] = [];
    for (const item of source) items.push(await checkItemWhenReady(client, item, items.length, adding));
    const [stage, context] = [adding.stage ?? 1, new AsyncResource('offpeak.enqueue')];
    return new Promise((resolve, reject) => writer.add({ client, stage, items, options, context, resolve, reject }));
  };
  const enqueued = enqueue();
  // `close` waits for it.
  const handle: RunningCycle = { reconsider() {}, stop: async () => void (await enqueued.catch(() => undefined)) };
  runtime.cycles.add(handle);
  return enqueued.finally(() => runtime.cycles.delete(handle));
}

class SharedWriter {
  readonly #waiting: Request[] = [];
  #isWriting = false;
  #returnsIds: boolean | undefined;

  constructor(private readonly runtime: Runtime) {}

  add(request: Request): void {
    this.#waiting.push(request);
    if (!this.#isWriting) void this.#writeAll();
  }

  async #writeAll(): Promise<void> {
    this.#isWriting = true;
    // Callers that have just been answered get a turn to come again.
    for (await nextTurn(); this.#waiting.length > 0; await nextTurn()) {
      await within(PATIENCE_MS, this.#write(this.#waiting.splice(0, MOST_JOBS)));
    }
    this.#isWriting = false;
  }

  /** It never rejects. */
  async #write(requests: readonly Request[]): Promise<void> {
    let mayBeCommitted = false;
    try {
      const jobs = await this.runtime.change(async (change) => {
        mayBeCommitted = false;
        if (requests.length > 1) this.#returnsIds ??= await canReturnIds(change.sql);
        const written = await writeJobs(change, requests, this.#returnsIds ?? false);
        mayBeCommitted = true;
        return written;
      });
      for (const [at, job] of jobs.entries()) requests[at]?.resolve(job);
    } catch (error) {
      const isOfAll = mayBeCommitted || faultOf(error) === 'conflict' || faultOf(error) === 'connection';
      for (const request of requests) {
        if (isOfAll || requests.length === 1) request.reject(error);
        else await this.#write([request]);
      }
    }
  }
}

async function writeJobs(change: Change, requests: readonly Request[], returnsIds: boolean): Promise<EnqueuedJob[]> {
  const { sql } = change;
  const drafts: NewJob[] = [];
  for (const { client, options, items, stage } of requests) {
    const { values, hasPriority } = await draftJob(change, options);
    adoptDefaults(values, hasPriority, await readTaskDefaults(change, client), values.created_ts);
    // With the counts that it will have, the row is written once.
    drafts.push(Object.assign(values, { total: items.length, last_stage: stage }));
  }
  const jobs = await insertJobs(sql, drafts, returnsIds);
  await gatherInserts(sql, async () => {
    for (const [at, request] of requests.entries()) {
      const job = jobs[at] as LockedJob<WholeJobRow>;
      job.total = 0;
      await request.context.runInAsyncScope(async () => {
        await keepTrace(sql, job.id);
        await insertAddition(change, job, request);
      });
    }
  });
  await advanceJobs(change, jobs);
  await wakeWorkers(sql);
  return jobs.map((job) => ({ ...toJob(job, change.now), duplicate: false }));
}

import * as z from 'zod';
import { readJob, type JobState } from '../../db/queries/jobs.js';
import { searchJobs } from '../../db/queries/search-jobs.js';
import type { Forecast, ForecastOptions } from '../forecast/forecast.js';
import type { PlannedTasks } from '../forecast/planned-job.js';
import { createJob } from '../jobs/create-job.js';
import type { JobBuilder } from '../jobs/job-builder.js';
import { exportTasks, listTasks, type TaskFilter, type TaskRecord } from '../jobs/list-tasks.js';
import { retryTasks, type RetryOptions } from '../jobs/retry-tasks.js';
import { cancelJob, pauseJob, resumeJob, steerJob, updateJob, type JobChanges } from '../jobs/steer-jobs.js';
import { waitForJob } from '../jobs/wait-for-job.js';
import { parse, typeName } from '../model/arguments.js';
import { clientOf } from '../model/client.js';
import { jobOptions, type JobOptions } from '../model/job-options.js';
import { found, toJob, type EnqueuedJob, type Job, type JobReport } from '../model/job.js';
import { NOTICE_PRIORITY } from '../model/notice.js';
import type { StandardSchema } from '../model/schema.js';
import { parseBy, parseJobId, type PauseOptions } from '../model/steering.js';
import type { QueueShape } from '../model/task.js';
import type { Runtime } from '../runtime/runtime.js';

interface JobFilter {
  states?: readonly JobState[];
  /** Completion emails that were sent are listed only when their type, `notice`, is asked for. */
  type?: string;
  userId?: string;
  key?: string;
  /** Only those that ended after their deadline, or are still going after it. */
  late?: boolean;
  /** Part of the title, or an id. */
  search?: string;
  /** For paging: the id of the last job of the page before. */
  before?: number;
  /** Default 50, at most 1,000. */
  limit?: number;
}

const jobFilter = z.strictObject({
  states: z.array(z.enum(['pending', 'running', 'paused', 'succeeded', 'failed', 'cancelled'])).optional(),
  type: z.string().optional(),
  userId: z.string().optional(),
  key: z.string().optional(),
  late: z.boolean().optional(),
  search: z.string().trim().max(200).optional(),
  before: z.int().optional(),
  limit: z.int().min(1).max(1000).default(50),
});

const createOptions = jobOptions.extend({ type: typeName });

export class Jobs {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** Makes one job of several task types or stages. All that `build` adds is enqueued, or none of it. */
  async create(given: JobOptions & { type: string }, build: (job: JobBuilder) => unknown): Promise<EnqueuedJob> {
    const options = parse(createOptions, given, 'The job is not valid');
    const clients = [...this.#runtime.clients.values()];
    return createJob(this.#runtime, { options, keyScope: options.type, clients, repeatable: false, build });
  }

  async get(id: number): Promise<Job> {
    const { database, clock } = this.#runtime;
    return toJob(found(await readJob(database.sql, parseJobId(id)), id), clock.now());
  }

  /** Newest first. */
  async list(filter: JobFilter = {}): Promise<Job[]> {
    const { database, clock } = this.#runtime;
    const { search: text, late, ...search } = parse(jobFilter, filter, 'The job filter is not valid');
    const quietPriority = search.type === undefined ? NOTICE_PRIORITY : undefined;
    const lateAt = late ? clock.now() : undefined;
    return (await searchJobs(database.sql, { ...search, text, quietPriority, lateAt })).map((row) =>
      toJob(row, clock.now()),
    );
  }

  /** In the order in which they were added. */
  tasks<Data, Result>(
    id: number,
    filter: TaskFilter & { queue: { '~types'?: { data: Data; result: Result } }; maxDataLength?: undefined },
  ): Promise<TaskRecord<Data, Result>[]>;
  tasks(id: number, filter?: TaskFilter): Promise<TaskRecord[]>;
  async tasks(id: number, filter: TaskFilter = {}): Promise<TaskRecord[]> {
    return listTasks(this.#runtime, id, filter);
  }

  /** Resolves with the job once it has ended, in whatever state, and whichever process ran it. */
  async wait(id: number, options: { signal?: AbortSignal } = {}): Promise<Job> {
    return waitForJob(this.#runtime, parseJobId(id), options);
  }

  /** The job's tasks as pieces of a CSV file that opens safely in a spreadsheet. */
  exportTasks(id: number, filter: Pick<TaskFilter, 'states'> = {}): AsyncIterable<string> {
    return exportTasks(this.#runtime.database.sql, id, filter.states);
  }

  /** What this process's clients have to say about the job, as in its completion email. */
  async reports(id: number): Promise<JobReport[]> {
    const job = await this.get(id);
    const reports = await Promise.all(
      [...this.#runtime.clients.values()].map(async ({ hooks }) => hooks.report?.(job)),
    );
    return reports.filter((report) => report !== undefined);
  }

  /** When the job will start and end if nothing changes. An ended job gives its real times. */
  async forecast(id: number, options: ForecastOptions = {}): Promise<Forecast> {
    const { forecastJob } = await import('../forecast/forecast.js');
    return forecastJob(this.#runtime, parseJobId(id), options);
  }

  /** Every unfinished job, by id. It costs about as much as forecasting the one that ends last. */
  async forecastAll(options: ForecastOptions = {}): Promise<Forecast[]> {
    const { forecastJobs } = await import('../forecast/forecast.js');
    return forecastJobs(this.#runtime, options);
  }

  /** When a job of such tasks would start and end, if it were enqueued now. Nothing is written. */
  async forecastNew(
    queue: QueueShape<StandardSchema>,
    tasks: readonly PlannedTasks[],
    options: JobOptions = {},
  ): Promise<Omit<Forecast, 'jobId'>> {
    const { forecastPlan } = await import('../forecast/forecast.js');
    const { parsePlan } = await import('../forecast/planned-job.js');
    return forecastPlan(this.#runtime, parsePlan(clientOf(queue), tasks, options));
  }

  /** Says that nothing more will be added, so that the job can end. */
  async seal(id: number): Promise<Job> {
    return steerJob(this.#runtime, id, (_, job) => (job.sealed = 1));
  }

  /** Running tasks finish, and no more start. */
  async pause(id: number, options: PauseOptions = {}): Promise<Job> {
    return pauseJob(this.#runtime, id, options);
  }

  async resume(id: number, options: { by?: string } = {}): Promise<Job> {
    return resumeJob(this.#runtime, id, parseBy(options));
  }

  /** Waiting tasks are cancelled, and running ones get their signal. */
  async cancel(id: number, options: { by?: string } = {}): Promise<Job> {
    return cancelJob(this.#runtime, id, parseBy(options));
  }

  async update(id: number, changes: JobChanges, options: { by?: string } = {}): Promise<Job> {
    return updateJob(this.#runtime, id, changes, parseBy(options));
  }

  /** Puts ended tasks back in line with fresh attempts. An ended job reopens, and its owner is told again at its end. */
  async retry(id: number, options: RetryOptions = {}): Promise<Job & { retried: number }> {
    return retryTasks(this.#runtime, id, options);
  }
}

import { runCycle } from '../cycle/run-cycle.js';
import { addToOpenJob, enqueueItems } from '../jobs/create-job.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { parse } from '../model/arguments.js';
import { clientOf, clients } from '../model/client.js';
import type { Hooks, JobInProgress, SchedulePeriod } from '../model/client.js';
import type { CycleOptions, CycleResult } from '../model/cycle-result.js';
import type { AddOptions, EnqueueOptions, Items, JobOptions } from '../model/job-options.js';
import type { Finding } from '../model/finding.js';
import type { EnqueuedJob, Job, JobReport } from '../model/job.js';
import type { ProfileEntry, ProfileEntryInput } from '../model/profile-entry.js';
import { queueOptions, type QueueOptions } from '../model/queue-options.js';
import type { InputOf, OutputOf, StandardSchema } from '../model/schema.js';
import type { PauseOptions } from '../model/steering.js';
import type { Task, TaskContext } from '../model/task.js';
import { runtimeOf, type Connection } from './connection.js';
import type { GroupOption, SetProfileOptions } from './task-types.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- A queue both takes and gives its schema's types.
export type AnyQueue = Queue<any, any>;
export type Offpeak = Connection<AnyQueue>;

/** The connection of each queue that has one. */
export const connections = new WeakMap<object, Offpeak>();

/** The tasks of one type. `Data` is what a task gets: the schema's output, unless `expand` makes something else of it. */
export abstract class Queue<Schema extends StandardSchema, Data = OutputOf<Schema>, Result = unknown> {
  /** Only for the compiler. */
  declare readonly '~types'?: { data: Data; result: Result };
  readonly name: string;
  readonly schema: Schema;

  constructor(options: QueueOptions<Schema, Data>) {
    const settings = parse(queueOptions, options, `The options of the queue "${options?.name}" are not valid`);
    if (settings.fair && (!settings.groupBy || this.compareJobs)) {
      const cause = settings.groupBy ? 'cannot be combined with compareJobs' : 'needs a "groupBy"';
      throw new OffpeakError('INVALID_ARGUMENT', `The option "fair" of the queue "${settings.name}" ${cause}.`);
    }
    if (settings.batchSize && !settings.runBatch) {
      throw new OffpeakError('INVALID_ARGUMENT', `The "batchSize" of the queue "${settings.name}" needs "runBatch".`);
    }
    if (settings.shareCommits !== undefined && (settings.guarantee !== 'transactional' || settings.runBatch)) {
      const cause = 'is only for transactional tasks that have a "run"';
      throw new OffpeakError('INVALID_ARGUMENT', `The option "shareCommits" of the queue "${settings.name}" ${cause}.`);
    }
    this.name = settings.name;
    this.schema = options.schema;
    clients.set(this, { settings, hooks: this as unknown as Hooks });
  }

  /** Makes one job of the items. All of them are enqueued, or none. */
  async enqueue(items: Items<InputOf<Schema>>, options: EnqueueOptions<OutputOf<Schema>> = {}): Promise<EnqueuedJob> {
    return enqueueItems(runtimeOf(this.offpeak), clientOf(this), items, options as EnqueueOptions<unknown>);
  }

  /** Adds tasks to a job that was enqueued with `sealed: false`. */
  async add(
    jobId: number,
    items: Items<InputOf<Schema>>,
    options: AddOptions<OutputOf<Schema>> & Pick<JobOptions, 'transaction'> = {},
  ): Promise<Job> {
    return addToOpenJob(runtimeOf(this.offpeak), clientOf(this), jobId, items, options as AddOptions<unknown>);
  }

  /** Runs the tasks that the limits allow, until none is left or the time is up. */
  async runCycle(options: CycleOptions = {}): Promise<CycleResult> {
    return runCycle(runtimeOf(this.offpeak), clientOf(this), options);
  }

  async getProfile(): Promise<ProfileEntry[]> {
    return (await this.offpeak.taskTypes.get(this.name)).profile;
  }

  async setProfile(entries: readonly ProfileEntryInput[], options?: SetProfileOptions): Promise<void> {
    await this.offpeak.taskTypes.setProfile(this.name, entries, options);
  }

  async pause(options?: PauseOptions & GroupOption): Promise<void> {
    await this.offpeak.taskTypes.pause(this.name, options);
  }

  async resume(options?: { by?: string } & GroupOption): Promise<void> {
    await this.offpeak.taskTypes.resume(this.name, options);
  }

  protected get offpeak(): Offpeak {
    const offpeak = connections.get(this);
    if (offpeak) return offpeak;
    throw new OffpeakError(
      'NOT_CONNECTED',
      `The queue "${this.name}" is not connected. Pass it to connect({ queues }).`,
    );
  }

  protected abstract createTask(context: TaskContext<Data>): Task<Data>;

  /** Turns one checked item into the tasks to store, and may write the client's own rows in the same transaction. */
  protected expand?(item: OutputOf<Schema>, job: JobInProgress): Data[] | Promise<Data[]>;

  /** Replaces the order of jobs, which is by priority, then deadline, then id. */
  protected compareJobs?(a: Job, b: Job): number;

  /** Says why no task can run in this process, such as a missing setting. Tasks then wait. */
  protected whyNotReady?(): string | undefined | Promise<string | undefined>;

  /** Says why and since when tasks are not getting through, where they wait one by one and no outage shows it. */
  protected whyDown?(): Promise<{ since: Date; reason: string } | undefined>;

  /** For `offpeak doctor`: says what works, or throws what does not. */
  protected check?(): Promise<string>;

  /** For `offpeak doctor`: further findings, each with a level of its own. */
  protected diagnose?(): Promise<Finding[]>;

  /** Adds to the completion email of a job. Return undefined for a job that is not this client's. */
  protected report?(job: Job): Promise<JobReport | undefined>;

  /** Called by the hourly, daily and weekly scripts, perhaps twice or on several hosts: enqueue with a `key`. */
  protected scheduled?(period: SchedulePeriod, context?: { signal: AbortSignal }): Promise<void>;

  /** Called when the connection closes, after the last task. */
  protected close?(): void | Promise<void>;
}

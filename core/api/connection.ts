import { randomUUID } from 'node:crypto';
import type { Sequelize, Transaction } from 'sequelize';
import type { Sql } from '../../db/connection/sql.js';
import { migrate } from '../../db/migrations/migrate.js';
import type { Migration } from '../../db/migrations/migration.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { ensureSetting } from '../../db/queries/settings.js';
import type { AnyTransaction } from '../../db/transactions/any-transaction.js';
import { parse, typeName } from '../model/arguments.js';
import type { SchedulePeriod } from '../model/client.js';
import type { OffpeakEvents } from '../model/events.js';
import type { PublishedJob } from '../model/inbox.js';
import type { Items, JobOptions } from '../model/job-options.js';
import type { OperationSettings } from '../model/operation-settings.js';
import { parseBy } from '../model/steering.js';
import type { RunningCycle, Runtime } from '../runtime/runtime.js';
import type { ScheduledOptions, ScheduledRun } from '../schedule/run-scheduled.js';
import type { WorkOptions } from '../schedule/work/work.js';
import { changeTimeZone } from '../settings/stored-time-zone.js';
import type { Finding } from '../status/doctor/finding.js';
import type { Obstacle, Status } from '../status/status.js';
import { EventLog } from './event-log.js';
import { Failures } from './failures.js';
import { Inbox } from './inbox.js';
import { JobTypes } from './job-types.js';
import { Jobs } from './jobs.js';
import { Quotas } from './quotas.js';
import { Subscriptions } from './subscriptions.js';
import { TaskTypes } from './task-types.js';

const runtimes = new WeakMap<object, Runtime>();

/** For the console and the command line, which ship with the core. */
export function runtimeOf(offpeak: Connection<unknown>): Runtime {
  return runtimes.get(offpeak) as Runtime;
}

/** A connection to the queue. Users know it as `Offpeak`. Its queues refer back to it, so their type is a parameter. */
export class Connection<Queue> {
  /** The queues that this process has code for. */
  readonly queues: readonly Queue[];
  readonly jobs: Jobs;
  readonly failures: Failures;
  readonly taskTypes: TaskTypes;
  readonly jobTypes: JobTypes;
  readonly quotas: Quotas;
  readonly events: EventLog;
  readonly inbox: Inbox;
  readonly subscriptions: Subscriptions;
  readonly #runtime: Runtime;
  readonly #settings: OperationSettings;
  readonly #disconnect: () => void;
  #closing: Promise<void> | undefined;
  #installationId: string | undefined;

  /** @internal */
  constructor(runtime: Runtime, queues: readonly Queue[], settings: OperationSettings, disconnect: () => void) {
    this.queues = queues;
    this.#runtime = runtime;
    this.#settings = settings;
    this.#disconnect = disconnect;
    this.jobs = new Jobs(runtime);
    this.failures = new Failures(runtime);
    this.taskTypes = new TaskTypes(runtime);
    this.jobTypes = new JobTypes(runtime);
    this.quotas = new Quotas(runtime);
    this.events = new EventLog(runtime);
    this.inbox = new Inbox(runtime);
    this.subscriptions = new Subscriptions(runtime);
    runtimes.set(this, runtime);
  }

  get sequelize(): Sequelize {
    return this.#runtime.database.sequelize;
  }

  get timeZone(): string {
    return this.#runtime.zone.name;
  }

  /** The database server's time, or that of the `now` option. */
  now(): Date {
    return new Date(this.#runtime.clock.now());
  }

  /** Makes one job of the items for each queue that subscribes, in one transaction. If none does, it logs a warning. */
  async publish(topic: string, items: Items<unknown>, options: JobOptions = {}): Promise<PublishedJob[]> {
    return (await import('../jobs/publish.js')).publish(this.#runtime, topic, items, options);
  }

  /** For a client's own tables. */
  sql(transaction?: AnyTransaction | null): Sql {
    const { database } = this.#runtime;
    return transaction ? database.within(transaction) : database.sql;
  }

  /** A READ COMMITTED transaction. After a deadlock `work` is called again, so it must change only the database. */
  transaction<Result>(work: (sql: Sql, transaction: Transaction) => Promise<Result>): Promise<Result> {
    const { database } = this.#runtime;
    return database.transaction((sql, transaction) => work(sql, transaction as Transaction), { shared: true });
  }

  /** For a client's tables that are needed only once a feature is used. A queue's `migrations` run at `connect`. */
  async migrate(owner: string, migrations: readonly Migration[]): Promise<void> {
    parse(typeName, owner, 'The owner of the migrations is not valid');
    await migrate(this.#runtime.database, [{ owner, migrations }]);
  }

  /** A random id of this database's queue. With a task's id it makes a key that is unique anywhere. */
  async installationId(): Promise<string> {
    return (this.#installationId ??= await ensureSetting(this.sql(), 'installation_id', randomUUID));
  }

  /** Changes the zone in which every host reads profiles and schedules. */
  async setTimeZone(name: string, options: { by?: string } = {}): Promise<void> {
    await changeTimeZone(this.#runtime, name, parseBy(options));
    this.#runtime.reconsider();
  }

  /** What each task type is doing, or why it is not. */
  async status(): Promise<Status> {
    return (await import('../status/read-status.js')).readStatus(this.#runtime);
  }

  /** All that keeps a job from going on. Empty if nothing does, or if it has ended. */
  async whyWaiting(jobId: number): Promise<Obstacle[]> {
    return (await import('../status/why-waiting.js')).whyWaiting(this.#runtime, jobId);
  }

  /** Checks the installation. Whatever is wrong comes as a finding with a remedy, and is not thrown. */
  async doctor(): Promise<Finding[]> {
    return (await import('../status/doctor/doctor.js')).runDoctor(this.#runtime, this.#settings);
  }

  /**
   * What cron calls. `minutely` fires recurring jobs and runs a cycle of each queue. The others run maintenance and the
   * queues' own scheduled work, and `daily` also the digest. All are safe to run twice, or on several hosts.
   */
  runScheduled(period: 'minutely' | SchedulePeriod, options: ScheduledOptions = {}): Promise<ScheduledRun> {
    return this.#untilClosed(async (closing) => {
      const { runScheduled } = await import('../schedule/run-scheduled.js');
      return runScheduled(this.#runtime, this.#settings, period, options, closing);
    });
  }

  /** Runs cycles and all the schedules, for hosts without cron. Resolves once the signal or `close` has stopped it. */
  work(options: WorkOptions = {}): Promise<void> {
    return this.#untilClosed(async (closing) => {
      const { work } = await import('../schedule/work/work.js');
      return work(this.#runtime, this.#settings, options, closing);
    });
  }

  /** Returns a function that removes the listener. */
  on<Type extends keyof OffpeakEvents>(type: Type, listener: (event: OffpeakEvents[Type]) => unknown): () => void {
    return this.#runtime.announcer.on(type, listener);
  }

  /** Lets running tasks finish, hands back the rest, and closes. An application's own Sequelize stays open. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** `close` gives the signal, and waits for the run to end. */
  async #untilClosed<Result>(run: (closing: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.#closing) throw new OffpeakError('NOT_CONNECTED', 'This connection to Offpeak has been closed.');
    const { cycles } = this.#runtime;
    const closing = new AbortController();
    const handle: RunningCycle = {
      reconsider: () => undefined,
      stop: async () => {
        closing.abort();
        await running.catch(() => undefined);
      },
    };
    cycles.add(handle);
    const running = run(closing.signal).finally(() => cycles.delete(handle));
    return running;
  }

  async #close(): Promise<void> {
    const { cycles, clients, database } = this.#runtime;
    while (cycles.size > 0) await Promise.all([...cycles].map((cycle) => cycle.stop()));
    try {
      await Promise.all([...clients.values()].map(async ({ hooks }) => hooks.close?.()));
    } finally {
      this.#disconnect();
      await database.close();
    }
  }
}

import { Mutex } from '../../db/connection/mutex.js';
import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import type { LockedJob } from '../../db/queries/jobs.js';
import { parse } from '../model/arguments.js';
import { clientOf, type Client } from '../model/client.js';
import { addOptions, type AddOptions, type Items } from '../model/job-options.js';
import type { InputOf, OutputOf, StandardSchema } from '../model/schema.js';
import type { QueueShape } from '../model/task.js';
import type { Change } from '../runtime/change.js';
import { checkItemWhenReady, checkIterable } from './check-items.js';
import { adoptDefaults } from './new-job.js';
import { readTaskDefaults, TaskInserter } from './task-inserter.js';

/** Fills a new job, inside the transaction that creates it. */
export interface JobBuilder {
  readonly id: number;
  /** For the client's own rows. */
  readonly sql: Sql;
  add<Schema extends StandardSchema>(
    queue: QueueShape<Schema>,
    items: Items<InputOf<Schema>>,
    options?: AddOptions<OutputOf<Schema>>,
  ): Promise<void>;
  /** Sets fields of the job's `info`. */
  saveInfo(fields: Record<string, unknown>): void;
}

export class NewJobBuilder implements JobBuilder {
  readonly id: number;
  readonly sql: Sql;
  readonly savedInfo: Record<string, unknown> = {};
  readonly #turns = new Mutex();
  #failure: { error: unknown } | undefined;
  #added = false;

  constructor(
    private readonly change: Change,
    private readonly job: LockedJob,
    /** Whether the job or its type gave a priority. If not, the first tasks' default is the job's. */
    private readonly hasPriority: boolean,
  ) {
    this.id = job.id;
    this.sql = change.sql;
  }

  async add<Schema extends StandardSchema>(
    queue: QueueShape<Schema>,
    items: Items<InputOf<Schema>>,
    options: AddOptions<OutputOf<Schema>> = {},
  ): Promise<void> {
    return this.addTo(clientOf(queue), items, parse(addOptions, options, 'The options of add are not valid'));
  }

  addTo(client: Client, items: Items<unknown>, options: AddOptions<unknown>): Promise<void> {
    return this.#turns
      .run(() => this.#insert(client, items, options))
      .catch((error: unknown) => {
        this.#failure ??= { error };
        throw error;
      });
  }

  saveInfo(fields: Record<string, unknown>): void {
    Object.assign(this.savedInfo, fields);
  }

  /** Waits for additions that the caller did not await. One that failed halfway spoils the job, even if caught. */
  async finish(): Promise<void> {
    const failure = await this.#turns.run(async () => {
      const earlier = this.#failure;
      this.#failure = {
        error: new OffpeakError('WRONG_STATE', 'A job builder works only until its function returns.'),
      };
      return earlier;
    });
    if (failure) throw failure.error;
  }

  async #insert(client: Client, items: Items<unknown>, options: AddOptions<unknown>): Promise<void> {
    if (this.#failure) throw this.#failure.error;
    checkIterable(items);
    const { change, job } = this;
    const defaults = await readTaskDefaults(change, client);
    if (!this.#added) adoptDefaults(job, this.hasPriority, defaults, change.now);
    this.#added = true;
    const inserter = new TaskInserter(change, job, client, options.stage ?? 1, defaults.priority);
    let index = 0;
    const add = (item: unknown): Promise<void> | undefined => {
      const checked = checkItemWhenReady(client, item, index++, options);
      return checked instanceof Promise ? checked.then((ready) => inserter.add(ready)) : inserter.add(checked);
    };
    try {
      if (Symbol.iterator in items) {
        for (const item of items) {
          const busy = add(item);
          if (busy) await busy;
        }
      } else for await (const item of items) await add(item);
      await inserter.finish();
    } finally {
      await inserter.abandon();
    }
  }
}

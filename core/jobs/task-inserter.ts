import { LIST_SIZE } from '../../db/queries/bulk.js';
import type { LockedJob } from '../../db/queries/jobs.js';
import { keepTimes } from '../../db/queries/retry-memory.js';
import { insertRanges, type TaskRange } from '../../db/queries/task-ranges.js';
import { readStoredDefaults } from '../../db/queries/task-types.js';
import { insertTasks, type NewTask } from '../../db/queries/tasks.js';
import type { Client } from '../model/client.js';
import { Timetable } from '../rules/profiles/timetable.js';
import type { Change } from '../runtime/change.js';
import { readSignals } from '../runtime/signals.js';
import { readProfile } from '../settings/stored-profile.js';
import { checkCosts, checkJobSize, encodeTask, groupOf, type CheckedItem } from './check-items.js';
import { RangeBuilder } from './ranges.js';

export interface TaskDefaults {
  priority: number;
  durationSeconds: number | undefined;
}

export function readTaskDefaults(change: Change, client: Client): Promise<TaskDefaults> {
  return change.once(`defaults of ${client.settings.name}`, () => findDefaults(change, client));
}

export async function findDefaults(
  { sql, context, now }: Pick<Change, 'sql' | 'context' | 'now'>,
  { settings }: Client,
): Promise<TaskDefaults> {
  const type = await readStoredDefaults(sql, settings.name);
  let entryPriority: number | undefined;
  if (type?.by_entry) {
    const timetable = new Timetable(await readProfile(sql, settings.name), context.zone);
    entryPriority = timetable.activeAt(now, await readSignals(context, timetable.signalNames))?.defaultPriority;
  }
  return {
    priority: entryPriority ?? type?.default_priority ?? settings.defaultPriority ?? 0,
    durationSeconds: type?.default_duration ?? settings.defaultDurationSeconds,
  };
}

/** Rows that wait for more than this outlive two of V8's quick collections, and then linger as garbage. */
const TEXT_AT_ONCE = 24_000;

// Not an array literal: V8 sees those survive a statement, and from then on puts them where garbage lingers.
const newTask = (...row: NewTask): NewTask => row;

/** Writes tasks of one type and stage into a locked job, a statement's worth at a time. The caller saves the job. */
export class TaskInserter {
  #rows: NewTask[] = [];
  #size = 0;
  /** Tasks' own times that the job's later one hides. They count again if that is moved. */
  readonly #hiddenTimes: [number, number, number][] = [];
  readonly #ranges = new RangeBuilder();
  #writing: Promise<void> = Promise.resolve();
  readonly #inProgress;

  constructor(
    private readonly change: Change,
    private readonly job: LockedJob,
    private readonly client: Client,
    private readonly stage: number,
    private readonly defaultPriority: number,
  ) {
    this.#inProgress = { id: job.id, sql: change.sql };
  }

  /** Returns a promise only when there is something to wait for: an await for each item would halve the speed. */
  add(item: CheckedItem): Promise<void> | undefined {
    return this.client.hooks.expand ? this.#expand(item) : this.#append(item.value, item);
  }

  async finish(): Promise<void> {
    await this.#write(this.#ranges.finish());
    await this.#writing;
  }

  /** Waits for the statement in flight, which must not run after a rollback. */
  async abandon(): Promise<void> {
    await this.#writing.catch(() => undefined);
  }

  async #expand(item: CheckedItem): Promise<void> {
    // A deadlock there would end the transaction, and the client's writes would then commit on their own.
    await this.#writing;
    const tasks = (await this.client.hooks.expand?.(item.value, this.#inProgress)) ?? [];
    for (const data of tasks) await this.#append(data, item);
  }

  #append(data: unknown, { index, options }: CheckedItem): Promise<void> | undefined {
    const { job, stage } = this;
    const json = encodeTask(data, index);
    const seq = ++job.total;
    checkJobSize(seq);
    job.last_stage = Math.max(job.last_stage, stage);
    const type = this.client.settings.name;
    const priority = options?.priority ?? this.defaultPriority;
    const deadline_ts = options?.deadline?.getTime() ?? null;
    const own = options?.runAt?.getTime() ?? 0;
    const runAt = Math.max(job.run_ts ?? 0, own);
    if (own > 0 && runAt === job.run_ts) this.#hiddenTimes.push([job.id, seq, own]);
    const { groupBy, spends } = this.client.settings;
    if (spends) checkCosts(spends, data, index);
    const group_key = groupBy && groupOf(groupBy, data, index);
    this.#rows.push(
      groupBy
        ? newTask(job.id, seq, type, stage, job.user_id, priority, deadline_ts, json, group_key)
        : newTask(job.id, seq, type, stage, job.user_id, priority, deadline_ts, json),
    );
    this.#ranges.add({ job_id: job.id, seq, type, stage, priority, deadline_ts, bytes: json.length, group_key }, runAt);
    this.#size += json.length;
    return this.#rows.length < LIST_SIZE && this.#size < TEXT_AT_ONCE
      ? undefined
      : this.#write(this.#ranges.takeFull());
  }

  /** Does not wait for the database, so that the next rows are prepared while it works. */
  async #write(ranges: Iterable<TaskRange>): Promise<void> {
    const { sql, now } = this.change;
    const rows = this.#rows;
    [this.#rows, this.#size] = [[], 0];
    const times = this.#hiddenTimes.splice(0);
    await this.#writing;
    this.#writing = insertTasks(sql, rows)
      .then(() => insertRanges(sql, ranges, () => this.job, now))
      .then(() => keepTimes(sql, times));
    this.#writing.catch(() => undefined);
  }
}

/** Checked items that are waiting for a transaction to be added in. */
export interface Addition {
  client: Client;
  stage: number;
  items: CheckedItem[];
}

export async function insertAddition(
  change: Change,
  job: LockedJob,
  { client, stage, items }: Addition,
): Promise<void> {
  const { priority } = await readTaskDefaults(change, client);
  const inserter = new TaskInserter(change, job, client, stage, priority);
  try {
    for (const item of items) await inserter.add(item);
    await inserter.finish();
  } finally {
    await inserter.abandon();
  }
}

import * as z from 'zod';
import { NEVER } from '../../db/queries/task-ranges.js';
import { lockTaskType, readTaskType, readTaskTypes, updateTaskType } from '../../db/queries/task-types.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import { durationSeconds, parse, positiveCount, priority } from '../model/arguments.js';
import type { ProfileEntryInput } from '../model/profile-entry.js';
import { parseBy, parsePause, type PauseOptions } from '../model/steering.js';
import {
  checkProfileOf,
  foundTaskType,
  settingsOfTaskType,
  type TaskType,
  type TaskTypeSettings,
} from '../model/task-type.js';
import { parseProfile } from '../rules/profiles/parse-profile.js';
import type { Change } from '../runtime/change.js';
import type { Runtime } from '../runtime/runtime.js';
import { pauseGroup, resumeGroup } from '../settings/steer-groups.js';
import { readProfile, writeProfile } from '../settings/stored-profile.js';
import type { GroupUse } from '../status/status.js';
import {
  checkVersion,
  parseSetProfile,
  readProfileHistory,
  type ProfileVersion,
  type SetProfileOptions,
} from './profile-versions.js';

export type { SetProfileOptions };

/** Null goes back to what the code declares. */
type TaskTypeChanges = { [Name in keyof TaskTypeSettings]?: number | null };

export interface GroupOption {
  /** Only this group, and not the whole task type. */
  group?: string;
}

const taskTypeChanges = z
  .strictObject({
    maxAttempts: positiveCount.nullable(),
    maxRunning: positiveCount.nullable(),
    defaultPriority: priority.nullable(),
    defaultDurationSeconds: durationSeconds.nullable(),
  })
  .partial();
const groupOption = z.looseObject({ group: z.string().optional() });

/** Every task type in the database, also those that this process has no code for. */
export class TaskTypes {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  async list(): Promise<TaskType[]> {
    const rows = await readTaskTypes(this.#runtime.database.sql);
    return Promise.all(rows.map((row) => this.#describe(row)));
  }

  async get(name: string): Promise<TaskType> {
    return this.#describe(await this.#read(name));
  }

  /** Changes only the settings that are given. */
  async set(name: string, changes: TaskTypeChanges, options: { by?: string } = {}): Promise<TaskType> {
    const settings = parse(taskTypeChanges, changes, `The task type "${name}" is not valid`);
    const by = parseBy(options);
    return this.#edit(name, async (change) => {
      await updateTaskType(change.sql, name, {
        max_attempts: settings.maxAttempts,
        max_running: settings.maxRunning,
        default_priority: settings.defaultPriority,
        default_duration: settings.defaultDurationSeconds,
      });
      change.log({ type: 'task-type.changed', taskType: name, by, message: `Set to ${JSON.stringify(settings)}.` });
    });
  }

  /** Replaces the whole profile. From then on the profile in the code is no longer followed. */
  async setProfile(
    name: string,
    entries: readonly ProfileEntryInput[],
    options: SetProfileOptions = {},
  ): Promise<TaskType> {
    const profile = parseProfile(entries);
    const { ifVersion, by } = parseSetProfile(options);
    return this.#edit(name, async (change, type) => {
      checkVersion(type.profile_version, ifVersion);
      checkProfileOf(type, profile);
      await writeProfile(change, type, profile, by);
      await updateTaskType(change.sql, name, { profile_edited: 1 });
    });
  }

  /** The last 100 versions, newest first. To restore one, pass its entries to `setProfile`. */
  async profileHistory(name: string): Promise<ProfileVersion[]> {
    await this.#read(name);
    return readProfileHistory(this.#runtime.database.sql, name);
  }

  /** Running tasks finish, and no more start on any host. */
  async pause(name: string, options: PauseOptions & GroupOption = {}): Promise<TaskType> {
    const { group, ...others } = parse(groupOption, options, 'The options of pause are not valid');
    const { until = NEVER, by, span } = parsePause(others, this.#runtime.clock.now());
    return this.#edit(name, async (change, type) => {
      if (group !== undefined) return pauseGroup(change, type, group, { until, by, span });
      await updateTaskType(change.sql, name, { paused_until_ts: until });
      change.log({ type: 'task-type.paused', taskType: name, by, message: `Paused${span}.` });
    });
  }

  /** Ends a pause. During an outage, it also lets the next cycle probe at once. */
  async resume(name: string, options: { by?: string } & GroupOption = {}): Promise<TaskType> {
    const { group, ...others } = parse(groupOption, options, 'The options of resume are not valid');
    const by = parseBy(others);
    return this.#edit(name, async (change, type) => {
      if (group !== undefined) return resumeGroup(change, type, group, by);
      await updateTaskType(change.sql, name, { paused_until_ts: 0, probe_ts: 0 });
      change.log({ type: 'task-type.resumed', taskType: name, by, message: 'Resumed.' });
    });
  }

  /**
   * The groups that are paused or in an outage, or whose tasks wait at a limit. With `all`, also those that have used
   * some of their allowance. `after` is the last name of a page.
   */
  async groups(name: string, options: { limit?: number; after?: string; all?: boolean } = {}): Promise<GroupUse[]> {
    const type = await this.#read(name);
    return (await import('../status/groups.js')).listGroups(this.#runtime, type, options);
  }

  async #edit(name: string, work: (change: Change, type: TaskTypeRow) => Promise<void>): Promise<TaskType> {
    await this.#read(name);
    await this.#runtime.change(async (change) =>
      work(change, foundTaskType(await lockTaskType(change.sql, name), name)),
    );
    this.#runtime.reconsider();
    return this.get(name);
  }

  async #read(name: string): Promise<TaskTypeRow> {
    const { sql } = this.#runtime.database;
    const row = await readTaskType(sql, name);
    return foundTaskType(row, name, row ? [] : (await readTaskTypes(sql)).map((type) => type.name));
  }

  // The version is read before the entries. If a save comes between, the next one is refused rather than let through.
  async #describe(row: TaskTypeRow): Promise<TaskType> {
    const paused = row.paused_until_ts > this.#runtime.clock.now();
    return {
      name: row.name,
      ...settingsOfTaskType(row),
      paused,
      pausedUntil: paused && row.paused_until_ts < NEVER ? new Date(row.paused_until_ts) : null,
      profile: await readProfile(this.#runtime.database.sql, row.name),
      profileVersion: row.profile_version,
    };
  }
}

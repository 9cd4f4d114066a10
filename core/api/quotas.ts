import { lockQuotas, readAllQuotas, updateQuota, versionsKey } from '../../db/queries/quotas.js';
import { readTaskTypes } from '../../db/queries/task-types.js';
import type { ProfileEntryInput } from '../model/profile-entry.js';
import { foundQuota, type Quota } from '../model/quota.js';
import { spendersOf } from '../model/task-type.js';
import { parseQuotaProfile } from '../rules/profiles/parse-quota.js';
import type { Runtime } from '../runtime/runtime.js';
import { entriesOfQuota, writeQuota } from '../settings/stored-quotas.js';
import { checkVersion, parseSetProfile, readProfileHistory } from './profile-versions.js';
import type { ProfileVersion, SetProfileOptions } from './profile-versions.js';

/** Every quota that some code has defined, or spends. */
export class Quotas {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  async list(): Promise<Quota[]> {
    const { sql } = this.#runtime.database;
    const types = await readTaskTypes(sql);
    return (await readAllQuotas(sql)).map((row) => ({
      name: row.name,
      profile: entriesOfQuota(row),
      profileVersion: row.profile_version,
      spentBy: spendersOf(types, row.name),
    }));
  }

  async get(name: string): Promise<Quota> {
    return foundQuota(await this.list(), name);
  }

  /** Replaces the whole profile. From then on the profile in the code is no longer followed. */
  async setProfile(
    name: string,
    entries: readonly ProfileEntryInput[],
    options: SetProfileOptions = {},
  ): Promise<Quota> {
    const profile = parseQuotaProfile(name, entries);
    const { ifVersion, by } = parseSetProfile(options);
    await this.get(name);
    await this.#runtime.change(async (change) => {
      const row = foundQuota(await lockQuotas(change.sql, [name]), name);
      checkVersion(row.profile_version, ifVersion);
      await writeQuota(change, row, profile, by);
      await updateQuota(change.sql, name, { profile_edited: 1 });
    });
    this.#runtime.reconsider();
    return this.get(name);
  }

  /** The last 100 versions, newest first. To restore one, pass its entries to `setProfile`. */
  async profileHistory(name: string): Promise<ProfileVersion[]> {
    await this.get(name);
    return readProfileHistory(this.#runtime.database.sql, versionsKey(name));
  }
}

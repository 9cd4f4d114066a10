// What the profiles of task types and of quotas have in common.
import * as z from 'zod';
import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { readVersions } from '../../db/queries/profiles.js';
import { parse } from '../model/arguments.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import { byOption } from '../model/steering.js';

export interface SetProfileOptions {
  /** Refuses the change, with the code `VERSION_CONFLICT`, if someone has saved a newer version than this. */
  ifVersion?: number;
  by?: string;
}

export interface ProfileVersion {
  version: number;
  entries: ProfileEntry[];
  by: string | null;
  createdAt: Date;
}

const setProfileOptions = byOption.extend({ ifVersion: z.int().optional() });

export function parseSetProfile(options: SetProfileOptions): SetProfileOptions {
  return parse(setProfileOptions, options, 'The options of setProfile are not valid');
}

export function checkVersion(stored: number, ifVersion: number | undefined): void {
  if (ifVersion === undefined || ifVersion === stored) return;
  throw new OffpeakError(
    'VERSION_CONFLICT',
    `Someone has saved version ${stored} of this profile since you read version ${ifVersion}.`,
  );
}

export async function readProfileHistory(sql: Sql, key: string): Promise<ProfileVersion[]> {
  return (await readVersions(sql, key)).map((row) => ({
    version: row.version,
    entries: JSON.parse(row.entries_json) as ProfileEntry[],
    by: row.changed_by,
    createdAt: new Date(row.changed_ts),
  }));
}

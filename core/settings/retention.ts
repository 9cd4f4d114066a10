import * as z from 'zod';
import type { Sql } from '../../db/connection/sql.js';
import { readSetting, writeSetting } from '../../db/queries/settings.js';

/** For how many days things are kept. `Infinity` keeps them for ever. */
export interface Retention {
  /** Jobs, from when they ended. Default 30. */
  days?: number;
  /** Jobs that failed, or that have a failed or uncertain task. Default 90, and never less than `days`. */
  failedDays?: number;
  /** Lines of the event log. Default 90. Those about cycles go after a week at most. */
  eventDays?: number;
}

// A job's key must outlive the runs that may repeat it, such as two daily scripts.
const days = z
  .custom<number>((value) => typeof value === 'number' && value >= 1, 'expected 1 or more days, or Infinity')
  .optional();

export const retentionOption = z
  .strictObject({ days, failedDays: days, eventDays: days })
  .refine(({ days = 0, failedDays = Infinity }) => failedDays >= days, 'failedDays may not be less than days');

const SETTING = 'retention';

/** Stored, so that a host that was not given the option does not remove by the defaults what another means to keep. */
export async function storeRetention(sql: Sql, { days, failedDays, eventDays }: Retention): Promise<void> {
  // JSON writes Infinity as null.
  const value = JSON.stringify({ days, failedDays, eventDays });
  if ((await readSetting(sql, SETTING)) !== value) await writeSetting(sql, SETTING, value);
}

export async function readRetention(sql: Sql): Promise<Required<Retention>> {
  const stored = JSON.parse(
    (await readSetting(sql, SETTING)) ?? '{}',
    (_, value: unknown) => value ?? Infinity,
  ) as Retention;
  const {
    days = Math.min(30, stored.failedDays ?? Infinity),
    failedDays = Math.max(90, days),
    eventDays = 90,
  } = stored;
  return { days, failedDays, eventDays };
}

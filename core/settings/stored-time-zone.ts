import { ensureSetting, readSetting, writeSetting } from '../../db/queries/settings.js';
import { checkTimeZone, TimeZone } from '../rules/profiles/time-zone.js';
import type { Runtime } from '../runtime/runtime.js';

interface Stored {
  name: string;
  /** False while it is only the zone of the host that connected first. */
  chosen: boolean;
}

const SETTING = 'time_zone';

/** The first zone that is chosen stays, so that hosts with different settings cannot take turns changing it. */
export async function adoptTimeZone(runtime: Runtime, wanted: string | undefined): Promise<void> {
  const initial = (): string => {
    const name = wanted ?? new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';
    checkTimeZone(name);
    return JSON.stringify({ name, chosen: wanted !== undefined });
  };
  const stored = use(runtime, await ensureSetting(runtime.database.sql, SETTING, initial));
  if (wanted === undefined) return;
  if (!stored.chosen) return changeTimeZone(runtime, wanted);
  if (wanted === stored.name) return;
  checkTimeZone(wanted);
  runtime.logger?.warn(
    { event: 'time-zone.ignored' },
    `The database's time zone, ${stored.name}, is used instead of ${wanted}. To change it: offpeak time-zone ${wanted}`,
  );
}

export async function changeTimeZone(runtime: Runtime, name: string, by?: string): Promise<void> {
  checkTimeZone(name);
  const value = JSON.stringify({ name, chosen: true });
  await runtime.change(async (change) => {
    await writeSetting(change.sql, SETTING, value);
    change.log({ type: 'time-zone.changed', message: `The time zone is now ${name}.`, by });
  });
  use(runtime, value);
}

/** Follows a change made on another host. */
export async function refreshTimeZone(runtime: Runtime): Promise<void> {
  const value = await readSetting(runtime.database.sql, SETTING);
  if (value) use(runtime, value);
}

function use(runtime: Runtime, value: string): Stored {
  const stored = JSON.parse(value) as Stored;
  if (stored.name !== runtime.zone.name) runtime.zone = new TimeZone(stored.name);
  return stored;
}

import { readVersions } from '../../db/queries/profiles.js';
import { countStartsByStep } from '../../db/queries/start-counts.js';
import { readTaskType } from '../../db/queries/task-types.js';
import type { ProfileEntry } from '../model/profile-entry.js';
import { foundTaskType } from '../model/task-type.js';
import { HOUR } from '../model/time.js';
import { boundsOf } from '../rules/limits/bounds.js';
import { Timetable } from '../rules/profiles/timetable.js';
import type { Runtime } from '../runtime/runtime.js';

interface ChartHour {
  from: Date;
  starts: number;
  /** The highest hourly limit in force during the hour: 0 while the profile was closed, and null for no limit. */
  limit: number | null;
}

const HOURS = 24;
// What signals read in the past is not kept. Where an entry that needs them was used, the ledger has its limit.
const NO_SIGNALS = new Map<string, number>();

/** The last 24 hours of the installation's clock, oldest first. The last is the hour that is running. */
export async function readStartsChart(runtime: Runtime, taskType: string): Promise<ChartHour[]> {
  const { database, clock, zone } = runtime;
  const { sql } = database;
  foundTaskType(await readTaskType(sql, taskType), taskType);
  const now = clock.now();
  const first = now - (zone.wallTime(now) % HOUR) - (HOURS - 1) * HOUR;
  const counted = await countStartsByStep(sql, taskType, first, HOUR, now);
  const versions = (await readVersions(sql, taskType)).map((row, at, all) => ({
    entries: row.entries_json,
    from: at === all.length - 1 ? -Infinity : row.changed_ts,
    until: all[at - 1]?.changed_ts ?? Infinity,
  }));

  return Array.from({ length: HOURS }, (_, step) => {
    const from = first + step * HOUR;
    // A running claim is counted a little ahead of its time.
    const spent = counted.filter((row) => Math.min(row.step, HOURS - 1) === step);
    let limit = Math.max(0, ...spent.map((row) => row.highest));
    for (const version of versions) {
      const [start, end] = [Math.max(from, version.from), Math.min(from + HOUR, version.until)];
      if (start >= end) continue;
      limit = Math.max(
        limit,
        highestLimit(new Timetable(JSON.parse(version.entries) as ProfileEntry[], zone), start, end),
      );
    }
    const starts = spent.reduce((sum, row) => sum + row.starts, 0);
    return { from: new Date(from), starts, limit: limit === Infinity ? null : limit };
  });
}

function highestLimit(timetable: Timetable, from: number, to: number): number {
  let highest = 0;
  for (let time = from; time < to; time = timetable.nextChange(time, NO_SIGNALS, to)) {
    const entry = timetable.activeAt(time, NO_SIGNALS);
    if (!entry) continue;
    const { windows, maxPerCycle, maxRunning } = boundsOf(entry);
    if (maxPerCycle === 0 || maxRunning === 0 || windows.some(({ max }) => max === 0)) continue;
    highest = Math.max(highest, windows.find(({ windowMs }) => windowMs === HOUR)?.max ?? Infinity);
  }
  return highest;
}

import type { Sql } from '../../../db/connection/sql.js';
import { lockJobTypes, readJobTypes } from '../../../db/queries/job-types.js';
import { readJobTypeLedger, type LedgerRow } from '../../../db/queries/ledger.js';
import { settingsOfJobType, type JobTypeSettings } from '../../model/job-type.js';
import { HOUR } from '../../model/time.js';

export interface JobTypeLimit extends JobTypeSettings {
  /** The starts of the last hour over all task types, oldest first. Read only under a `maxPerHour`. */
  ledger: LedgerRow[];
}

export async function readJobTypeLimits(sql: Sql, now: number, lock: boolean): Promise<Map<string, JobTypeLimit>> {
  const rows = await readJobTypes(sql);
  const limits = new Map<string, JobTypeLimit>(
    rows.map((row) => [row.name, { ...settingsOfJobType(row), ledger: [] }]),
  );
  const hourly = [...limits].filter(([, limit]) => limit.maxPerHour !== null);
  if (lock && hourly.length > 0)
    await lockJobTypes(
      sql,
      hourly.map(([name]) => name),
    );
  for (const [name, limit] of hourly) limit.ledger = await readJobTypeLedger(sql, name, now - HOUR);
  return limits;
}

/** What each job type that has a limit may still start. */
export function jobTypeAllowances(
  limits: ReadonlyMap<string, JobTypeLimit>,
  startedInCycle: ReadonlyMap<string, number>,
): Map<string, number> {
  const allowances = new Map<string, number>();
  for (const [name, limit] of limits) {
    const left = Math.min(hourlyLeft(limit), (limit.maxPerSession ?? Infinity) - (startedInCycle.get(name) ?? 0));
    if (left < Infinity) allowances.set(name, Math.max(0, left));
  }
  return allowances;
}

/** When a new cycle could next start a task of the job type, or null for never. */
export function jobTypeOpensAt(limit: JobTypeLimit, now: number): number | null {
  if (limit.maxPerSession === 0) return null;
  let left = hourlyLeft(limit);
  if (left > 0) return now;
  const freeing = limit.ledger.find((row) => (left += row.starts) > 0);
  return freeing ? freeing.counted_ts + HOUR : null;
}

function hourlyLeft({ maxPerHour, ledger }: JobTypeLimit): number {
  return (maxPerHour ?? Infinity) - ledger.reduce((sum, row) => sum + row.starts, 0);
}

import type { Sql } from '../../../db/connection/sql.js';
import { lockJobTypes, readJobTypes, type JobTypeRow } from '../../../db/queries/job-types.js';
import { readHistory } from '../../../db/queries/start-history.js';
import type { Refusal } from '../../model/cycle-result.js';
import { settingsOfJobType } from '../../model/job-type.js';
import { dateOrNull } from '../../model/time.js';
import { Allowance, isBrief, opensAt } from '../../rules/limits/allowance.js';
import { boundsOf, isBounded, type Bounds } from '../../rules/limits/bounds.js';
import { readUse, type OpenClaim, type ScopeUse } from './ledgers.js';

export interface JobTypeLimit extends ScopeUse {
  bounds: Bounds;
}

/** The job types that have limits, by name. */
export type JobTypeLimits = ReadonlyMap<string, JobTypeLimit>;

/** Locks those whose limits span task types, whose claims would otherwise not wait for each other. Returns them all. */
export async function lockLimitedJobTypes(sql: Sql): Promise<JobTypeRow[]> {
  const rows = await readJobTypes(sql);
  const shared = rows.filter((row) => isBounded({ ...boundsOf(settingsOfJobType(row)), maxPerCycle: Infinity }));
  if (shared.length === 0) return rows;
  await lockJobTypes(
    sql,
    shared.map(({ name }) => name),
  );
  return readJobTypes(sql);
}

export function hasLimits(row: JobTypeRow): boolean {
  return row.ledger_json !== null || isBounded(boundsOf(settingsOfJobType(row)));
}

export async function readJobTypeLimits(
  sql: Sql,
  rows: readonly JobTypeRow[],
  claims: readonly OpenClaim[],
  now: number,
): Promise<JobTypeLimits> {
  const limits = new Map<string, JobTypeLimit>();
  for (const row of rows.filter(hasLimits)) {
    const bounds = boundsOf(settingsOfJobType(row));
    // Its limits change only by an edit, after which all that has started counts.
    const history = { read: (after: number) => readHistory(sql, 'job_type', row.name, after), limitOf: () => 0 };
    const lengths = bounds.windows.map(({ windowMs }) => windowMs);
    const scope = { id: `job-type ${row.name}`, json: row.ledger_json, version: 0, lengths, history } as const;
    limits.set(row.name, { bounds, ...(await readUse(scope, claims, now)) });
  }
  return limits;
}

/** Those that can start nothing. */
export function fullJobTypes(limits: JobTypeLimits, now: number): string[] {
  return [...limits]
    .filter(([, { bounds, use }]) => new Allowance(bounds, use, now).room() === 0)
    .map(([name]) => name);
}

/** For a job type that is full. */
export function refusalOfJobType(name: string, { bounds, use }: JobTypeLimit, now: number): Refusal {
  const holds = new Allowance(bounds, use, now).holds();
  const time = holds[0] === 'running' ? Infinity : opensAt(bounds, use, now);
  return {
    stoppedBy: 'job-type-limit',
    reason: `The job type "${name}" has reached its limit.`,
    nextRunAt: time < Infinity ? dateOrNull(time) : null,
    isBrief: isBrief(holds, bounds),
  };
}

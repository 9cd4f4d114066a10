import type { Sql } from '../../../db/connection/sql.js';
import { readHistory, type HistoryRow } from '../../../db/queries/start-history.js';
import type { TaskTypeRow } from '../../../db/queries/task-types.js';
import { DAY, HOUR } from '../../model/time.js';
import { lengthsOf } from '../../rules/limits/bounds.js';
import type { Situation } from '../../rules/pace.js';
import { readUse, type OpenClaim, type ScopeUse } from './ledgers.js';

export interface TypeSituation extends Situation, ScopeUse {
  type: TaskTypeRow;
}

export async function readSituation(
  sql: Sql,
  known: Pick<TypeSituation, 'now' | 'type' | 'timetable' | 'signals' | 'maxRunning' | 'continuous'>,
  claims: readonly OpenClaim[],
): Promise<TypeSituation> {
  const { now, type, timetable } = known;
  const limitOf = (row: HistoryRow, length: number): number => {
    const { max_per_hour, max_per_day } = sinceEdit(row, type);
    return (length === HOUR ? max_per_hour : length === DAY ? max_per_day : 0) ?? Infinity;
  };
  const { use, revised } = await readUse(
    {
      id: `type ${type.name}`,
      json: type.ledger_json,
      version: type.profile_version,
      lengths: lengthsOf(timetable.entries),
      history: { read: (after) => readHistory(sql, 'task_type', type.name, after), limitOf },
    },
    claims,
    now,
  );
  use.running = claims.reduce((sum, { taskType, size }) => sum + (taskType === type.name ? size : 0), 0);
  use.spreadSlot = type.spread_ts;
  const outage = type.outage_reason === null ? undefined : { reason: type.outage_reason, probeAt: type.probe_ts };
  return { ...known, use, revised, pausedUntil: type.paused_until_ts, outage };
}

/** What started before the profile was edited raises no limit, so all of it counts against the new one. */
export function sinceEdit(row: HistoryRow, type: TaskTypeRow): HistoryRow {
  return row.claim_number > type.edited_claim_number ? row : { ...row, max_per_hour: 0, max_per_day: 0 };
}

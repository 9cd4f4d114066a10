import type { Sql } from '../../../db/connection/sql.js';
import { countClaimed } from '../../../db/queries/claims.js';
import { readLedger, type LedgerRow } from '../../../db/queries/ledger.js';
import { NEVER } from '../../../db/queries/task-ranges.js';
import type { TaskTypeRow } from '../../../db/queries/task-types.js';
import type { PaceLimit, Stop, StopReason } from '../../model/cycle-result.js';
import type { ProfileEntry, SignalValues } from '../../model/profile-entry.js';
import { dateOrNull, DAY, HOUR } from '../../model/time.js';
import { plural } from '../../model/wording.js';
import type { Spent } from '../../rules/allowance.js';
import { nextStart, pace, type Usage } from '../../rules/pace.js';
import type { Timetable } from '../../rules/profiles/timetable.js';

/** All that decides how many tasks of a type may start, whichever jobs they are from. */
export interface Situation {
  now: number;
  type: TaskTypeRow;
  timetable: Timetable;
  signals: SignalValues;
  usage: Usage;
  maxRunning: number;
  /** Counted only under a `maxRunning`. */
  running: number;
}

export async function readSituation(
  sql: Sql,
  known: Pick<Situation, 'now' | 'type' | 'timetable' | 'signals'> & { maxRunning: number | null | undefined },
): Promise<Situation> {
  const { now, type, timetable } = known;
  const has = (limit: keyof ProfileEntry): boolean => timetable.entries.some((entry) => entry[limit] !== undefined);
  const window = has('maxPerDay') ? DAY : has('maxPerHour') ? HOUR : 0;
  const rows = window > 0 ? await readLedger(sql, type.name, now - window) : [];
  const usage = { ledger: rows.map((row) => toSpent(sinceEdit(row, type))), spreadSlot: type.spread_ts };
  const maxRunning = known.maxRunning ?? Infinity;
  return { ...known, usage, maxRunning, running: maxRunning < Infinity ? await countClaimed(sql, type.name) : 0 };
}

/** What was spent before the profile was edited raises no limit, so all of it counts against the new one. */
export function sinceEdit(row: LedgerRow, type: TaskTypeRow): LedgerRow {
  return row.claim_number > type.edited_claim_number ? row : { ...row, max_per_hour: 0, max_per_day: 0 };
}

export function toSpent({ counted_ts, starts, max_per_hour, max_per_day }: LedgerRow): Spent {
  return { at: counted_ts, starts, perHour: max_per_hour ?? Infinity, perDay: max_per_day ?? Infinity };
}

export interface Permit {
  entry: ProfileEntry;
  starts: number;
  /** The type is in an outage, and this one start tests whether it is over. */
  probe: boolean;
}

export function whatMayStart(situation: Situation, startedInCycle: number): Permit | Stop {
  const { now, type, timetable, signals, usage, maxRunning, running } = situation;
  const stop = (stoppedBy: StopReason, reason: string, from = now): Stop => ({
    stoppedBy,
    reason,
    nextRunAt: from < NEVER ? dateOrNull(nextStart(timetable, signals, usage, from)) : null,
  });
  if (type.paused_until_ts > now) return stop('paused', 'The task type is paused.', type.paused_until_ts);
  const probe = type.outage_reason !== null;
  if (probe && type.probe_ts > now)
    return stop('outage', `The destination is down: ${type.outage_reason}`, type.probe_ts);

  const entry = timetable.activeAt(now, signals);
  if (!entry) return stop('no-entry', `No entry of the profile is active now.${describeFailedSignals(signals)}`);
  const { starts, limitedBy } = pace(entry, usage, startedInCycle, now);
  if (starts === 0) return stop(limitedBy, describeLimit(entry, limitedBy));
  if (running >= maxRunning) {
    return {
      stoppedBy: 'running-limit',
      reason: `The limit of ${plural(maxRunning, 'task')} at once is reached.`,
      nextRunAt: null,
    };
  }
  return { entry, starts: Math.min(starts, maxRunning - running, probe ? 1 : Infinity), probe };
}

function describeLimit(entry: ProfileEntry, limit: PaceLimit): string {
  const { maxPerDay, maxPerHour, maxPerSession } = entry;
  const [amount = 0, period] =
    limit === 'day-limit'
      ? [maxPerDay, 'a day']
      : limit === 'cycle-limit'
        ? [maxPerSession, 'a cycle']
        : [maxPerHour, 'an hour'];
  if (amount === 0) return `The entry "${entry.name}" lets nothing run.`;
  const rate = `${plural(amount, 'task')} ${period}`;
  return `The entry "${entry.name}" ${limit === 'spread' ? `spreads its ${rate} evenly` : `has reached its ${rate}`}.`;
}

function describeFailedSignals(signals: SignalValues): string {
  return [...signals]
    .filter(([, value]) => value === undefined)
    .map(([name]) => ` The signal "${name}" could not be read.`)
    .join('');
}

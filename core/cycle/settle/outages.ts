import { readClaim } from '../../../db/queries/claims.js';
import { firstDueTime, hastenRanges } from '../../../db/queries/task-ranges.js';
import { lockTaskType, updateTaskType, type TaskTypeRow } from '../../../db/queries/task-types.js';
import { HOUR, MINUTE, SECOND } from '../../model/time.js';
import type { Change } from '../../runtime/change.js';
import type { Outcome } from '../outcome.js';

/** 30 seconds after the first failure, doubling up to 15 minutes. */
export function probeDelay(failures: number): number {
  return Math.min(30 * SECOND * 2 ** (failures - 1), 15 * MINUTE);
}

/** Starts, prolongs or ends the task type's outage. It takes the first lock in the order, so call it first. */
export async function noteOutage(
  change: Change,
  given: readonly { token: string; probe?: boolean; outcomes: readonly Outcome[] }[],
): Promise<void> {
  const reports = [];
  for (const report of given) {
    // A write that is repeated, or comes from a process that has lost its lease, brings no news.
    const hasNews = report.probe || report.outcomes.some((outcome) => outcome.outage);
    if (hasNews && (await readClaim(change.sql, report.token))) reports.push(report);
  }
  const probe = reports.find((report) => report.probe)?.outcomes[0];
  const down = reports.flatMap((report) => report.outcomes.filter((outcome) => outcome.outage))[0];
  // Any answer shows that the destination is up, even a refusal.
  const up =
    probe && !probe.unstarted && probe.state !== 'uncertain' && probe.state !== 'cancelled' ? probe : undefined;
  const taskType = (down ?? up)?.task.type;
  const type = taskType === undefined ? undefined : await lockTaskType(change.sql, taskType);
  if (taskType === undefined || !type) return;

  if (down) {
    const reason = down.message ?? '';
    const isNew = type.outage_reason === null;
    // Tasks that were in flight together report one failure, not several.
    if (!isNew && !probe?.outage) return;
    const outage_count = isNew ? 1 : type.outage_count + 1;
    const probe_ts = change.now + probeDelay(outage_count);
    await updateTaskType(change.sql, taskType, { outage_reason: reason, outage_count, probe_ts });
    if (!isNew) return park(change, type, probe as Outcome);
    change.log({ type: 'outage.started', taskType, level: 'warn', message: `The destination is down: ${reason}` });
    change.announce('outage.started', { taskType, reason });
  } else if (type.outage_reason !== null) {
    await updateTaskType(change.sql, taskType, { outage_reason: null, outage_count: 0, probe_ts: 0 });
    await unpark(change, type);
    change.log({ type: 'outage.ended', taskType, message: 'The destination answers again.' });
    change.announce('outage.ended', { taskType });
  }
}

/**
 * Sets a failed probe aside while other tasks wait, so that one task which always meets an outage cannot stop all
 * the rest. It comes back when the outage ends, when every task has had a try, or after two hours.
 */
async function park(change: Change, type: TaskTypeRow, probe: Outcome): Promise<void> {
  const { sql, now } = change;
  if ((await firstDueTime(sql, type.name)) !== 0) {
    probe.runAt = undefined;
    return unpark(change, type);
  }
  // The odd milliseconds keep the time apart from any that a person has chosen.
  probe.runAt = type.parked_ts > now ? type.parked_ts : now + 2 * HOUR + 123;
  await updateTaskType(sql, type.name, { parked_ts: probe.runAt });
}

async function unpark({ sql }: Change, type: TaskTypeRow): Promise<void> {
  if (type.parked_ts === 0) return;
  await hastenRanges(sql, type.name, type.parked_ts);
  await updateTaskType(sql, type.name, { parked_ts: 0 });
}

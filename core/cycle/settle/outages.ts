import { lockTaskType, updateTaskType } from '../../../db/queries/task-types.js';
import type { Change } from '../../runtime/change.js';
import type { Outcome } from '../outcome.js';
import { probeDelay } from '../waits.js';

/** Starts, prolongs or ends the task type's outage, from outcomes that are being written for the first time. */
export async function noteOutage(
  change: Change,
  claims: readonly { probe?: boolean; outcomes: readonly Outcome[] }[],
): Promise<void> {
  const { sql, now } = change;
  const probe = claims.find((claim) => claim.probe)?.outcomes[0];
  const [down] = claims.flatMap((claim) => claim.outcomes.filter((outcome) => outcome.outage));
  // Any answer shows that the destination is up, even a refusal. A task that was handed back has none.
  const up =
    probe?.startedAt !== undefined && probe.state !== 'uncertain' && probe.state !== 'cancelled' ? probe : undefined;
  const taskType = (down ?? up)?.task.type;
  const type = taskType === undefined ? undefined : await lockTaskType(sql, taskType);
  if (taskType === undefined || !type) return;

  if (down) {
    const reason = down.message ?? '';
    const isNew = type.outage_reason === null;
    // Tasks that were in flight together report one failure, not several.
    if (!isNew && !probe?.outage) return;
    const outage_count = isNew ? 1 : type.outage_count + 1;
    await updateTaskType(sql, taskType, {
      outage_reason: reason,
      outage_count,
      outage_ts: isNew ? down.runAt : undefined,
      probe_ts: now + probeDelay(outage_count),
      answered_ts: 0,
    });
    if (!isNew) return;
    change.log({ type: 'outage.started', taskType, level: 'warn', message: `The destination is down: ${reason}` });
    change.announce('outage.started', { taskType, reason });
  } else if (type.outage_reason !== null) {
    const answered_ts = up?.state === 'succeeded' ? now : 0;
    await updateTaskType(sql, taskType, { outage_reason: null, outage_count: 0, probe_ts: 0, answered_ts });
    change.log({ type: 'outage.ended', taskType, message: 'The destination answers again.' });
    change.announce('outage.ended', { taskType });
  }
}

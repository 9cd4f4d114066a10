import { lockTaskType, updateTaskType } from '../../../db/queries/task-types.js';
import type { Change } from '../../runtime/change.js';
import { isAnswer, type Outcome } from '../outcome.js';
import { nextProbeAt } from '../waits.js';

/** Starts, prolongs or ends the task type's outage, from outcomes that are being written for the first time. */
export async function noteOutage(
  change: Change,
  claims: readonly { probe?: boolean; outcomes: readonly Outcome[] }[],
): Promise<void> {
  const { sql, now } = change;
  const probe = claims.find((claim) => claim.probe)?.outcomes[0];
  const downs = claims.flatMap((claim) => claim.outcomes.filter((outcome) => outcome.outage === 'type'));
  const [down] = downs.sort((a, b) => (b.outageUntil ?? 0) - (a.outageUntil ?? 0));
  const up = probe && isAnswer(probe) ? probe : undefined;
  const taskType = (down ?? up)?.task.type;
  const type = taskType === undefined ? undefined : await lockTaskType(sql, taskType);
  if (taskType === undefined || !type) return;

  if (down) {
    const reason = down.message ?? '';
    const isNew = type.outage_reason === null;
    // Tasks that were in flight together report one failure, not several.
    if (!isNew && probe?.outage !== 'type') {
      return updateTaskType(sql, taskType, { probe_ts: Math.max(type.probe_ts, down.outageUntil ?? 0) });
    }
    const outage_count = isNew ? 1 : type.outage_count + 1;
    await updateTaskType(sql, taskType, {
      outage_reason: reason,
      outage_count,
      outage_ts: isNew ? down.runAt : undefined,
      probe_ts: nextProbeAt(outage_count, down.outageUntil, now),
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

import { readGroups, saveGroups } from '../../../db/queries/groups.js';
import { lockTaskType, updateTaskType } from '../../../db/queries/task-types.js';
import { groupName } from '../../model/group.js';
import type { Charges } from '../../rules/limits/charges.js';
import type { Change } from '../../runtime/change.js';
import { isAnswer, type Outcome } from '../outcome.js';
import { nextProbeAt } from '../waits.js';

/** Starts, prolongs or ends the outages of groups, from outcomes that are being written for the first time. */
export async function noteGroupOutages(
  change: Change,
  claims: readonly { outcomes: readonly Outcome[]; charges?: Charges }[],
): Promise<void> {
  const { sql, now } = change;
  const news: (Outcome & { key: string; isProbe: boolean })[] = [];
  for (const { outcomes, charges } of claims) {
    for (const outcome of outcomes) {
      const key = outcome.task.group_key ?? '';
      const isProbe = charges?.probedGroups?.includes(key) ?? false;
      if (outcome.outage === 'group' || (isProbe && isAnswer(outcome))) news.push({ ...outcome, key, isProbe });
    }
  }
  const type = news[0] && (await lockTaskType(sql, news[0].task.type));
  if (!type) return;
  const taskType = type.name;
  const rows = await readGroups(sql, taskType, [...new Set(news.map(({ key }) => key))]);
  const byKey = new Map(rows.map((row) => [row.group_key, row]));
  for (const { key, outage, outageUntil, message, isProbe } of news) {
    const row = byKey.get(key);
    if (!row) continue;
    const subject = `The group ${JSON.stringify(groupName(key))}`;
    const isNew = row.outage_reason === null;
    if (outage !== 'group') {
      if (!isNew) change.log({ type: 'group.outage-ended', taskType, message: `${subject} answers again.` });
      Object.assign(row, { outage_reason: null, outage_count: 0, probe_ts: 0 });
    } else if (isNew || isProbe) {
      if (isNew)
        change.log({
          type: 'group.outage-started',
          taskType,
          level: 'warn',
          message: `${subject} is down: ${message}`,
        });
      row.outage_reason = message ?? '';
      row.probe_ts = nextProbeAt(++row.outage_count, outageUntil, now);
    } else row.probe_ts = Math.max(row.probe_ts, outageUntil ?? 0);
  }
  await saveGroups(sql, taskType, ['outage_reason', 'outage_count', 'probe_ts'], rows);
  if (news.some(({ outage }) => outage === 'group'))
    await updateTaskType(sql, taskType, { group_edition: type.group_edition + 1 });
}

import { ensureSetting, replaceSetting } from '../../db/queries/settings.js';
import { readTaskType } from '../../db/queries/task-types.js';
import type { Downtime } from '../model/client.js';
import { DAY, HOUR } from '../model/time.js';
import type { Runtime } from '../runtime/runtime.js';

/** Announces a destination that has been down for over an hour, once a day over all hosts. */
export async function remindIfDown(runtime: Runtime, taskType: string): Promise<void> {
  const { sql } = runtime.database;
  const now = runtime.clock.now();
  // The queue may have known before it called an outage.
  const down = [await runtime.clients.get(taskType)?.hooks.whyDown?.(), await readOutage(runtime, taskType)].find(
    (found) => found && now - found.since.getTime() > HOUR,
  );
  if (!down) return;
  const name = `reminded ${taskType}`;
  const last = await ensureSetting(sql, name, () => '0');
  if (Math.abs(now - Number(last)) < DAY || !(await replaceSetting(sql, name, last, String(now)))) return;
  runtime.announcer.emit('outage.lasting', { taskType, ...down });
}

async function readOutage({ database }: Runtime, taskType: string): Promise<Downtime | undefined> {
  const type = await readTaskType(database.sql, taskType);
  if (!type || type.outage_reason === null) return undefined;
  return { since: new Date(type.outage_ts), reason: type.outage_reason };
}

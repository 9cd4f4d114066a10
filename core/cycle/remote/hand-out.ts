import { faultOf } from '../../../db/connection/database-error.js';
import { insertRemoteClaim } from '../../../db/queries/remote-claims.js';
import type { Client } from '../../model/client.js';
import { isUnchecked } from '../../model/task-data.js';
import { HOUR } from '../../model/time.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import type { Claimed, ClaimedTask } from '../batch.js';
import { failure, handedBack, Success, type Outcome, type TriedTask } from '../outcome.js';
import { dataOf, relayOf, shapesTasks } from '../run/published-task.js';
import { settleTasks } from '../settle/settle-tasks.js';

/** All that it takes to judge a claim's results, in whichever process they arrive. */
export interface Handout {
  taskType: string;
  startedAt: number;
  probe: boolean;
  tasks: TriedTask[];
}

/** For so long after its lease, a claim's results can be sent again. */
export const REMEMBERED_MS = HOUR;

export interface RemoteTask {
  task: ClaimedTask;
  data: unknown;
}

/** Returns the tasks that go to the worker. A published one may end here, refused by the schema or relayed. */
export async function handOut(runtime: Runtime, client: Client, { batch, tasks }: Claimed): Promise<RemoteTask[]> {
  const { token, leaseUntil } = batch;
  const end = (outcome: Outcome): Promise<unknown> =>
    runtime.change((change) => settleTasks(change, [{ token, begun: [], outcomes: [outcome], leaseUntil }]), {
      idempotent: true,
    });
  const data = new Map<ClaimedTask, unknown>();
  for (const task of tasks) {
    const now = runtime.clock.now();
    try {
      const value = await dataOf(client, task);
      if (!isUnchecked(task.json) || !shapesTasks(client)) data.set(task, value);
      else await end({ ...new Success(task, null, now, now), unstarted: true, effects: relayOf(client, task, value) });
    } catch (error) {
      if (faultOf(error) !== 'other') throw error;
      const times = { startedAt: now, endedAt: now, cancelled: false };
      await end({ ...failure(task, error, client.settings, times), unstarted: true });
    }
  }
  const checked = { batch, tasks: [...data.keys()] };
  const begun = await runtime.change((change) => start(change, client.settings.name, checked), { idempotent: true });
  return begun.map((task) => ({ task, data: data.get(task) }));
}

/** Starts the tasks that may go to one worker together, and hands the others back. */
async function start(change: Change, taskType: string, { batch, tasks }: Claimed): Promise<ClaimedTask[]> {
  const { token, leaseUntil, probe, answeredAt } = batch;
  const startedAt = change.now;
  // A task whose worker has vanished goes alone, so that if it is the cause it takes no other down with it.
  const suspect = tasks.findIndex(({ crashes }) => crashes > 0);
  const count = startedAt >= batch.startBy ? 0 : suspect < 0 ? tasks.length : Math.max(1, suspect);
  const begun = tasks.slice(0, count);
  const running = batch.reportsStarts ? begun.map((task) => ({ task, startedAt })) : [];
  const outcomes = tasks.slice(count).map(handedBack);
  const { lost } = await settleTasks(change, [{ token, begun, running, outcomes, leaseUntil }]);
  if (begun.length === 0 || lost.length > 0) return [];

  const tried = begun.map((task) => ({
    ...task,
    json: undefined,
    batch: { answeredAt },
    job: { maxAttempts: task.job.maxAttempts },
  }));
  const handout_json = JSON.stringify({ taskType, startedAt, probe, tasks: tried } satisfies Handout);
  await insertRemoteClaim(change.sql, { token, handout_json, finished: 0, expires_ts: leaseUntil + REMEMBERED_MS });
  return begun;
}

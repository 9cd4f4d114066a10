// A row is deleted in the transaction that writes its job, so it becomes a job exactly once. On a cluster, that
// deletion is also what makes two nodes conflict.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { faultOf, ignoreConflict } from '../../../db/connection/database-error.js';
import { withSavepoint } from '../../../db/connection/savepoint.js';
import { deleteRows, findTakeable, lockWaiting, refuseRows, type InboxRow } from '../../../db/queries/inbox.js';
import { readTaskTypes } from '../../../db/queries/task-types.js';
import type { Client } from '../../model/client.js';
import { MAX_MESSAGE, MAX_TASK_DATA } from '../../model/size-limits.js';
import { foundTaskType } from '../../model/task-type.js';
import { SECOND } from '../../model/time.js';
import { messageOf, plural, shorten } from '../../model/wording.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import { KeyTaken, writeJob } from '../create-job.js';
import { writeForSubscribers } from '../publish.js';
import { readRow, refuse } from './read-row.js';

type Clients = ReadonlyMap<string, Client>;

/** PostgreSQL slows down when a transaction has more than 64 savepoints that wrote. */
const PAGE = 50;

const emptying = new WeakMap<Runtime, Promise<boolean>>();

/**
 * Makes jobs of the rows that this process can take, and returns whether there were any. What is left when `isOver` is
 * for the next call. Cycles that begin together share one call, so that each sees the jobs.
 */
export function emptyInbox(runtime: Runtime, isOver: () => boolean): Promise<boolean> {
  const running = emptying.get(runtime) ?? takePages(runtime, isOver).finally(() => emptying.delete(runtime));
  emptying.set(runtime, running);
  return running;
}

async function takePages(runtime: Runtime, isOver: () => boolean): Promise<boolean> {
  const { database, clients } = runtime;
  let tookAny = false;
  do {
    const ids = await findTakeable(database.sql, [...clients.keys()], PAGE);
    if (ids.length === 0) break;
    const took = await runtime
      .change((change) => takePage(change, clients, ids), { idempotent: true, patienceMs: SECOND })
      .catch(ignoreConflict);
    if (!took) break;
    tookAny = true;
    // SQLite answers at once, so a full inbox would otherwise starve the event loop.
    await nextTurn();
  } while (!isOver());
  return tookAny;
}

async function takePage(change: Change, clients: Clients, ids: number[]): Promise<boolean> {
  const { sql } = change;
  const taken: number[] = [];
  const refused: { id: number; reason: string }[] = [];
  for (const row of await lockWaiting(sql, ids, MAX_TASK_DATA + 1)) {
    try {
      if (await withSavepoint(sql, 'offpeak_row', () => takeRow(change, clients, row))) taken.push(row.id);
    } catch (error) {
      if (['conflict', 'connection'].includes(faultOf(error))) throw error;
      // This throws if the transaction is gone, whatever a client's code made of that error.
      await sql.execute('RELEASE SAVEPOINT offpeak_row');
      if (error instanceof KeyTaken) taken.push(row.id);
      else refused.push({ id: row.id, reason: shorten(messageOf(error), MAX_MESSAGE) });
    }
  }
  await deleteRows(sql, taken);
  await refuseRows(sql, refused, change.now);
  if (refused.length > 0) {
    const message = `The inbox refused ${plural(refused.length, 'row')}. See why: offpeak inbox`;
    change.log({ type: 'inbox.refused', level: 'warn', message });
  }
  return taken.length + refused.length > 0;
}

/** Returns false for a row of a task type that another process has just declared. */
async function takeRow(change: Change, clients: Clients, row: InboxRow): Promise<boolean> {
  const { item, options } = readRow(row);
  if (row.topic !== null) {
    const jobs = await writeForSubscribers(change, clients, row.topic, [item], options);
    return jobs.length > 0 || refuse(`Nothing subscribes to "${row.topic}".`);
  }
  const name = String(row.task_type);
  const client = clients.get(name);
  if (!client) {
    const types = await readTaskTypes(change.sql);
    const known = types.map((type) => type.name);
    foundTaskType(types[known.indexOf(name)], name, known);
    return false;
  }
  await writeJob(change, {
    options: { ...options, type: name },
    keyScope: name,
    repeatable: true,
    build: (job) => job.addTo(client, [item], {}),
  });
  return true;
}

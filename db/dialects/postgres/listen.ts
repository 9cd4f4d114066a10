import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from 'pg';
import type { Options, Sequelize } from 'sequelize';
import { sendOne } from './channel.js';

/** Commits that notify take turns on one lock of the whole server, so an installation that cron runs sends nothing. */
export const WAKE_WORKERS = `SELECT pg_notify('offpeak', $$ {jobs} $$) FROM {workers} WHERE kind = 'work' LIMIT 1`;

const RECONNECT_MS = 5000;

/** Calls `onWork` when a job is committed to the table `jobs`. It never fails: workers poll as well. */
export async function listen(
  sequelize: Sequelize,
  jobs: string,
  onWork: () => void,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    const client = await connectBesidePool(sequelize).catch(() => undefined);
    try {
      if (client) {
        if (await isPooled(client)) return;
        client.on('notification', ({ payload }) => payload?.trim() === jobs && onWork());
        await sendOne(client, 'LISTEN offpeak');
        onWork();
        await once(client, 'end', { signal });
      }
    } catch {
      // The connection is lost, or the worker stops.
    } finally {
      await client?.end();
    }
    await sleep(RECONNECT_MS, undefined, { signal }).catch(() => undefined);
  }
}

/** As the pool would, hooks included, but without taking one of its places. */
function connectBesidePool({ config, connectionManager }: Sequelize): Promise<Client> {
  const write = ((config as unknown as Options).replication || undefined)?.write;
  return (connectionManager as unknown as { _connect(config: object): Promise<Client> })._connect({
    ...config,
    ...write,
  });
}

/** A pooler makes up the process id that it greets with. LISTEN would stay on a connection that others get next. */
async function isPooled(client: Client): Promise<boolean> {
  const { rows } = await sendOne(client, 'SELECT pg_backend_pid() AS pid');
  return (rows[0] as { pid: number }).pid !== (client as Client & { processID: number }).processID;
}

import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asPlainUser, findProgram, freePort, LOOPBACK, startServer } from './server-process.js';

export const hasPgBouncer = (): boolean => Boolean(findProgram('pgbouncer'));

/** PgBouncer in transaction mode in front of a database. Its `url` is that database's. */
export async function startPgBouncer(target: string): Promise<{ url: string; stop(): Promise<void> }> {
  const url = new URL(target);
  const [directory, port] = [await mkdtemp(join(tmpdir(), 'offpeak-pgbouncer-')), await freePort()];
  const password = url.password && `password=${decodeURIComponent(url.password)}`;
  await writeFile(
    join(directory, 'pgbouncer.ini'),
    `[databases]
* = host=${url.hostname} port=${url.port} user=${url.username} ${password}
[pgbouncer]
listen_addr = ${LOOPBACK}
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
; So that one client's transactions really meet different connections.
server_round_robin = 1
`,
  );
  const options = { ...asPlainUser(directory), ready: /process up/ };
  const server = await startServer(findProgram('pgbouncer')!, ['pgbouncer.ini'], options);
  url.host = `${LOOPBACK}:${port}`;
  return { url: url.href, stop: () => server.end('SIGKILL').then(() => rm(directory, { recursive: true })) };
}

import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort, LOOPBACK, startServer } from '../support/server-process.js';
import { commandOf, ROOT } from './install.js';

interface MysqlServer {
  /** The root account, with no database chosen. */
  url: string;
  port: number;
  /** Holds the certificates that the server made for itself. */
  data: string;
  stop(): Promise<void>;
}

/** Starts a throwaway MySQL on a free loopback port. Apart from flushing less, it has the settings that it ships with. */
export async function startMysql(...args: string[]): Promise<MysqlServer> {
  const directory = await mkdtemp(join(tmpdir(), 'offpeak-mysql-'));
  const remove = (): Promise<void> => rm(directory, { recursive: true, force: true, maxRetries: 3 });
  const data = join(directory, 'data');
  const common = [
    `--basedir=${join(ROOT, 'usr')}`,
    `--datadir=${data}`,
    `--tmpdir=${directory}`,
    '--secure-file-priv=NULL',
    '--innodb-flush-log-at-trx-commit=2',
    '--innodb-flush-method=nosync',
    '--innodb-doublewrite=OFF',
    '--sync-binlog=0',
    ...(process.getuid?.() === 0 ? ['--user=root'] : []),
  ];
  try {
    await promisify(execFile)(...commandOf('mysqld', ...common, '--initialize-insecure'));
    const port = await freePort();
    const network = [
      `--socket=${join(directory, 'socket')}`,
      `--bind-address=${LOOPBACK}`,
      `--port=${port}`,
      '--mysqlx=OFF',
    ];
    const server = await startServer(...commandOf('mysqld', ...common, ...network, ...args), {
      ready: /ready for connections/,
    });
    return { url: `mysql://root@${LOOPBACK}:${port}`, port, data, stop: () => server.end('SIGKILL').then(remove) };
  } catch (error) {
    await remove();
    throw error;
  }
}

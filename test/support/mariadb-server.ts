import { execFile } from 'node:child_process';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createDatabase, query } from './mysql-databases.js';
import { scratchFolder } from './scratch-folder.js';
import { asPlainUser, findProgram, freePort, LOOPBACK, startServer, type ServerProcess } from './server-process.js';

export interface MariaDbOptions {
  /** `relaxed` survives `kill()` but not a power cut. `default` leaves the server's sizes and flushing as shipped. */
  durability?: 'relaxed' | 'default';
  /** More options for mariadbd, such as `--max-connections=20`. They win over ours. */
  args?: string[];
  /** Run as the user nobody when we are root. */
  plainUser?: boolean;
}

const RELAXED = [
  // 2 still hands each commit to the operating system, so killing the server loses nothing.
  '--innodb-flush-log-at-trx-commit=2',
  '--innodb-flush-method=nosync',
  '--innodb-doublewrite=0',
  '--innodb-file-per-table=0',
  '--innodb-stats-persistent=0',
  '--debug-no-sync',
  '--innodb-buffer-pool-size=64M',
  '--innodb-log-file-size=16M',
  '--key-buffer-size=1M',
  '--aria-pagecache-buffer-size=8M',
];

// Unhelpful on purpose: code that leans on the server's defaults should fail here and not on a user's host.
const AWKWARD_DEFAULTS = ['--character-set-server=latin1', '--default-time-zone=+05:30'];

export function hasMariaDb(): boolean {
  return Boolean(findProgram('mariadbd') && findProgram('mariadb-install-db'));
}

/** Starts a throwaway server on a free loopback port. Call `stop()` when done. */
export async function startMariaDb(options: MariaDbOptions = {}): Promise<MariaDbServer> {
  const server = await installMariaDb(options);
  try {
    await server.start();
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server;
}

/** Prepares a server's files without starting it. */
export async function installMariaDb(options: MariaDbOptions = {}): Promise<MariaDbServer> {
  if (!hasMariaDb()) throw new Error('mariadbd was not found on PATH or in /usr/sbin. Install mariadb-server.');
  const directory = await scratchFolder('mariadb', { inMemory: options.durability !== 'default' });
  try {
    await mkdir(join(directory, 'tmp'));
    await promisify(execFile)(findProgram('mariadb-install-db')!, [
      ...fileArgs(directory),
      ...RELAXED,
      '--auth-root-authentication-method=normal',
      '--skip-name-resolve',
      '--skip-test-db',
    ]);
  } catch (error) {
    await rm(directory, { recursive: true, force: true });
    throw error;
  }
  return new MariaDbServer(directory, await freePort(), options);
}

function fileArgs(directory: string): string[] {
  return [
    '--no-defaults',
    `--datadir=${join(directory, 'data')}`,
    // A server that starts deletes the temporary tables it finds, so two must not share a folder.
    `--tmpdir=${join(directory, 'tmp')}`,
    ...(process.getuid?.() === 0 ? ['--user=root'] : []),
  ];
}

export class MariaDbServer {
  /** The root account, with no database chosen. */
  readonly url: string;
  #process: ServerProcess | undefined;

  constructor(
    readonly directory: string,
    readonly port: number,
    private readonly options: MariaDbOptions,
  ) {
    this.url = `mysql://root@${LOOPBACK}:${port}`;
  }

  get pid(): number | undefined {
    return this.#process?.pid;
  }

  get command(): string[] {
    return [
      findProgram('mariadbd')!,
      ...fileArgs(this.directory),
      `--socket=${join(this.directory, 'socket')}`,
      `--bind-address=${LOOPBACK}`,
      `--port=${this.port}`,
      '--skip-name-resolve',
      '--max-connections=1000',
      ...AWKWARD_DEFAULTS,
      ...(this.options.durability === 'default' ? [] : RELAXED),
      ...(this.options.args ?? []),
    ];
  }

  /** Starts on the same port with the same data, also after `kill()` or `shutDown()`. */
  async start(args: string[] = []): Promise<void> {
    if (this.#process) return;
    const [program, ...usual] = this.command;
    this.#process = await startServer(program!, [...usual, ...args], {
      ready: /ready for connections/,
      ...(this.options.plainUser && asPlainUser(this.directory)),
    });
  }

  /** A crash. The data stays. */
  kill(): Promise<void> {
    return this.#end('SIGKILL');
  }

  /** An orderly shutdown. The data stays. */
  shutDown(): Promise<void> {
    return this.#end('SIGTERM');
  }

  async restart({ crash = false } = {}): Promise<void> {
    await (crash ? this.kill() : this.shutDown());
    await this.start();
  }

  /** Ends the server for good and deletes its data. */
  async stop(): Promise<void> {
    await this.kill();
    await rm(this.directory, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Returns the URL of a new, empty database. */
  createDatabase(name?: string): Promise<string> {
    return createDatabase(this.url, name);
  }

  query<Row = Record<string, unknown>>(sql: string, values?: unknown[]): Promise<Row[]> {
    return query<Row>(this.url, sql, values);
  }

  log(): string {
    return this.#process?.log() ?? '';
  }

  async #end(signal: NodeJS.Signals): Promise<void> {
    await this.#process?.end(signal);
    this.#process = undefined;
  }
}

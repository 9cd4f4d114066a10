import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createDatabase, query } from './postgres-databases.js';
import { scratchFolder } from './scratch-folder.js';
import { asPlainUser, findProgram, freePort, LOOPBACK, startServer, type ServerProcess } from './server-process.js';

interface PostgresOptions {
  /** `relaxed` survives `kill()` but not a power cut. `default` leaves the server's settings as shipped. */
  durability?: 'relaxed' | 'default';
  settings?: Record<string, string>;
}

const DEBIAN = '/usr/lib/postgresql';

const RELAXED = {
  fsync: 'off',
  full_page_writes: 'off',
  wal_level: 'minimal',
  max_wal_senders: '0',
  max_wal_size: '128MB',
  shared_buffers: '32MB',
  max_connections: '400',
  // Unhelpful on purpose: code that leans on the server's zone should fail here and not on a user's host.
  timezone: 'Asia/Kolkata',
};

/** Debian keeps the programs of each version in a folder that is not on PATH. */
function postgresProgram(name: string): string | undefined {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const inDebian = versions.map((version) => join(DEBIAN, version, 'bin', name)).find((file) => existsSync(file));
  return inDebian ?? findProgram(name);
}

export const hasPostgres = (): boolean => Boolean(postgresProgram('initdb'));

/** A backup as plain statements, which need no psql to restore. */
export function dumpDatabase(url: string): string {
  const options = ['--no-owner', '--no-privileges', '--rows-per-insert=100'];
  const dump = execFileSync(postgresProgram('pg_dump')!, [...options, url], { encoding: 'utf8', maxBuffer: 2 ** 26 });
  return dump.replace(/^(--|-- (Name:|Data for|Dumped|PostgreSQL) .*|\\(un)?restrict .*)\n+/gm, '');
}

/** Starts a throwaway server on a free loopback port. Call `stop()` when done. */
export async function startPostgres({ durability, settings }: PostgresOptions = {}): Promise<PostgresServer> {
  if (!hasPostgres()) throw new Error('initdb was not found. Install postgresql.');
  const isRelaxed = durability !== 'default';
  const directory = await scratchFolder('postgres', { inMemory: isRelaxed });
  const server = new PostgresServer(directory, await freePort(), { ...(isRelaxed && RELAXED), ...settings });
  try {
    const args = ['-D', server.data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
    await promisify(execFile)(postgresProgram('initdb')!, args, asPlainUser(directory));
    await server.start();
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server;
}

export class PostgresServer {
  /** The superuser, in the database `postgres`. */
  readonly url: string;
  readonly data: string;
  #process: ServerProcess | undefined;

  constructor(
    readonly directory: string,
    readonly port: number,
    readonly settings: Record<string, string>,
  ) {
    this.url = `postgres://postgres@${LOOPBACK}:${port}/postgres`;
    this.data = join(directory, 'data');
  }

  get command(): string[] {
    const settings = Object.entries(this.settings).map(([name, value]) => `--${name}=${value}`);
    const address = ['-h', LOOPBACK, '-p', String(this.port), '-k', this.directory];
    return [postgresProgram('postgres')!, '-D', this.data, ...address, ...settings];
  }

  /** Starts on the same port with the same data, also after `kill()` or `shutDown()`. */
  async start(): Promise<void> {
    const [program, ...args] = this.command;
    const ready = /ready to accept (read-only )?connections/;
    this.#process ??= await startServer(program!, args, { ...asPlainUser(this.directory), ready });
  }

  /** A crash: every process ends at once, and the next start replays the log. */
  kill(): Promise<void> {
    return this.#end('SIGQUIT');
  }

  /** An orderly shutdown that does not wait for clients. */
  shutDown(): Promise<void> {
    return this.#end('SIGINT');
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

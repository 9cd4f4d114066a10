import { execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';

export const LOOPBACK = '127.0.0.1';

const START_TIMEOUT_MS = 150_000;
const LOG_CHARACTERS_KEPT = 20_000;

export interface ServerProcess {
  pid: number;
  /** The end of what the server has printed. */
  log(): string;
  /** Sends the signal and waits until the process is gone. */
  end(signal: NodeJS.Signals): Promise<void>;
}

interface ServerOptions extends Pick<SpawnOptions, 'uid' | 'gid' | 'cwd' | 'env'> {
  /** What the server prints once it accepts connections. */
  ready: RegExp;
}

/** Debian keeps servers in /usr/sbin, which is not on a plain user's PATH. */
export function findProgram(name: string, alsoIn: string[] = []): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), '/usr/sbin', ...alsoIn];
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
}

/**
 * For servers that cannot run as root: hands `directory` to the user nobody, and returns the options that spawn a
 * process as that user. Does nothing unless we are root.
 */
export function asPlainUser(directory: string): Pick<SpawnOptions, 'uid' | 'gid' | 'cwd'> {
  if (process.getuid?.() !== 0) return { cwd: directory };
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' })));
  execFileSync('chown', ['-R', `${uid}:${gid}`, directory]);
  return { uid, gid, cwd: directory };
}

const portsGivenOut = new Set<number>();

/** Picks below the range the kernel gives to outgoing connections, so that none takes the port during a restart. */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < 100; tries++) {
    const port = randomInt(20_000, 32_000);
    if (portsGivenOut.has(port)) continue;
    portsGivenOut.add(port);
    if (await canListenOn(port)) return port;
  }
  throw new Error(`Could not listen on any port of ${LOOPBACK}.`);
}

function canListenOn(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer();
    server.once('error', () => resolve(false));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}

/** Starts a server that cannot outlive this process, and waits until it is ready. */
export async function startServer(
  program: string,
  args: string[],
  { ready, ...options }: ServerOptions,
): Promise<ServerProcess> {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()).once('error', () => resolve()));
  if (child.pid) void exited.then(killWhenOrphaned(child.pid));

  let log = '';
  const end = async (signal: NodeJS.Signals): Promise<void> => {
    child.kill(signal);
    await exited;
  };

  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const fail = (why: string): void => reject(new Error(`${program} ${why}. It printed:\n${log}`));
      timer = setTimeout(fail, START_TIMEOUT_MS, `was not ready after ${START_TIMEOUT_MS / 1000} s`);
      child.once('error', reject);
      child.once('close', (code, signal) => fail(`ended with ${signal ?? `status ${code}`} before it was ready`));
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text: string) => {
          log += text;
          if (ready.test(log)) resolve();
          log = log.slice(-LOG_CHARACTERS_KEPT);
        });
      }
    });
  } catch (error) {
    await end('SIGKILL');
    throw error;
  } finally {
    clearTimeout(timer);
  }
  return { pid: child.pid!, log: () => log, end };
}

/**
 * Kills `pid` when this process ends, however it ends: a test runner kills its workers without running exit handlers,
 * and mariadbd ignores Ctrl-C. The watcher waits on a pipe that only we hold. Returns the function that calls it off.
 */
export function killWhenOrphaned(pid: number): () => void {
  const watcher = spawn('/bin/sh', ['-c', 'read -r line || kill -9 "$0"', String(pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  watcher.unref();
  return () => void watcher.kill();
}

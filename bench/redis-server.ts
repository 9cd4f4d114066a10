import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram, freePort, LOOPBACK, startServer } from '../test/support/server-process.js';

/** A throwaway Redis with its default settings: a snapshot now and then, and no flush for each write. */
export async function startRedis(): Promise<{ url: string; version: string; stop(): Promise<void> }> {
  const redis = findProgram('redis-server');
  if (!redis) throw new Error('redis-server was not found. Install it, or leave the peers out with --only offpeak.');
  const version = execFileSync(redis, ['--version'], { encoding: 'utf8' }).match(/\d+(\.\d+)+/)?.[0];
  const port = await freePort();
  const directory = await mkdtemp(join(tmpdir(), 'offpeak-redis-'));
  const remove = (): Promise<void> => rm(directory, { recursive: true, force: true, maxRetries: 3 });
  try {
    const args = ['--bind', LOOPBACK, '--port', String(port), '--dir', directory];
    const server = await startServer(redis, args, { ready: /Ready to accept connections/ });
    return {
      url: `redis://${LOOPBACK}:${port}`,
      version: `Redis ${version}`,
      stop: () => server.end('SIGINT').then(remove),
    };
  } catch (error) {
    await remove();
    throw error;
  }
}

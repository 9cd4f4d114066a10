import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { killWhenOrphaned } from '../test/support/server-process.js';
import { SHARED_NODE } from './install-peers.js';
import type { Sample } from './measure.js';

const inBench = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// Catches a contender that waits for a task that was lost.
const TIMEOUT_MS = 20 * 60_000;

/** What runs every measured process. The options are such as those that turn the profiler on. */
export const node = { program: process.execPath, options: [] as string[], env: {} };

export function useSharedNode(): void {
  node.program = SHARED_NODE.program;
  const NODE_OPTIONS = `--require ${JSON.stringify(inBench('contenders/sqlite-addon.cjs'))}`;
  node.env = { NODE_OPTIONS, BENCH_SQLITE_ADDON: SHARED_NODE.sqliteAddon };
}

/** Runs a script in plain Node, with no TypeScript loader to inflate it, and times it from spawn to exit. */
export async function runNode(
  script: string,
  args: string[],
  { cwd, env, extraMs = 0 }: { cwd?: string; env?: NodeJS.ProcessEnv; extraMs?: number } = {},
): Promise<Sample & { stdout: string }> {
  const timeout = TIMEOUT_MS + extraMs;
  const began = performance.now();
  const child = spawn(
    node.program,
    [...node.options, '--require', inBench('contenders/peak-memory.cjs'), inBench(script), ...args],
    // As bare as cron's environment, so that a developer's own settings change nothing.
    { cwd, env: { PATH: process.env.PATH, ...node.env, ...env }, stdio: ['ignore', 'pipe', 'pipe', 'pipe'], timeout },
  );
  if (child.pid) child.once('exit', killWhenOrphaned(child.pid));
  const output = Promise.all([1, 2, 3].map((fd) => text(child.stdio[fd] as Readable)));
  const [code, signal] = await once(child, 'exit');
  const seconds = (performance.now() - began) / 1000;
  const [stdout, stderr, kibibytes] = (await output) as [string, string, string];
  if (child.killed || code !== 0) {
    const how = child.killed ? `was stopped after ${Math.round(seconds)} s` : `ended with ${signal ?? code}`;
    throw new Error(`${script} ${args.join(' ')} ${how}:\n${stdout}${stderr}`);
  }
  return { seconds, megabytes: Number(kibibytes) / 1024, stdout };
}

/** Runs one step of a contender in a process of its own. The step times itself, leaving out start-up and connecting. */
export async function runStep<More = object>(
  contender: string,
  step: string,
  input: object,
  extraMs = 0,
): Promise<Sample & More> {
  const { stdout, megabytes } = await runNode(`contenders/${contender}.js`, [step, JSON.stringify(input)], { extraMs });
  return { ...JSON.parse(stdout.trimEnd().split('\n').at(-1)!), megabytes };
}

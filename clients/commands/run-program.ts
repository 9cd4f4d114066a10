import { spawn } from 'node:child_process';

interface Program {
  command: string;
  args: readonly string[];
  cwd: string | undefined;
  env: NodeJS.ProcessEnv;
  input: string;
}

export interface Ending {
  status: number | null;
  signal: NodeJS.Signals | null;
  /** The end of standard output and standard error, as they arrived. */
  output: string;
}

/** Leaves room for a line of our own in a task's message. */
const KEPT_CHARACTERS = 3500;
const GRACE_MS = 2000;

/** Runs it in a process group of its own, of which nothing is left afterwards. Rejects if it cannot be started. */
export function runProgram({ command, args, cwd, env, input }: Program, abort: AbortSignal): Promise<Ending> {
  return new Promise((resolve, reject) => {
    abort.throwIfAborted();
    const child = spawn(command, args, { cwd, env, detached: true });
    child.on('error', reject);
    const { pid } = child;
    if (pid === undefined) return;

    const streams = [child.stdout, child.stderr];
    let output = '';
    for (const stream of streams) {
      stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-KEPT_CHARACTERS)));
    }
    // A program need not read its input.
    child.stdin.on('error', () => undefined).end(input);

    let timer: NodeJS.Timeout | undefined;
    const kill = (): void => signalGroup(pid, 'SIGKILL');
    const stop = (): void => {
      signalGroup(pid, 'SIGTERM');
      timer = setTimeout(kill, GRACE_MS);
    };
    abort.addEventListener('abort', stop);
    watch(pid);

    child.once('exit', () => {
      abort.removeEventListener('abort', stop);
      clearTimeout(timer);
      kill();
      unwatch(pid);
      // A process that has left the group may hold the pipes for ever.
      timer = setTimeout(() => streams.forEach((stream) => stream.destroy()), GRACE_MS);
    });
    child.once('close', (status, signal) => {
      clearTimeout(timer);
      // The cut may have split a character, and some databases refuse NUL.
      resolve({ status, signal, output: output.replace(/^[\uDC00-\uDFFF]|\0/g, '').trim() });
    });
  });
}

function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(process.platform === 'win32' ? pid : -pid, signal);
  } catch {
    // It has ended.
  }
}

// Groups of their own would outlive this process, and run beside the task's next try.
const running = new Set<number>();
const killAll = (): void => running.forEach((pid) => signalGroup(pid, 'SIGKILL'));

function watch(pid: number): void {
  if (running.add(pid).size === 1) process.on('exit', killAll);
}

function unwatch(pid: number): void {
  running.delete(pid);
  if (running.size === 0) process.off('exit', killAll);
}

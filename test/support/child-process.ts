import { spawn, type ChildProcess, type Serializable } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { killWhenOrphaned } from './server-process.js';
import { compiled } from './test-build.js';

interface ScriptOptions {
  args?: string[];
  /** Added to this process's environment, less its OFFPEAK_ settings. `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  /** Standard input. It is closed after this text, or at once. */
  input?: string;
}

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

/** Runs a file of the project, compiled, in a real Node process. A relative path starts at the project's root. */
export function spawnScript(file: string | URL, { args = [], env, cwd, input }: ScriptOptions = {}): Script {
  // A developer's own settings must not point a test at a real database or mail server.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('OFFPEAK_'));
  const child = spawn(process.execPath, [compiled(file), ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
  });
  // A script may exit without reading its input.
  child.stdin!.on('error', () => {}).end(input);
  return new Script(child);
}

export class Script {
  stdout = '';
  stderr = '';
  /** Everything the script has sent with `process.send`, in order. */
  readonly messages: unknown[] = [];
  /** Resolves once the process has ended and all its output and messages are in. */
  readonly exited: Promise<Exit>;

  readonly #child: ChildProcess;
  readonly #unread: unknown[] = [];
  readonly #changes = new EventEmitter().setMaxListeners(0);
  #exit: Exit | undefined;

  constructor(child: ChildProcess) {
    this.#child = child;
    if (child.pid) child.once('exit', killWhenOrphaned(child.pid));
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]!.setEncoding('utf8').on('data', (text: string) => {
        this[stream] += text;
        this.#changes.emit('change');
      });
    }
    child.on('message', (message) => {
      this.messages.push(message);
      this.#unread.push(message);
      this.#changes.emit('change');
    });
    child.on('error', (error) => (this.stderr += `${error.message}\n`));
    this.exited = new Promise((resolveExit) => {
      child.once('close', (code, signal) => {
        this.#exit = { code, signal, stdout: this.stdout, stderr: this.stderr };
        this.#changes.emit('change');
        resolveExit(this.#exit);
      });
    });
  }

  get pid(): number {
    return this.#child.pid!;
  }

  send(message: Serializable): void {
    this.#child.send(message);
  }

  /**
   * Takes the oldest unread message that matches, waiting for one if need be. A string matches itself and
   * `{ type: string }`. Rejects with the script's output if it ends first.
   */
  async message<Message = unknown>(wanted?: string | ((message: Message) => boolean)): Promise<Message> {
    const matches = (message: unknown): boolean =>
      typeof wanted === 'function'
        ? wanted(message as Message)
        : wanted === undefined || message === wanted || (message as { type?: string } | null)?.type === wanted;
    const [message] = await this.#waitFor(`sending ${wanted ?? 'a message'}`, () => {
      const index = this.#unread.findIndex(matches);
      return index < 0 ? null : this.#unread.splice(index, 1);
    });
    return message as Message;
  }

  /** Waits until standard output or standard error matches. */
  output(pattern: RegExp): Promise<RegExpMatchArray> {
    return this.#waitFor(`printing ${pattern}`, () => this.stdout.match(pattern) ?? this.stderr.match(pattern));
  }

  /** Sends a signal without waiting: SIGSTOP freezes the script and SIGCONT thaws it. */
  signal(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
  }

  /** Sends a signal and waits for the end. Harmless when the script has already ended. */
  kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<Exit> {
    this.signal(signal);
    return this.exited;
  }

  async #waitFor<Found>(what: string, find: () => Found | null): Promise<Found> {
    for (;;) {
      const found = find();
      if (found) return found;
      if (this.#exit) {
        const how = this.#exit.signal ?? `status ${this.#exit.code}`;
        throw new Error(`The script ended with ${how} before ${what}.\n${this.stdout}${this.stderr}`);
      }
      await once(this.#changes, 'change');
    }
  }
}

import * as z from 'zod';
import { OffpeakError, OutageError, PermanentError, Queue, RetryLater, Task } from '../../core/index.js';
import type { OutputOf, QueueOptions, StandardSchema, TaskContext } from '../../core/index.js';
import { runProgram, type Ending } from './run-program.js';

export interface CommandQueueOptions<Schema extends StandardSchema> extends QueueOptions<Schema> {
  /** The program: a path, or a name on the PATH. No shell reads it. */
  command: string;
  args?: (data: OutputOf<Schema>) => readonly string[];
  cwd?: string;
  /** Added to the program's environment. */
  env?: Record<string, string | undefined>;
  /** Passes on all of this process's environment, secrets included. */
  inheritEnv?: boolean;
  /** The wait after exit status 75. Default 60. */
  laterSeconds?: number;
  /** A program cannot take part in a transaction. */
  guarantee?: 'at-least-once' | 'at-most-once';
}

const commandOptions = z.object({
  command: z.string().regex(/^[^\0]+$/, 'expected the name or path of a program'),
  args: z.custom<(data: unknown) => unknown>((args) => typeof args === 'function', 'expected a function').optional(),
  cwd: z.string().optional(),
  env: z.record(z.string(), z.string().optional()).optional(),
  inheritEnv: z.boolean().default(false),
  laterSeconds: z.number().min(0).max(3e9).default(60),
  guarantee: z.enum(['at-least-once', 'at-most-once']).optional(),
});

type Settings = z.output<typeof commandOptions>;

/** EX_TEMPFAIL of sysexits.h. */
const TRY_LATER = 75;
const HARMLESS_VARIABLES = /^(PATH|HOME|USER|LANG|LC_[A-Z]+|TZ|TMPDIR)$/;

/** Runs one fixed program for each task. */
export class CommandQueue<Schema extends StandardSchema> extends Queue<Schema, OutputOf<Schema>, { output: string }> {
  readonly #settings: Settings;

  constructor({ command, args, cwd, env, inheritEnv, laterSeconds, ...options }: CommandQueueOptions<Schema>) {
    super(options);
    const { data, error } = commandOptions.safeParse({ ...options, command, args, cwd, env, inheritEnv, laterSeconds });
    if (error) {
      const causes = error.issues.map(({ path, message }) => `field "${path.join('.')}": ${message}`).join('; ');
      throw new OffpeakError('INVALID_ARGUMENT', `The options of the queue "${this.name}" are not valid: ${causes}`);
    }
    this.#settings = data;
  }

  protected createTask(context: TaskContext<OutputOf<Schema>>): Task<OutputOf<Schema>> {
    return new CommandTask(context, this.#settings, () => this.offpeak.now());
  }
}

class CommandTask<Data> extends Task<Data> {
  constructor(
    context: TaskContext<Data>,
    private readonly settings: Settings,
    private readonly now: () => Date,
  ) {
    super(context);
  }

  async run(): Promise<{ output: string }> {
    const { command, laterSeconds } = this.settings;
    const { status, signal, output } = await this.#start();
    if (status === 0) return { output };
    this.context.signal.throwIfAborted();
    const how = signal ? `was ended by ${signal}` : `exited with status ${status}`;
    const message = `${command} ${how}.\n${output}`.trimEnd();
    if (status === TRY_LATER) throw new RetryLater(new Date(this.now().getTime() + laterSeconds * 1000), message);
    throw new Error(message);
  }

  async #start(): Promise<Ending> {
    const { command, cwd } = this.settings;
    const input = `${JSON.stringify(this.data ?? null, asJson)}\n`;
    const program = { command, cwd, args: this.#args(), env: this.#env(), input };
    try {
      return await runProgram(program, this.context.signal);
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!syscall) throw error;
      if (code === 'E2BIG') throw new PermanentError('The arguments are too long. Read the data from standard input.');
      // That is no fault of this task, and every other would meet it too.
      const place = cwd ? ` in ${cwd}` : '';
      throw new OutageError(`Cannot start "${command}"${place} (${code}). It must be one program, and executable.`);
    }
  }

  #args(): string[] {
    const args = this.settings.args ? this.settings.args(this.data) : [];
    if (Array.isArray(args) && args.every((arg) => typeof arg === 'string' && !arg.includes('\0'))) return args;
    throw new PermanentError('"args" must return an array of strings with no NUL character.');
  }

  #env(): NodeJS.ProcessEnv {
    const { inheritEnv, env } = this.settings;
    const inherited = Object.entries(process.env).filter(([name]) => inheritEnv || HARMLESS_VARIABLES.test(name));
    return { ...Object.fromEntries(inherited), ...env };
  }
}

/** As the HTTP API gives what JSON lacks. */
function asJson(this: Record<string, unknown>, name: string, value: unknown): unknown {
  const original = this[name];
  if (original instanceof Uint8Array) return Buffer.from(original).toString('base64');
  if (value instanceof Set || value instanceof Map) return [...(value as Iterable<unknown>)];
  return typeof value === 'bigint' ? String(value) : value;
}

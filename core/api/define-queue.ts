import type { Transaction } from 'sequelize';
import { OffpeakError } from '../../db/offpeak-error.js';
import type { Guarantee, QueueOptions } from '../model/queue-options.js';
import type { OutputOf, StandardSchema } from '../model/schema.js';
import type { BatchResults, ResultOf } from '../model/task-result.js';
import { Task, type TaskContext } from '../model/task.js';
import { Queue } from './queue.js';

type Context<Schema extends StandardSchema, Promised extends Guarantee> = TaskContext<OutputOf<Schema>> &
  (Promised extends 'transactional' ? { transaction: Transaction } : unknown);

interface RunsEach<Given, Returned> {
  /** Return to succeed; a string is kept as the task's message, and other data as its result. Throw to be tried again. */
  run: (task: Given) => Returned;
  runBatch?: undefined;
  batchSize?: undefined;
  remote?: false;
}

interface RunsBatches<Given, Returned> {
  /** Returns a result or an `Error` for each task, in order. What it throws is the outcome of them all. */
  runBatch: (tasks: [Given, ...Given[]]) => BatchResults<Returned> | Promise<BatchResults<Returned>>;
  /** The most tasks in one call, up to 1,000. Default 100. */
  batchSize?: number;
  run?: undefined;
  remote?: false;
}

interface RunsElsewhere {
  /** Programs in any language take the tasks over the HTTP API. */
  remote: true;
  run?: undefined;
  runBatch?: undefined;
}

type QueueDefinition<
  Schema extends StandardSchema,
  Promised extends Guarantee,
  Returned = unknown,
> = QueueOptions<Schema> & { guarantee?: Promised } & (
    RunsEach<Context<Schema, Promised>, Returned> | RunsBatches<Context<Schema, Promised>, Returned> | RunsElsewhere
  );

const USUAL_BATCH = 100;

type Run<Data> = (task: TaskContext<Data>) => unknown;

class FunctionTask<Data> extends Task<Data> {
  constructor(
    context: TaskContext<Data>,
    private readonly work: Run<Data>,
  ) {
    super(context);
  }

  run(): unknown {
    return this.work(this.context);
  }
}

class FunctionQueue<Schema extends StandardSchema, Result> extends Queue<Schema, OutputOf<Schema>, Result> {
  constructor(
    options: QueueOptions<Schema>,
    private readonly work: Run<OutputOf<Schema>>,
  ) {
    super(options);
  }

  protected createTask(context: TaskContext<OutputOf<Schema>>): Task<OutputOf<Schema>> {
    return new FunctionTask(context, this.work);
  }
}

/** The short way to write a client: a name, a schema and a function. */
export function defineQueue<
  Schema extends StandardSchema,
  Promised extends Guarantee = 'at-least-once',
  Returned = unknown,
>({
  run,
  ...options
}: QueueDefinition<Schema, Promised, Returned>): Queue<Schema, OutputOf<Schema>, ResultOf<Returned>> {
  const { name, runBatch, remote, guarantee, concurrency } = options;
  const refuse = (cause: string): never => {
    throw new OffpeakError('INVALID_ARGUMENT', `The queue "${name}" ${cause}.`);
  };
  if ([run, runBatch, remote].filter(Boolean).length > 1) refuse('takes exactly one of "run", "runBatch" and "remote"');
  if (typeof run !== 'function' && !runBatch && !remote)
    refuse('needs a "run" function, a "runBatch" or "remote: true"');
  if (remote && guarantee === 'transactional')
    refuse('cannot be transactional: a remote worker cannot join our transaction');
  if (remote && concurrency)
    refuse('is remote, so each worker chooses its own "concurrency". Set "maxRunning" instead');
  if (options.runBatch) options.batchSize ??= USUAL_BATCH;
  return new FunctionQueue(options, run as Run<OutputOf<Schema>>);
}

import type { Transaction } from 'sequelize';
import { OffpeakError } from '../../db/offpeak-error.js';
import type { Guarantee, QueueOptions } from '../model/queue-options.js';
import type { OutputOf, StandardSchema } from '../model/schema.js';
import type { ResultOf } from '../model/task-result.js';
import { Task, type TaskContext } from '../model/task.js';
import { Queue } from './queue.js';

export interface QueueDefinition<
  Schema extends StandardSchema,
  Promised extends Guarantee,
  Returned = unknown,
> extends QueueOptions<Schema> {
  guarantee?: Promised;
  /** Return to succeed; a string is kept as the task's message, and other data as its result. Throw to be tried again. */
  run: (
    task: TaskContext<OutputOf<Schema>> & (Promised extends 'transactional' ? { transaction: Transaction } : unknown),
  ) => Returned;
}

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
  if (typeof run !== 'function') {
    throw new OffpeakError('INVALID_ARGUMENT', `The queue "${options.name}" needs a "run" function.`);
  }
  return new FunctionQueue(options, run as Run<OutputOf<Schema>>);
}

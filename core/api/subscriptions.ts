import { OffpeakError } from '../../db/offpeak-error.js';
import { deleteSubscription } from '../../db/queries/subscriptions.js';
import { parse, typeName } from '../model/arguments.js';
import type { Subscription } from '../model/inbox.js';
import { parseBy } from '../model/steering.js';
import type { Runtime } from '../runtime/runtime.js';
import { listSubscriptions } from '../settings/subscriptions.js';

/** Which task types get a job when something is published. */
export class Subscriptions {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  list(): Promise<Subscription[]> {
    return listSubscriptions(this.#runtime.database.sql, this.#runtime.clock.now());
  }

  /** Its jobs so far stay. It comes back when a process connects whose code still has it. */
  async remove(topic: string, taskType: string, options: { by?: string } = {}): Promise<void> {
    parse(typeName, topic, 'The topic is not valid');
    parse(typeName, taskType, 'The name of the task type is not valid');
    const by = parseBy(options);
    await this.#runtime.change(async (change) => {
      if (!(await deleteSubscription(change.sql, topic, taskType))) {
        throw new OffpeakError('NOT_FOUND', `The task type "${taskType}" does not subscribe to "${topic}".`);
      }
      change.log({ type: 'subscription.removed', taskType, by, message: `No longer subscribes to "${topic}".` });
    });
  }
}

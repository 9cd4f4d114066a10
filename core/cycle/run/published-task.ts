import { describeIssues } from '../../model/arguments.js';
import type { Client } from '../../model/client.js';
import { dependsOnData } from '../../model/quota.js';
import { validate, type Validation } from '../../model/schema.js';
import { decodeData, isUnchecked } from '../../model/task-data.js';
import { PermanentError } from '../../model/task-errors.js';
import type { ClaimedTask } from '../batch.js';
import type { Effects } from '../outcome.js';

/** Calls `proceed` with what this subscriber's schema makes of a published item. */
export function checkPublished({ settings }: Client, item: unknown, proceed: (value: unknown) => unknown): unknown {
  const accept = (result: Validation): unknown => {
    if (!result.issues) return proceed(result.value);
    throw new PermanentError(`The schema of "${settings.name}" refuses the data: ${describeIssues(result)}`);
  };
  const result = validate(settings.schema, item);
  return result instanceof Promise ? result.then(accept) : accept(result);
}

/** Whether the queue's code decides how an item is stored. A published item's task then only adds the real ones. */
export function shapesTasks({ hooks, settings }: Client): boolean {
  return hooks.expand !== undefined || settings.groupBy !== undefined || dependsOnData(settings.spends ?? {});
}

/** What stores a checked item as the queue's code would have. */
export function relayOf(client: Client, { stage }: ClaimedTask, value: unknown): Effects {
  return { additions: [{ client, stage, items: [{ index: 0, value }] }] };
}

/** The task's data, or a promise of it. */
export function dataOf(client: Client, { json }: ClaimedTask): unknown {
  return isUnchecked(json) ? checkPublished(client, decodeData(json), (value) => value) : decodeData(json);
}

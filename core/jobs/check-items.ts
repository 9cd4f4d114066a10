import { OffpeakError } from '../../db/offpeak-error.js';
import { describeIssues, parse } from '../model/arguments.js';
import type { Client } from '../model/client.js';
import { groupKey } from '../model/group.js';
import { taskOptions, type AddOptions, type Items, type TaskOptions } from '../model/job-options.js';
import { costsOf, type Spends } from '../model/quota.js';
import { validate, type Validation } from '../model/schema.js';
import { MAX_TASK_DATA, MAX_TASKS_PER_ADD, MAX_TASKS_PER_JOB } from '../model/size-limits.js';
import { encodeData } from '../model/task-data.js';
import { messageOf, plural } from '../model/wording.js';

export interface CheckedItem {
  index: number;
  value: unknown;
  options?: TaskOptions;
}

export function checkItem(client: Client, item: unknown, index: number, options: AddOptions<unknown>): CheckedItem {
  const checked = checkItemWhenReady(client, item, index, options);
  if (!(checked instanceof Promise)) return checked;
  checked.catch(() => undefined);
  throw refusal('INVALID_DATA', index, 'its schema threw, or is asynchronous, and a task cannot wait for it');
}

/** Returns a promise only if the schema does. */
export function checkItemWhenReady(
  client: Client,
  item: unknown,
  index: number,
  options: AddOptions<unknown>,
): CheckedItem | Promise<CheckedItem> {
  const result = validate(client.settings.schema, item);
  return result instanceof Promise
    ? result.then((ready) => accept(ready, index, options))
    : accept(result, index, options);
}

function accept(result: Validation, index: number, options: AddOptions<unknown>): CheckedItem {
  if (result.issues) throw refusal('INVALID_DATA', index, describeIssues(result));
  const { value } = result;
  if (!options.taskOptions) return { index, value };
  return { index, value, options: parse(taskOptions, options.taskOptions(value), `${label(index)} has wrong options`) };
}

export function encodeTask(data: unknown, index: number): string {
  let json: string;
  try {
    json = encodeData(data);
  } catch (error) {
    throw refusal('INVALID_DATA', index, (error as Error).message);
  }
  if (json.length <= MAX_TASK_DATA) return json;
  const cause = `its data has ${plural(json.length, 'character')}, over the limit of ${MAX_TASK_DATA / 1024} KB`;
  throw refusal('TOO_LARGE', index, `${cause}. Store it elsewhere and pass a reference`);
}

/** The key of a task's group, or null if it has none. */
export function groupOf(groupBy: (data: unknown) => unknown, data: unknown, index: number): string | null {
  let group: unknown;
  try {
    group = groupBy(data) ?? null;
  } catch (error) {
    throw refusal('INVALID_DATA', index, `groupBy threw: ${messageOf(error)}`);
  }
  if (group === null || typeof group === 'string') return group === null ? null : groupKey(group);
  throw refusal(
    'INVALID_DATA',
    index,
    `groupBy gave a value of type ${typeof group}, and a group is a string or undefined`,
  );
}

/** Costs are worked out when tasks are claimed. This only says early that one cannot be. */
export function checkCosts(spends: Spends<unknown>, data: unknown, index: number): void {
  const costs = costsOf(spends, data);
  if (typeof costs === 'string') throw refusal('INVALID_DATA', index, costs);
}

export function checkIterable(items: Items<unknown>): void {
  if (typeof items === 'object' && items !== null && (Symbol.iterator in items || Symbol.asyncIterator in items)) {
    if (Array.isArray(items)) checkJobSize(items.length);
    return;
  }
  throw new OffpeakError('INVALID_ARGUMENT', 'Expected an array or an iterable of items. For one task, pass [item].');
}

export function checkJobSize(tasks: number): void {
  if (tasks <= MAX_TASKS_PER_JOB) return;
  throw new OffpeakError('TOO_LARGE', `A job may hold ${plural(MAX_TASKS_PER_JOB, 'task')}. Split it into several.`);
}

export function checkAdditionSize(items: number): void {
  if (items <= MAX_TASKS_PER_ADD) return;
  throw new OffpeakError('TOO_LARGE', `At most ${plural(MAX_TASKS_PER_ADD, 'task')} can be added to a job at once.`);
}

function label(index: number): string {
  return `Item ${index + 1} (index ${index})`;
}

function refusal(code: 'INVALID_DATA' | 'TOO_LARGE', index: number, cause: string): OffpeakError {
  return new OffpeakError(code, `${label(index)} is not valid: ${cause}. Nothing was enqueued.`);
}

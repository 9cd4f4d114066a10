import { OffpeakError, type ErrorCode } from '../../db/offpeak-error.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import type { ProfileEntry } from './profile-entry.js';
import type { Guarantee } from './queue-options.js';
import type { DeclaredSpends } from './quota.js';

export interface TaskTypeSettings {
  maxAttempts: number;
  /** Tasks at once over all hosts. */
  maxRunning: number | null;
  defaultPriority: number | null;
  defaultDurationSeconds: number | null;
}

export interface TaskType extends TaskTypeSettings {
  name: string;
  guarantee: Guarantee;
  concurrency: number;
  /** Remote workers run its tasks. */
  remote: boolean;
  /** Its queue has a `groupBy`. */
  hasGroups: boolean;
  /** Its groups take turns. */
  fair: boolean;
  paused: boolean;
  pausedUntil: Date | null;
  profile: ProfileEntry[];
  profileVersion: number;
}

/** The settings from the code, stored for processes that do not have that code. */
export type DeclaredSettings = Pick<TaskType, 'guarantee' | 'concurrency' | 'maxAttempts'> &
  Partial<TaskTypeSettings> & {
    timeoutSeconds?: number;
    remote?: boolean;
    batchSize?: number;
    fair?: boolean;
    hasGroups?: boolean;
    spends?: DeclaredSpends;
    sendsNotices?: boolean;
    subscribes?: string[];
  };

export function foundTaskType(row: TaskTypeRow | undefined, name: string, known: string[] = []): TaskTypeRow {
  if (row) return row;
  const choice = known.length > 0 ? ` The task types are: ${known.join(', ')}.` : '';
  throw new OffpeakError('NOT_FOUND', `There is no task type "${name}".${choice}`);
}

export function settingsOfTaskType(
  row: TaskTypeRow,
): TaskTypeSettings & Pick<TaskType, 'guarantee' | 'concurrency' | 'remote' | 'hasGroups' | 'fair'> {
  const code = JSON.parse(row.defaults_json) as DeclaredSettings;
  return {
    guarantee: code.guarantee,
    concurrency: code.concurrency,
    remote: code.remote ?? false,
    hasGroups: code.hasGroups ?? false,
    fair: code.fair ?? false,
    maxAttempts: row.max_attempts ?? code.maxAttempts,
    maxRunning: row.max_running ?? code.maxRunning ?? null,
    defaultPriority: row.default_priority ?? code.defaultPriority ?? null,
    defaultDurationSeconds: row.default_duration ?? code.defaultDurationSeconds ?? null,
  };
}

export function spendsOf({ defaults_json }: TaskTypeRow): DeclaredSpends {
  return (JSON.parse(defaults_json) as DeclaredSettings).spends ?? {};
}

export function spendersOf(types: readonly TaskTypeRow[], quota: string): string[] {
  return types.filter((type) => Object.hasOwn(spendsOf(type), quota)).map(({ name }) => name);
}

/** A limit or a pause for the groups of a type that has none would be ignored in silence. */
export function checkHasGroups(
  { name, defaults_json }: Pick<TaskTypeRow, 'name' | 'defaults_json'>,
  code: ErrorCode,
): void {
  if ((JSON.parse(defaults_json) as DeclaredSettings).hasGroups) return;
  throw new OffpeakError(code, `The tasks of "${name}" have no groups. Give its queue a "groupBy".`);
}

export function checkProfileOf(
  type: Pick<TaskTypeRow, 'name' | 'defaults_json'>,
  entries: readonly ProfileEntry[],
): void {
  if (entries.some(({ perGroup, groups }) => perGroup ?? groups)) checkHasGroups(type, 'INVALID_PROFILE');
}

/** How many of its tasks one process runs at once. */
export function tasksPerProcess({ defaults_json }: TaskTypeRow): number {
  const { concurrency, batchSize = 1, remote } = JSON.parse(defaults_json) as DeclaredSettings;
  return remote ? Infinity : concurrency * batchSize;
}

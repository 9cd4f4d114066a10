import { OffpeakError } from '../../db/offpeak-error.js';
import type { TaskTypeRow } from '../../db/queries/task-types.js';
import type { ProfileEntry } from './profile-entry.js';
import type { Guarantee } from './queue-options.js';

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
  paused: boolean;
  pausedUntil: Date | null;
  profile: ProfileEntry[];
  profileVersion: number;
}

/** The settings from the code, stored for processes that do not have that code. */
export type DeclaredSettings = Pick<TaskType, 'guarantee' | 'concurrency' | 'maxAttempts'> &
  Partial<TaskTypeSettings> & { timeoutSeconds?: number; sendsNotices?: boolean };

export function foundTaskType(row: TaskTypeRow | undefined, name: string, known: string[] = []): TaskTypeRow {
  if (row) return row;
  const choice = known.length > 0 ? ` The task types are: ${known.join(', ')}.` : '';
  throw new OffpeakError('NOT_FOUND', `There is no task type "${name}".${choice}`);
}

export function settingsOfTaskType(row: TaskTypeRow): TaskTypeSettings & Pick<TaskType, 'guarantee' | 'concurrency'> {
  const code = JSON.parse(row.defaults_json) as DeclaredSettings;
  return {
    guarantee: code.guarantee,
    concurrency: code.concurrency,
    maxAttempts: row.max_attempts ?? code.maxAttempts,
    maxRunning: row.max_running ?? code.maxRunning ?? null,
    defaultPriority: row.default_priority ?? code.defaultPriority ?? null,
    defaultDurationSeconds: row.default_duration ?? code.defaultDurationSeconds ?? null,
  };
}

import * as z from 'zod';
import type { FailureSearch, FailureState } from '../../db/queries/search-failures.js';
import { jobId } from './arguments.js';

/** Which failed and uncertain tasks are meant. All that is given must hold. */
export interface FailureFilter {
  /** The `id`s of errors. */
  errors?: readonly string[];
  taskType?: string;
  jobId?: number;
  taskIds?: readonly number[];
  /** Both by default, but for `retry`: an uncertain task may have had its effect. */
  states?: readonly FailureState[];
  /** Part of the message. */
  search?: string;
  since?: Date;
  /** With the `lastAt` of a count, what has failed since is left out. */
  until?: Date;
}

/** The failures of one task type whose messages and causes differ only in numbers, addresses, paths and quoted values. */
export interface FailureGroup {
  id: string;
  taskType: string;
  state: FailureState;
  /** That of one of its tasks. */
  message: string;
  /** The last of that task's causes. */
  cause: string | null;
  tasks: number;
  jobs: number;
  firstAt: Date;
  lastAt: Date;
}

export interface FailureCount {
  failed: number;
  uncertain: number;
  jobs: number;
  errors: number;
  lastAt: Date | null;
}

export interface FailuresChanged {
  tasks: number;
  jobs: number;
  /** The ids of those among the jobs that are paused. Their tasks wait until they are resumed. */
  paused: number[];
  /** The jobs that were left as they are. */
  refused: { jobId: number; reason: string }[];
}

// An empty list is refused: it could be read as none or as all.
export const failureFilter = z
  .strictObject({
    errors: z
      .array(z.string().regex(/^[\da-f]{12}$/, 'expected the id of an error, such as 3fa9c1d07b52'))
      .min(1)
      .max(1000),
    taskType: z.string(),
    jobId,
    taskIds: z.array(z.int()).min(1).max(1000),
    states: z.array(z.enum(['failed', 'uncertain'])).min(1),
    search: z.string().trim().max(200),
    since: z.date(),
    until: z.date(),
  })
  .partial();

export function toSearch({ search, since, until, ...rest }: FailureFilter): FailureSearch {
  return { ...rest, text: search, since: since?.getTime(), until: until?.getTime() };
}

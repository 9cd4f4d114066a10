import * as z from 'zod';
import { searchEvents } from '../../db/queries/events.js';
import { jobId, parse } from '../model/arguments.js';
import type { Runtime } from '../runtime/runtime.js';

/** A line of the event log, which all hosts write to. */
export interface LoggedEvent {
  id: number;
  createdAt: Date;
  type: string;
  taskType: string | null;
  jobId: number | null;
  by: string | null;
  message: string;
}

interface EventFilter {
  type?: string;
  taskType?: string;
  jobId?: number;
  since?: Date;
  /** For paging: the id of the last event of the page before. */
  before?: number;
  /** Default 100, at most 1,000. */
  limit?: number;
}

const eventFilter = z.strictObject({
  type: z.string().optional(),
  taskType: z.string().optional(),
  jobId: jobId.optional(),
  since: z.date().optional(),
  before: z.int().optional(),
  limit: z.int().min(1).max(1000).default(100),
});

export class EventLog {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** Newest first. */
  async list(filter: EventFilter = {}): Promise<LoggedEvent[]> {
    const { since, ...search } = parse(eventFilter, filter, 'The event filter is not valid');
    const rows = await searchEvents(this.#runtime.database.sql, { ...search, since: since?.getTime() });
    return rows.map((row) => ({
      id: row.id,
      createdAt: new Date(row.created_ts),
      type: row.type,
      taskType: row.task_type,
      jobId: row.job_id,
      by: row.actor,
      message: row.message,
    }));
  }
}

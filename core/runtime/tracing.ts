// OpenTelemetry, for an application that has registered a tracer provider. Any other loads nothing and sends no query.
import type * as Api from '@opentelemetry/api';
import type { Sql } from '../../db/connection/sql.js';
import { loadLibrary } from '../../db/load-library.js';
import { readTrace, writeTrace } from '../../db/queries/job-traces.js';
import { RetryLater, SkipTask } from '../model/task-errors.js';
import { describeError } from '../model/thrown.js';

interface TracedTask {
  id: number;
  type: string;
  attempts: number;
  /** The tasks of one batch share this object, and so one query. */
  job: { id: number };
}

/** Where every copy of the API keeps what has been registered. */
const REGISTRY = Symbol.for('opentelemetry.js.api.1');

let library: typeof Api | null | undefined;
const carriers = new WeakMap<object, Promise<object>>();

function tracingApi(): typeof Api | null {
  if (!(globalThis as { [REGISTRY]?: { trace?: unknown } })[REGISTRY]?.trace) return null;
  try {
    if (library === undefined) library = loadLibrary('@opentelemetry/api') as typeof Api;
  } catch {
    // An agent may register a copy of its own, which the application cannot import.
    library = null;
  }
  return library;
}

/** Stores the active context with a new job. */
export async function keepTrace(sql: Sql, jobId: number): Promise<void> {
  const api = tracingApi();
  if (!api) return;
  const carrier = {};
  api.propagation.inject(api.context.active(), carrier);
  if (Object.keys(carrier).length > 0) await writeTrace(sql, jobId, carrier);
}

/** Calls `run` in a span whose parent is the one that enqueued the job. */
export function traced(task: TracedTask, sql: Sql, run: () => unknown): unknown {
  const api = tracingApi();
  return api ? inSpan(api, task, sql, run) : run();
}

async function inSpan(api: typeof Api, task: TracedTask, sql: Sql, run: () => unknown): Promise<unknown> {
  const { job } = task;
  // A lost trace must not cost a task an attempt.
  if (!carriers.has(job))
    carriers.set(
      job,
      readTrace(sql, job.id).catch(() => ({})),
    );
  const parent = api.propagation.extract(api.ROOT_CONTEXT, await carriers.get(job));
  const attributes = {
    'messaging.system': 'offpeak',
    'messaging.destination.name': task.type,
    'messaging.message.id': String(task.id),
    'offpeak.job.id': job.id,
    'offpeak.attempt': task.attempts + 1,
  };
  const options = { kind: api.SpanKind.CONSUMER, attributes };
  return api.trace.getTracer('offpeak').startActiveSpan(`process ${task.type}`, options, parent, async (span) => {
    try {
      return await run();
    } catch (error) {
      const isFault = !(error instanceof RetryLater || error instanceof SkipTask);
      if (isFault) span.setStatus({ code: api.SpanStatusCode.ERROR, message: describeError(error) });
      throw error;
    } finally {
      span.end();
    }
  });
}

import { faultOf } from '../../db/connection/database-error.js';
import { recentEvents } from '../../db/queries/recent-activity.js';
import type { StepFailure } from '../model/events.js';
import { HOUR } from '../model/time.js';
import { messageOf } from '../model/wording.js';
import type { Runtime } from '../runtime/runtime.js';

const MAX_MESSAGE = 2000;
const LINES_COMPARED = 50;

export const DATABASE_STEP = 'connection to the database';

/** Without a database every step fails, and that is one piece of news. */
export function blame(step: string, error: unknown): string {
  return faultOf(error) === 'connection' ? DATABASE_STEP : step;
}

/** Tells listeners, the logger and the event log. It never throws: the database may be what failed. */
export async function reportFailure(runtime: Runtime, step: string, error: unknown): Promise<StepFailure> {
  const failure = { step, message: messageOf(error).slice(0, MAX_MESSAGE) };
  const line = describeFailure(failure);
  runtime.announcer.emit('schedule.failed', failure);
  const isLogged = step !== DATABASE_STEP && (await logOnce(runtime, line).catch(() => false));
  if (!isLogged) runtime.logger?.warn({ event: 'schedule.failed' }, line);
  return failure;
}

export function describeFailure({ step, message }: StepFailure): string {
  return `The ${step} failed: ${message}`;
}

/** What fails each minute gets one line an hour. */
function logOnce(runtime: Runtime, message: string): Promise<boolean> {
  return runtime.change(
    async (change) => {
      const recent = await recentEvents(change.sql, ['schedule.failed'], change.now - HOUR, LINES_COMPARED);
      const isNew = recent.every((event) => event.message !== message);
      if (isNew) change.log({ type: 'schedule.failed', level: 'warn', message });
      return isNew;
    },
    { patienceMs: 1000 },
  );
}

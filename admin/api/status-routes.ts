import * as z from 'zod';
import { sendersOf } from '../../clients/messaging/senders.js';
import { runtimeOf } from '../../core/api/connection.js';
import { readStartsChart } from '../../core/status/starts-chart.js';
import { metricsOf } from './metrics.js';
import { findEnrollment } from './roster-routes.js';
import { route } from './route.js';
import { byId, byName, next, nextOf, pageSize, time, whole } from './shapes/fields.js';
import { loggedEvent } from './shapes/job.js';
import { session } from './shapes/session.js';
import { chartHour, obstacle, status } from './shapes/status.js';

const health = route({
  id: 'health',
  method: 'get',
  path: '/health',
  summary: 'Answer 200 if the database answers, and 503 if not',
  open: true,
  result: z.object({ ok: z.literal(true) }),
  async handle({ offpeak }) {
    await offpeak.sql().query('SELECT 1');
    return { ok: true as const };
  },
});

const metrics = route({
  id: 'metrics',
  method: 'get',
  path: '/metrics',
  summary: 'Read the status of all hosts as Prometheus gauges',
  result: 'text/plain',
  handle: async ({ offpeak }) => metricsOf(await offpeak.status()),
});

const getSession = route({
  id: 'getSession',
  method: 'get',
  path: '/api/session',
  summary: 'Say who the caller is, and what this server can do',
  result: session,
  handle: async ({ offpeak, visitor }) => ({
    ...visitor,
    timeZone: offpeak.timeZone,
    now: offpeak.now(),
    signals: Object.keys(runtimeOf(offpeak).signals),
    mailings: sendersOf(offpeak).length > 0,
    senders: sendersOf(offpeak).map(({ name, from = null }) => ({ name, from })),
    rosters: findEnrollment(offpeak) !== undefined,
  }),
});

const getStatus = route({
  id: 'getStatus',
  method: 'get',
  path: '/api/status',
  summary: 'Read what each task type is doing and why, with the workers and schedules',
  result: status,
  handle: ({ offpeak }) => offpeak.status(),
});

const getStarts = route({
  id: 'getStarts',
  method: 'get',
  path: '/api/task-types/{name}/starts',
  summary: 'Count the starts of each of the last 24 hours, beside its limit',
  params: byName,
  result: z.object({ hours: z.array(chartHour) }),
  handle: async ({ offpeak, params }) => ({ hours: await readStartsChart(runtimeOf(offpeak), params.name) }),
});

const listObstacles = route({
  id: 'listObstacles',
  method: 'get',
  path: '/api/jobs/{id}/obstacles',
  summary: 'Say why a job is waiting',
  params: byId,
  result: z.object({ obstacles: z.array(obstacle) }),
  handle: async ({ offpeak, params }) => ({ obstacles: await offpeak.whyWaiting(params.id) }),
});

const listEvents = route({
  id: 'listEvents',
  method: 'get',
  path: '/api/events',
  summary: 'Read the event log, newest first',
  query: z.strictObject({
    type: z.string().optional(),
    taskType: z.string().optional(),
    jobId: whole.optional(),
    since: time.optional(),
    before: whole.optional().describe('The "next" of the page before.'),
    limit: pageSize(100),
  }),
  result: z.object({ events: z.array(loggedEvent), next }),
  async handle({ offpeak, query }) {
    const events = await offpeak.events.list(query);
    return { events, next: nextOf(events, query.limit, ({ id }) => id) };
  },
});

export const STATUS_ROUTES = [health, metrics, getSession, getStatus, getStarts, listObstacles, listEvents];

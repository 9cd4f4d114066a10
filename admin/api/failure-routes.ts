import * as z from 'zod';
import { route } from './route.js';
import { FAILURE_STATES, failureCount, failureGroup, failuresChanged } from './shapes/failure.js';
import { listOf, next, nextOf, pageSize, time, whole } from './shapes/fields.js';
import { maxDataLength, task } from './shapes/job.js';

const withCommas = z.string().transform((text) => text.split(','));

const common = {
  taskType: z.string().optional(),
  search: z.string().max(200).optional().describe('Part of the message.'),
  since: time.optional(),
  until: time.optional().describe('With the "lastAt" of a count, what has failed since is left out.'),
};

const inQuery = z.strictObject({
  ...common,
  errors: withCommas.optional().describe('The ids of errors, with commas between.'),
  taskIds: withCommas.pipe(z.array(whole)).optional().describe('With commas between.'),
  jobId: whole.optional(),
  states: listOf(FAILURE_STATES),
});

const inBody = z
  .strictObject({
    ...common,
    errors: z.array(z.string()).optional(),
    taskIds: z.array(z.int()).optional(),
    jobId: z.int().optional(),
    states: z.array(z.enum(FAILURE_STATES)).optional(),
  })
  .refine((filter) => Object.values(filter).some(Boolean), 'say which failures. For all, give "states"');

const listErrors = route({
  id: 'listErrors',
  method: 'get',
  path: '/api/failures',
  summary: 'Count the failed and uncertain tasks of all jobs, and group them by error, the commonest first',
  query: inQuery.extend({ limit: pageSize(50) }),
  result: z.object({ count: failureCount, errors: z.array(failureGroup) }),
  handle: async ({ offpeak, query: { limit, ...filter } }) => ({
    count: await offpeak.failures.count(filter),
    errors: await offpeak.failures.errors({ ...filter, limit }),
  }),
});

const listFailures = route({
  id: 'listFailures',
  method: 'get',
  path: '/api/failures/tasks',
  summary: 'List failed and uncertain tasks, those of the newest job first',
  query: inQuery.extend({
    before: whole.optional().describe('The "next" of the page before.'),
    limit: pageSize(50),
    maxDataLength,
  }),
  result: z.object({ tasks: z.array(task), next }),
  async handle({ offpeak, query }) {
    const tasks = await offpeak.failures.tasks(query);
    return { tasks, next: nextOf(tasks, query.limit, ({ id }) => id) };
  },
});

const retryFailures = route({
  id: 'retryFailures',
  method: 'post',
  path: '/api/failures/retry',
  summary: 'Put failures back in line. Uncertain tasks are left out unless "states" names them',
  body: inBody,
  result: failuresChanged,
  handle: ({ offpeak, body, by }) => offpeak.failures.retry({ ...body, by }),
});

const cancelFailures = route({
  id: 'cancelFailures',
  method: 'post',
  path: '/api/failures/cancel',
  summary: 'Give up on failures: a failed task of an ended job becomes cancelled, and any other only leaves the list',
  body: inBody,
  result: failuresChanged,
  handle: ({ offpeak, body, by }) => offpeak.failures.cancel({ ...body, by }),
});

export const FAILURE_ROUTES = [listErrors, listFailures, retryFailures, cancelFailures];

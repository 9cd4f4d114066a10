import * as z from 'zod';
import { route } from './route.js';
import { byName, pageSize, pauseBody } from './shapes/fields.js';
import { jobType } from './shapes/job.js';
import { group } from './shapes/status.js';
import { taskType } from './shapes/task-type.js';

const setting = z.int().nullable().optional().describe('Null goes back to what the code declares.');
const onlyGroup = { group: z.string().optional().describe('Only this group, and not the whole task type.') };

const listTaskTypes = route({
  id: 'listTaskTypes',
  method: 'get',
  path: '/api/task-types',
  summary: 'List task types, with their profiles',
  result: z.object({ taskTypes: z.array(taskType) }),
  handle: async ({ offpeak }) => ({ taskTypes: await offpeak.taskTypes.list() }),
});

const getTaskType = route({
  id: 'getTaskType',
  method: 'get',
  path: '/api/task-types/{name}',
  summary: 'Read a task type, with its profile',
  params: byName,
  result: taskType,
  handle: ({ offpeak, params }) => offpeak.taskTypes.get(params.name),
});

const setTaskType = route({
  id: 'setTaskType',
  method: 'patch',
  path: '/api/task-types/{name}',
  summary: "Change a task type's settings",
  params: byName,
  body: z.strictObject({
    maxAttempts: setting,
    maxRunning: setting,
    defaultPriority: setting,
    defaultDurationSeconds: setting,
  }),
  result: taskType,
  handle: ({ offpeak, params, body, by }) => offpeak.taskTypes.set(params.name, body, { by }),
});

const pauseTaskType = route({
  id: 'pauseTaskType',
  method: 'post',
  path: '/api/task-types/{name}/pause',
  summary: 'Pause a task type, or one of its groups',
  params: byName,
  body: pauseBody.extend(onlyGroup),
  result: taskType,
  handle: ({ offpeak, params, body, by }) => offpeak.taskTypes.pause(params.name, { ...body, by }),
});

const resumeTaskType = route({
  id: 'resumeTaskType',
  method: 'post',
  path: '/api/task-types/{name}/resume',
  summary: 'Resume a task type or one of its groups, or probe at once during an outage',
  params: byName,
  body: z.strictObject(onlyGroup),
  result: taskType,
  handle: ({ offpeak, params, body, by }) => offpeak.taskTypes.resume(params.name, { ...body, by }),
});

const listGroups = route({
  id: 'listGroups',
  method: 'get',
  path: '/api/task-types/{name}/groups',
  summary: 'List the groups that are paused, in an outage or at a limit, with their use',
  params: byName,
  query: z.strictObject({
    all: z.stringbool().optional().describe('Also those that have used some of their allowance.'),
    after: z.string().optional().describe('The "next" of the page before.'),
    limit: pageSize(100),
  }),
  result: z.object({ groups: z.array(group), next: z.string().nullable() }),
  async handle({ offpeak, params, query }) {
    const groups = await offpeak.taskTypes.groups(params.name, query);
    return { groups, next: groups[query.limit - 1]?.name ?? null };
  },
});

const listJobTypes = route({
  id: 'listJobTypes',
  method: 'get',
  path: '/api/job-types',
  summary: 'List job types, with their alerts',
  result: z.object({ jobTypes: z.array(jobType) }),
  handle: async ({ offpeak }) => ({ jobTypes: await offpeak.jobTypes.list() }),
});

const setJobType = route({
  id: 'setJobType',
  method: 'patch',
  path: '/api/job-types/{name}',
  summary: 'Create a job type, or change its settings and alerts',
  params: byName,
  body: z.strictObject({
    maxPerSecond: setting,
    maxPerMinute: setting,
    maxPerHour: setting,
    maxPerDay: setting,
    maxPer: z
      .record(z.string(), z.int())
      .nullable()
      .optional()
      .describe('Replaces all other windows, as in {"15m": 900}.'),
    maxRunning: setting,
    maxPerSession: setting,
    maxAttempts: setting,
    defaultPriority: setting,
    defaultDurationSeconds: setting,
    alerts: z
      .array(z.strictObject({ address: z.string(), onlyFailures: z.boolean().optional() }))
      .optional()
      .describe('Replaces the list.'),
  }),
  result: jobType,
  handle: ({ offpeak, params, body, by }) => offpeak.jobTypes.set(params.name, body, { by }),
});

export const TYPE_ROUTES = [
  listTaskTypes,
  getTaskType,
  setTaskType,
  pauseTaskType,
  resumeTaskType,
  listGroups,
  listJobTypes,
  setJobType,
];

import * as z from 'zod';
import { priority } from '../../core/model/arguments.js';
import { download } from '../http/download.js';
import { HttpError } from '../http/http-error.js';
import { route } from './route.js';
import { byId, listOf, next, nextOf, pageSize, pauseBody, time, whole } from './shapes/fields.js';
import { job, JOB_STATES, maxDataLength, report, task, TASK_STATES } from './shapes/job.js';

const listJobs = route({
  id: 'listJobs',
  method: 'get',
  path: '/api/jobs',
  summary: 'List jobs, newest first',
  query: z.strictObject({
    states: listOf(JOB_STATES),
    type: z.string().optional(),
    userId: z.string().optional(),
    key: z.string().optional(),
    late: z.stringbool().optional().describe('With true, only those past their deadline.'),
    search: z.string().max(200).optional().describe('Part of the title, or an id.'),
    before: whole.optional().describe('The "next" of the page before.'),
    limit: pageSize(50),
  }),
  result: z.object({ jobs: z.array(job), next }),
  async handle({ offpeak, query }) {
    const jobs = await offpeak.jobs.list(query);
    return { jobs, next: nextOf(jobs, query.limit, ({ id }) => id) };
  },
});

const getJob = route({
  id: 'getJob',
  method: 'get',
  path: '/api/jobs/{id}',
  summary: 'Read a job',
  params: byId,
  result: job,
  handle: ({ offpeak, params }) => offpeak.jobs.get(params.id),
});

const updateJob = route({
  id: 'updateJob',
  method: 'patch',
  path: '/api/jobs/{id}',
  summary: "Change a job's priority, deadline or start",
  params: byId,
  body: z.strictObject({ priority, deadline: time.nullable(), runAt: time.nullable() }).partial(),
  result: job,
  handle: ({ offpeak, params, body, by }) => offpeak.jobs.update(params.id, body, { by }),
});

const pauseJob = route({
  id: 'pauseJob',
  method: 'post',
  path: '/api/jobs/{id}/pause',
  summary: 'Pause a job',
  params: byId,
  body: pauseBody,
  result: job,
  handle: ({ offpeak, params, body, by }) => offpeak.jobs.pause(params.id, { ...body, by }),
});

const resumeJob = route({
  id: 'resumeJob',
  method: 'post',
  path: '/api/jobs/{id}/resume',
  summary: 'Resume a job',
  params: byId,
  result: job,
  handle: ({ offpeak, params, by }) => offpeak.jobs.resume(params.id, { by }),
});

const cancelJob = route({
  id: 'cancelJob',
  method: 'post',
  path: '/api/jobs/{id}/cancel',
  summary: 'Cancel a job',
  params: byId,
  result: job,
  handle: ({ offpeak, params, by }) => offpeak.jobs.cancel(params.id, { by }),
});

const retryJob = route({
  id: 'retryJob',
  method: 'post',
  path: '/api/jobs/{id}/retry',
  summary: "Put a job's ended tasks back in line",
  params: byId,
  body: z.strictObject({
    states: z.array(z.enum(['failed', 'uncertain', 'cancelled'])).default(['failed']),
    taskIds: z.array(z.int()).optional(),
  }),
  result: job.extend({ retried: z.int() }),
  handle: ({ offpeak, params, body, by }) => offpeak.jobs.retry(params.id, { ...body, by }),
});

const listTasks = route({
  id: 'listTasks',
  method: 'get',
  path: '/api/jobs/{id}/tasks',
  summary: "List a job's tasks, in the order in which they were added",
  params: byId,
  query: z.strictObject({
    states: listOf(TASK_STATES),
    after: whole.optional().describe('The "next" of the page before.'),
    limit: pageSize(100),
    maxDataLength,
  }),
  result: z.object({ tasks: z.array(task), next }),
  async handle({ offpeak, params, query }) {
    const tasks = await offpeak.jobs.tasks(params.id, query);
    return { tasks, next: nextOf(tasks, query.limit, ({ position }) => position) };
  },
});

const exportTasks = route({
  id: 'exportTasks',
  method: 'get',
  path: '/api/jobs/{id}/tasks.csv',
  summary: "Export a job's tasks as CSV",
  params: byId,
  query: z.strictObject({ states: listOf(TASK_STATES) }),
  result: 'text/csv',
  async handle({ offpeak, params: { id }, query }) {
    // Once the stream has begun, it is too late to answer 404.
    await offpeak.jobs.get(id);
    return download(`job-${id}-tasks.csv`, 'text/csv; charset=utf-8', offpeak.jobs.exportTasks(id, query));
  },
});

const listReports = route({
  id: 'listReports',
  method: 'get',
  path: '/api/jobs/{id}/reports',
  summary: 'Read what the clients say about a job, as in its completion email',
  params: byId,
  result: z.object({ reports: z.array(report) }),
  async handle({ offpeak, params }) {
    const reports = await offpeak.jobs.reports(params.id);
    return {
      reports: reports.map(({ text, attachments = [] }) => ({ text, files: attachments.map((file) => file.filename) })),
    };
  },
});

const getReportFile = route({
  id: 'getReportFile',
  method: 'get',
  path: '/api/jobs/{id}/reports/{file}',
  summary: 'Download a file of a report',
  params: byId.extend({ file: z.string() }),
  result: 'application/octet-stream',
  async handle({ offpeak, params }) {
    const files = (await offpeak.jobs.reports(params.id)).flatMap(({ attachments = [] }) => attachments);
    const file = files.find(({ filename }) => filename === params.file);
    if (!file) throw new HttpError('NOT_FOUND', `Job ${params.id} has no report file "${params.file}".`);
    return download(file.filename, 'application/octet-stream', [file.content]);
  },
});

export const JOB_ROUTES = [
  listJobs,
  getJob,
  updateJob,
  pauseJob,
  resumeJob,
  cancelJob,
  retryJob,
  listTasks,
  exportTasks,
  listReports,
  getReportFile,
];

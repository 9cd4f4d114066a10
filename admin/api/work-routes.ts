import * as z from 'zod';
import { runtimeOf } from '../../core/api/connection.js';
import { deskOf } from '../../core/cycle/remote/desk.js';
import { OUTCOMES, takeResults } from '../../core/cycle/remote/take-results.js';
import { tagList } from '../../core/model/tags.js';
import { ENQUEUE_MAX_BYTES, route } from './route.js';
import { byName, time } from './shapes/fields.js';

const MOST_TASKS = 1000;

const leaseSeconds = z.number().describe('Report on the claim again within this time, or it is taken back.');

const claimTasks = route({
  id: 'claimTasks',
  method: 'post',
  path: '/api/task-types/{name}/claims',
  summary: 'Take tasks of a remote queue. They count as started',
  params: byName,
  body: z.strictObject({
    max: z.int().min(1).max(MOST_TASKS).default(1),
    waitSeconds: z.number().min(0).max(300).default(0).describe('How long to wait while no task may start.'),
    tags: tagList.default([]),
    worker: z.string().min(1).max(191).optional().describe('What the status calls this worker. Default: its address.'),
  }),
  result: z.object({
    claim: z.string().nullable(),
    leaseSeconds,
    tasks: z.array(z.object({ id: z.int(), jobId: z.int(), attempt: z.int(), data: z.unknown() })),
    stoppedBy: z.string().optional().describe('With no tasks: why.'),
    reason: z.string().optional(),
    nextRunAt: z.date().nullable().optional().describe('With no tasks: when one may start, if that is known.'),
  }),
  async handle({ offpeak, params, body, request, signal }) {
    const desk = deskOf(runtimeOf(offpeak), params.name);
    const { leaseSeconds } = desk.client.settings;
    const address = ['remote', request.socket?.remoteAddress, ...body.tags].filter(Boolean).join(' ');
    const work = await desk.claim({ ...body, worker: body.worker ?? address.slice(0, 191), signal });
    if ('stoppedBy' in work) return { claim: null, leaseSeconds, tasks: [], ...work };
    const tasks = work.tasks.map(({ task: { id, job_id, attempts }, data }) => {
      return { id, jobId: job_id, attempt: attempts + 1, data: data ?? null };
    });
    return { claim: work.token, leaseSeconds, tasks };
  },
});

const result = z
  .strictObject({
    id: z.int(),
    outcome: z.enum(OUTCOMES),
    result: z.unknown().optional().describe('For "succeeded".'),
    message: z.string().nullish(),
    until: time.nullish().describe('For "later" and "outage": when to try again.'),
    scope: z.literal('group').nullish().describe('For "outage": only the group of the task waits.'),
  })
  .refine(
    ({ outcome, until }) => !until || outcome === 'later' || outcome === 'outage',
    '"until" is for "later" and "outage"',
  )
  .refine(({ outcome, result = null }) => result === null || outcome === 'succeeded', '"result" is for "succeeded"')
  .refine(({ outcome, scope }) => !scope || outcome === 'outage', '"scope" is for "outage"');

const progress = z.strictObject({ id: z.int(), fraction: z.number().min(0).max(1), message: z.string().nullish() });

const reportClaim = route({
  id: 'reportClaim',
  method: 'post',
  path: '/api/claims/{claim}',
  summary: 'Send results, and renew the lease. 409 if the claim was taken back',
  params: z.object({ claim: z.string().max(191) }),
  body: z.strictObject({
    results: z.array(result).max(MOST_TASKS).default([]).describe('Only the first result of a task counts.'),
    progress: z.array(progress).max(MOST_TASKS).default([]),
  }),
  maxBytes: ENQUEUE_MAX_BYTES,
  result: z.object({
    leaseSeconds,
    cancelled: z.array(z.int()).describe('The tasks to stop: their job was cancelled, or they have timed out.'),
  }),
  handle: ({ offpeak, params, body }) => takeResults(runtimeOf(offpeak), params.claim, body),
});

export const WORK_ROUTES = [claimTasks, reportClaim];

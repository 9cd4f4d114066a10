import * as z from 'zod';
import type { AnyQueue } from '../../core/api/queue.js';
import type { Offpeak } from '../../core/index.js';
import { KEY_HOLDS } from '../../core/model/job-options.js';
import { HttpError } from '../http/http-error.js';
import { ENQUEUE_MAX_BYTES, route } from './route.js';
import { byId } from './shapes/fields.js';
import { enqueuedJob, job, jobOptions } from './shapes/job.js';

const tasks = {
  taskType: z.string(),
  items: z.array(z.unknown()).describe("The data of each task, as the task type's schema takes it."),
  stage: z.int().min(1).optional(),
};

function queueNamed({ queues }: Offpeak, name: string): AnyQueue {
  const queue = queues.find((candidate) => candidate.name === name);
  if (queue) return queue;
  const names = queues.map((known) => known.name).join(', ') || 'none';
  throw new HttpError('NOT_FOUND', `This server has no code for the task type "${name}". It has: ${names}.`);
}

const enqueue = route({
  id: 'enqueue',
  method: 'post',
  path: '/api/jobs',
  summary: 'Enqueue a job: all of its items, or none',
  body: jobOptions.extend({
    ...tasks,
    sealed: z.boolean().optional(),
    keyHolds: z.enum(KEY_HOLDS).optional().describe('How long an earlier job holds the Idempotency-Key.'),
    replace: z.boolean().optional().describe('Replaces the job with that key, if it is still waiting.'),
  }),
  maxBytes: ENQUEUE_MAX_BYTES,
  createsJob: true,
  result: enqueuedJob,
  handle: ({ offpeak, body: { taskType, items, ...options }, key }) =>
    queueNamed(offpeak, taskType).enqueue(items, { ...options, key }),
});

const addTasks = route({
  id: 'addTasks',
  method: 'post',
  path: '/api/jobs/{id}/tasks',
  summary: 'Add tasks to a job that is not sealed',
  params: byId,
  body: z.strictObject(tasks),
  maxBytes: ENQUEUE_MAX_BYTES,
  result: job,
  async handle({ offpeak, params, body: { taskType, items, stage }, key }) {
    // Ignoring it would let the caller believe that a repeat is safe.
    if (key) throw new HttpError('INVALID_ARGUMENT', 'Adding tasks takes no Idempotency-Key. Only a new job does.');
    return queueNamed(offpeak, taskType).add(params.id, items, { stage });
  },
});

const sealJob = route({
  id: 'sealJob',
  method: 'post',
  path: '/api/jobs/{id}/seal',
  summary: 'Say that nothing more will be added, so that the job can end',
  params: byId,
  result: job,
  handle: ({ offpeak, params }) => offpeak.jobs.seal(params.id),
});

export const ENQUEUE_ROUTES = [enqueue, addTasks, sealJob];

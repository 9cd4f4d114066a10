import * as z from 'zod';

export const FAILURE_STATES = ['failed', 'uncertain'] as const;

export const failureGroup = z.object({
  id: z.string(),
  taskType: z.string(),
  state: z.enum(FAILURE_STATES),
  message: z.string().describe('That of one of its tasks.'),
  cause: z.string().nullable(),
  tasks: z.int(),
  jobs: z.int(),
  firstAt: z.date(),
  lastAt: z.date(),
});

export const failureCount = z.object({
  failed: z.int(),
  uncertain: z.int(),
  jobs: z.int(),
  errors: z.int(),
  lastAt: z.date().nullable(),
});

export const failuresChanged = z.object({
  tasks: z.int(),
  jobs: z.int(),
  paused: z.array(z.int()).describe('Those of the jobs whose tasks wait until they are resumed.'),
  refused: z.array(z.object({ jobId: z.int(), reason: z.string() })).describe('The jobs that were left as they are.'),
});

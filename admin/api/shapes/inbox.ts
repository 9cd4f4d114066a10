import * as z from 'zod';

export const refusedRow = z.object({
  id: z.int(),
  taskType: z.string().nullable(),
  topic: z.string().nullable(),
  data: z.string().nullable().describe('As it was written, up to 4,000 characters.'),
  reason: z.string(),
  refusedAt: z.date(),
});

export const subscription = z.object({
  topic: z.string(),
  taskType: z.string(),
  state: z.enum(['active', 'no-worker', 'left-code']).describe('In any state it gets jobs until it is removed.'),
});

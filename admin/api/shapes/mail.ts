import * as z from 'zod';

const judgement = z.object({
  kind: z
    .enum(['hard', 'soft', 'complaint'])
    .describe('"hard" is a dead address, and "soft" any other failure or a delay.'),
  status: z.string().nullable(),
  reason: z.string(),
});

export const foundMail = z.object({
  taskId: z.int(),
  jobId: z.int(),
  sender: z.string(),
  to: z.string(),
  subject: z.string(),
  state: z.enum(['pending', 'running', 'succeeded', 'failed', 'cancelled', 'uncertain']),
  suppressed: z.boolean().describe('Its task succeeded without sending it, and "reply" says why.'),
  reply: z.string().nullable().describe("The server's last words, or the error."),
  bounces: z.array(judgement.extend({ readAt: z.date() })),
  attempts: z.int(),
  createdAt: z.date(),
  endedAt: z.date().nullable(),
});

export const shownMail = foundMail.extend({
  headers: z.array(z.object({ name: z.string(), value: z.string() })),
  text: z.string().nullable(),
  html: z.string().nullable(),
  attachments: z.array(z.object({ filename: z.string(), bytes: z.int() })),
});

export const bounceReading = z.object({
  recipients: z.array(
    judgement.extend({
      address: z.string().nullable(),
      taskId: z.int().nullable().describe('The mail that it is about. With null it has no effect.'),
    }),
  ),
  error: z.string().optional().describe('Why it could not be read.'),
});

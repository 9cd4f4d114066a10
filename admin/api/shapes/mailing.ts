import * as z from 'zod';
import { forecast } from './forecast.js';

const mailbox = z.union([z.string(), z.strictObject({ address: z.string(), name: z.string().optional() })]);
const cell = z.union([z.string(), z.number(), z.boolean(), z.null()]);

const attachment = z.strictObject({
  filename: z.string(),
  content: z.string(),
  encoding: z.enum(['utf8', 'base64']).optional(),
  contentType: z.string().optional(),
  cid: z.string().optional(),
});

const recipientFile = z.strictObject({
  fileName: z.string().max(255).optional(),
  base64: z.string().refine((text) => !/[^\w+/=\s-]/.test(text), 'expected the bytes of the file in base64'),
  columns: z.strictObject({ email: z.string(), name: z.string() }).partial().optional(),
  sheet: z.string().optional(),
  encoding: z.string().optional(),
});

export const mailing = z.strictObject({
  // Never a string: the library would take that for a path on this server.
  recipients: z.union([z.array(z.union([z.string(), z.record(z.string(), cell)])), recipientFile], {
    error: 'expected an array of recipients, or a CSV or .xlsx file as { fileName, base64 }',
  }),
  sender: z.string().optional().describe('The name of the MessageQueue that sends it.'),
  from: mailbox.optional(),
  list: z.string().optional().describe('Gives each mail a link by which to leave this list.'),
  subject: z.string(),
  text: z.string().optional(),
  html: z.string().optional(),
  replyTo: z.union([mailbox, z.array(mailbox)]).optional(),
  headers: z.record(z.string(), z.union([z.string(), z.array(z.string())])).optional(),
  attachments: z.array(attachment).optional(),
});

export const skipped = {
  skippedCount: z.int(),
  skipped: z
    .array(z.object({ line: z.int().nullable(), address: z.string(), reason: z.string() }))
    .describe('The first 1,000.'),
};

export const mailingPreview = z.object({
  columns: z.array(z.string()),
  recipientCount: z.int(),
  samples: z.array(
    z.object({
      line: z.int(),
      to: z.string(),
      name: z.string().optional(),
      subject: z.string(),
      text: z.string().optional(),
      html: z.string().optional(),
    }),
  ),
  ...skipped,
  forecast: forecast.omit({ jobId: true }).optional().describe('Absent if nobody would get it.'),
});

import * as z from 'zod';
import { skipped } from './mailing.js';

export const suppression = z.object({
  id: z.int(),
  address: z.string(),
  list: z.string().nullable().describe('Null stops all mail.'),
  reason: z.string().nullable(),
  createdAt: z.date(),
});

export const suppressionImport = z.object({ added: z.int(), existing: z.int(), ...skipped });

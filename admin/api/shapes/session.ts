import * as z from 'zod';

export const session = z.object({
  name: z.string().describe('What the event log calls the caller.'),
  via: z.enum(['password', 'token', 'host']),
  access: z.enum(['full', 'read', 'enqueue', 'work']).describe('With "read", any change is refused.'),
  timeZone: z.string(),
  now: z.date(),
  signals: z.array(z.string()).describe('The signals that this process can read.'),
  mailings: z.boolean().describe('Whether this process has the mail client.'),
  senders: z.array(z.object({ name: z.string(), from: z.string().nullable() })).describe('The usual one is first.'),
  rosters: z.boolean().describe('Whether this process has the enrollment client.'),
});

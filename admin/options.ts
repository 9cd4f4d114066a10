import type { IncomingMessage } from 'node:http';
import * as z from 'zod';
import { parse } from '../core/model/arguments.js';
import { variableOf } from './access/rights.js';
import { originalOf } from './http/web-request.js';

type Verdict = string | boolean | null | undefined | { name?: string; access: 'read' };

export interface AdminOptions<Request extends IncomingMessage | globalThis.Request = IncomingMessage> {
  /** Default `OFFPEAK_ADMIN_PASSWORD`. With neither this nor `authorize`, one is generated and printed once. */
  password?: string;
  /** A second password, for those who may look and change nothing. Default `OFFPEAK_READ_PASSWORD`. */
  readPassword?: string;
  /** The bearer token of programs. Default `OFFPEAK_API_TOKEN`. Without one, no token is accepted. */
  token?: string;
  /** Tokens with one right each. Default `OFFPEAK_READ_TOKEN`, `OFFPEAK_ENQUEUE_TOKEN` and `OFFPEAK_WORK_TOKEN`. */
  tokens?: { read?: string; enqueue?: string; work?: string };
  /**
   * The application's own check. Return the admin's name, which goes in the event log, or true, or
   * `{ name, access: 'read' }` for someone who may only look. Else it refuses.
   */
  authorize?: (request: Request) => Verdict | Promise<Verdict>;
  /** The path to answer under, such as `/offpeak`, for a server that does not remove it from the URL as Express does. */
  basePath?: string;
  /** Serves only the unsubscribe links of mailings, so that the console need not be public. */
  unsubscribeOnly?: boolean;
}

const bearer = z.string().regex(/^\S*$/, 'a bearer token cannot hold spaces');

const adminOptions = z
  .strictObject({
    password: z.string(),
    readPassword: z.string(),
    token: bearer,
    tokens: z.strictObject({ read: bearer, enqueue: bearer, work: bearer }).partial(),
    authorize: z.custom<AdminOptions['authorize']>((value) => typeof value === 'function', 'expected a function'),
    unsubscribeOnly: z.boolean(),
    basePath: z
      .string()
      .regex(/^(\/[^/?#\s]+)*\/?$/, 'expected a path such as /offpeak')
      .transform((path) => path.replace(/\/$/, '')),
  })
  .partial()
  .refine(
    ({ token, tokens = {} }) => differ([token, ...Object.values(tokens)]),
    'two tokens are the same, so one would give the right of the other',
  )
  .refine(
    ({ password, readPassword }) => differ([password, readPassword]),
    'the password for reading must differ from the admin password',
  );

function differ(secrets: (string | undefined)[]): boolean {
  return secrets.every((secret, at) => !secret || secrets.indexOf(secret) === at);
}

export function parseOptions(given: AdminOptions<never>): AdminOptions {
  const { OFFPEAK_ADMIN_PASSWORD, OFFPEAK_READ_PASSWORD, OFFPEAK_API_TOKEN } = process.env;
  const { password = OFFPEAK_ADMIN_PASSWORD, token = OFFPEAK_API_TOKEN?.trim() } = given;
  const { readPassword = OFFPEAK_READ_PASSWORD } = given;
  const tokens = { ...given.tokens };
  for (const right of ['read', 'enqueue', 'work'] as const) tokens[right] ??= process.env[variableOf(right)]?.trim();
  // An empty line in a .env file means "not set", and must never be a password that works.
  const options = {
    ...given,
    password: password || undefined,
    readPassword: readPassword || undefined,
    token: token || undefined,
    tokens,
  };
  const { authorize, ...settings } = parse(adminOptions, options, 'The options of createAdmin are not valid');
  return { ...settings, authorize: authorize && ((request) => authorize(originalOf(request) as IncomingMessage)) };
}

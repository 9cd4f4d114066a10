import type { IncomingMessage } from 'node:http';
import * as z from 'zod';
import { parse } from '../core/model/arguments.js';
import { originalOf } from './http/web-request.js';

type Verdict = string | boolean | null | undefined;

export interface AdminOptions<Request extends IncomingMessage | globalThis.Request = IncomingMessage> {
  /** Default `OFFPEAK_ADMIN_PASSWORD`. With neither this nor `authorize`, one is generated and printed once. */
  password?: string;
  /** The bearer token of programs. Default `OFFPEAK_API_TOKEN`. Without one, no token is accepted. */
  token?: string;
  /** The application's own check. Return the admin's name, which goes in the event log, or true. Else it refuses. */
  authorize?: (request: Request) => Verdict | Promise<Verdict>;
  /** The path to answer under, such as `/offpeak`, for a server that does not remove it from the URL as Express does. */
  basePath?: string;
}

const adminOptions = z
  .strictObject({
    password: z.string(),
    token: z.string().regex(/^\S*$/, 'a bearer token cannot hold spaces'),
    authorize: z.custom<AdminOptions['authorize']>((value) => typeof value === 'function', 'expected a function'),
    basePath: z
      .string()
      .regex(/^(\/[^/?#\s]+)*\/?$/, 'expected a path such as /offpeak')
      .transform((path) => path.replace(/\/$/, '')),
  })
  .partial();

export function parseOptions(given: AdminOptions<never>): AdminOptions {
  const { OFFPEAK_ADMIN_PASSWORD, OFFPEAK_API_TOKEN } = process.env;
  const { password = OFFPEAK_ADMIN_PASSWORD, token = OFFPEAK_API_TOKEN?.trim() } = given;
  // An empty line in a .env file means "not set", and must never be a password that works.
  const options = { ...given, password: password || undefined, token: token || undefined };
  const { authorize, ...settings } = parse(adminOptions, options, 'The options of createAdmin are not valid');
  return { ...settings, authorize: authorize && ((request) => authorize(originalOf(request) as IncomingMessage)) };
}

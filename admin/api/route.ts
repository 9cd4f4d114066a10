import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import type { Context, Hono } from 'hono';
import type * as z from 'zod';
import type { Offpeak } from '../../core/index.js';
import { parse } from '../../core/model/arguments.js';
import { plainValue } from '../../core/model/task-data.js';
import type { Visitor } from '../access/access.js';
import { demand, rightFor } from '../access/rights.js';
import { MB, readJson } from '../http/read-body.js';

export interface AppEnv {
  Bindings: HttpBindings;
  Variables: { visitor: Visitor };
}

export const DEFAULT_MAX_BYTES = MB;
/** Room for a mail's 20 MB of attachments in base64. */
export const ENQUEUE_MAX_BYTES = 32 * MB;

interface Call<Params, Query, Body> {
  offpeak: Offpeak;
  params: Params;
  query: Query;
  body: Body;
  visitor: Visitor;
  /** Who is asking, for the event log. */
  by: string;
  /** The `Idempotency-Key`. */
  key: string | undefined;
  request: IncomingMessage;
  /** Aborted when the caller has hung up. */
  readonly signal: AbortSignal;
}

/** One operation. The server and the OpenAPI document are both made from this. */
export interface Route<
  Params extends z.ZodObject = z.ZodObject,
  Query extends z.ZodObject = z.ZodObject,
  Body extends z.ZodType = z.ZodType,
  Result extends z.ZodType = z.ZodType,
> {
  id: string;
  method: 'get' | 'post' | 'put' | 'patch';
  /** With parameters as `{name}`. */
  path: string;
  summary: string;
  /** Needs no login. */
  open?: boolean;
  params?: Params;
  query?: Query;
  body?: Body;
  /** The body is a file, which `handle` reads from the request. */
  upload?: boolean;
  maxBytes?: number;
  /** Takes an `Idempotency-Key`, and answers 201, or 200 for a key that was used before. */
  createsJob?: boolean;
  /** The schema of a JSON answer, or the media type of a `Response` that `handle` makes. */
  result: Result | string;
  handle(call: Call<z.output<Params>, z.output<Query>, z.output<Body>>): Promise<NoInfer<z.output<Result>> | Response>;
}

/** Infers the types of `handle` from the schemas. */
export function route<
  Params extends z.ZodObject,
  Query extends z.ZodObject,
  Body extends z.ZodType,
  Result extends z.ZodType,
>(declaration: Route<Params, Query, Body, Result>): Route {
  return declaration as unknown as Route;
}

export function addRoute(app: Hono<AppEnv>, route: Route, offpeak: Offpeak): void {
  app.on(route.method, route.path.replace(/\{(\w+)\}/g, ':$1'), async (c) => {
    const { visitor } = c.var;
    if (!route.open) demand(rightFor(route), visitor.access);
    const result = await route.handle({
      ...(await readInput(c, route)),
      offpeak,
      visitor,
      by: visitor?.name,
      key: c.req.header('Idempotency-Key') || undefined,
      request: c.env.incoming,
      get signal() {
        return c.req.raw.signal;
      },
    });
    if (result instanceof Response) return result;
    const isNew = route.createsJob && !(result as { duplicate: boolean }).duplicate;
    return c.body(JSON.stringify(result, asJson), isNew ? 201 : 200, { 'Content-Type': 'application/json' });
  });
}

type Fields = Record<string, unknown>;

async function readInput(c: Context<AppEnv>, route: Route): Promise<{ params: Fields; query: Fields; body: unknown }> {
  const { params, query, body, maxBytes = DEFAULT_MAX_BYTES } = route;
  const given = Object.entries(c.req.queries()).map(([name, values]) => [name, values.join()]);
  const filled = Object.fromEntries(given.filter(([, value]) => value !== '')) as Fields;
  return {
    params: params ? parse(params, c.req.param(), 'The path is not valid') : {},
    query: query ? parse(query, filled, 'The query is not valid') : {},
    body: body && parse(body, await readJson(c.env.incoming, maxBytes), 'The body is not valid'),
  };
}

/** A task's data and a job's info can hold what JSON lacks. */
function asJson(this: Fields, name: string, value: unknown): unknown {
  const original = this[name];
  if (original instanceof Uint8Array) return Buffer.from(original).toString('base64');
  return plainValue(value);
}

import * as z from 'zod';
import { rightFor, tokensWith } from '../access/rights.js';
import { STATUS_OF_CODE } from '../http/http-error.js';
import { formatBytes } from '../http/read-body.js';
import { DEFAULT_MAX_BYTES, type Route } from './route.js';

type JsonSchema = z.core.JSONSchema.BaseSchema;

const errorShape = z.object({
  error: z.object({
    code: z.enum(Object.keys(STATUS_OF_CODE)),
    message: z.string().describe('For people. It may change, and the code does not.'),
  }),
});

const IDEMPOTENCY_KEY = {
  name: 'Idempotency-Key',
  in: 'header',
  description: 'A request with a key that was used before enqueues nothing, and returns the first job.',
  schema: { type: 'string', maxLength: 1000 },
};

export function describeApi(routes: readonly Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) (paths[route.path] ??= {})[route.method] = describeRoute(route);
  return {
    openapi: '3.1.0',
    info: { title: 'Offpeak', version: '1' },
    // Relative to this document, so that it holds wherever the handler is mounted.
    servers: [{ url: '..' }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: {
        token: {
          type: 'http',
          scheme: 'bearer',
          description: 'The value of OFFPEAK_API_TOKEN, or of a token with one right.',
        },
      },
      responses: { Error: { description: 'The request was refused, or failed.', content: json(errorShape) } },
    },
  };
}

function describeRoute(route: Route): object {
  const { id, summary, open, params, query, body, upload, createsJob, result, maxBytes = DEFAULT_MAX_BYTES } = route;
  const answer = typeof result === 'string' ? { [result]: {} } : json(result);
  const sent = body ? json(body) : upload && { 'application/octet-stream': {} };
  return {
    operationId: id,
    summary,
    ...(open ? { security: [] } : { description: `Takes ${tokensWith(rightFor(route))}.` }),
    parameters: [
      ...parameters(params, 'path'),
      ...parameters(query, 'query'),
      ...(createsJob ? [IDEMPOTENCY_KEY] : []),
    ],
    ...(sent && {
      requestBody: {
        description: `At most ${formatBytes(maxBytes)}.`,
        required: !body?.safeParse({}).success,
        content: sent,
      },
    }),
    responses: {
      200: { description: createsJob ? 'The key was used before, and this is that job.' : 'Done.', content: answer },
      ...(createsJob && { 201: { description: 'Enqueued.', content: answer } }),
      default: { $ref: '#/components/responses/Error' },
    },
  };
}

function parameters(shape: z.ZodObject | undefined, place: 'path' | 'query'): object[] {
  const { properties = {}, required = [] } = shape ? toJsonSchema(shape) : {};
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema,
  }));
}

function json(shape: z.ZodType): object {
  return { 'application/json': { schema: toJsonSchema(shape) } };
}

// As input, an answer's objects stay open to fields that a later release adds.
function toJsonSchema(shape: z.ZodType): JsonSchema {
  const schema = z.toJSONSchema(shape, {
    io: 'input',
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema._zod.def.type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
      if (jsonSchema.format) delete jsonSchema.pattern;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
  delete schema.$schema;
  return schema;
}

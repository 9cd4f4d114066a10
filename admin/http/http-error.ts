import type { Context } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { OffpeakError, type ErrorCode } from '../../core/index.js';
import type { Logger } from '../../core/runtime/announcer.js';

export const STATUS_OF_CODE = {
  INVALID_ARGUMENT: 400,
  INVALID_DATA: 400,
  INVALID_FILE: 400,
  INVALID_PROFILE: 400,
  UNAUTHORIZED: 401,
  CROSS_SITE: 403,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  WRONG_STATE: 409,
  VERSION_CONFLICT: 409,
  TOO_LARGE: 413,
  UNSUPPORTED_TYPE: 415,
  INTERNAL_ERROR: 500,
  DATABASE_ERROR: 503,
} as const satisfies Partial<Record<ErrorCode, ContentfulStatusCode>> & Record<string, ContentfulStatusCode>;

type HttpCode = keyof typeof STATUS_OF_CODE;

export class HttpError extends Error {
  constructor(
    readonly code: HttpCode,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function errorResponse(c: Context, error: Error, logger?: Logger): Response {
  const { code, message, headers } = toHttpError(error);
  if (STATUS_OF_CODE[code] >= 500) {
    // Only the stack: a driver's error also carries its SQL, with users' data.
    const line = `${c.req.method} ${JSON.stringify(c.req.path)} failed: ${error.stack}`;
    if (logger) logger.error({ event: 'request.failed' }, line);
    else console.error(line);
  }
  return c.json({ error: { code, message } }, STATUS_OF_CODE[code], headers);
}

function toHttpError(error: Error): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof OffpeakError) {
    // A visitor who has not logged in can meet these, and their messages name hosts and accounts.
    if (error.code === 'DATABASE_ERROR' || error.code === 'NOT_CONNECTED') {
      return new HttpError('DATABASE_ERROR', "The database cannot be used just now. The server's log has the cause.");
    }
    if (error.code in STATUS_OF_CODE) return new HttpError(error.code as HttpCode, error.message);
  }
  return new HttpError('INTERNAL_ERROR', "The request failed. The server's log has the cause.");
}

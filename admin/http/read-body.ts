import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { HttpError } from './http-error.js';

export const KB = 1024;
export const MB = 1024 * KB;
/** Bytes of `{}` with some white space. An object with any of the API's fields is longer. */
const LONGEST_EMPTY_OBJECT = 10;

/** Middleware such as `express.json()` may have read the stream, and left what it made of it in `body`. */
type Incoming = IncomingMessage & { body?: unknown };

export function formatBytes(bytes: number): string {
  return bytes < MB ? `${bytes / KB} KB` : `${bytes / MB} MB`;
}

async function* chunksOf(request: Incoming, maxBytes: number): AsyncGenerator<Uint8Array> {
  const check = (size: number): void => {
    if (size <= maxBytes) return;
    throw new HttpError('TOO_LARGE', `The request is larger than the limit of ${formatBytes(maxBytes)}. Split it.`);
  };
  const declared = Number(request.headers['content-length'] ?? 0);
  check(declared);
  if (isTaken(request)) {
    const bytes = bytesOfParsed(request, declared);
    check(bytes.length);
    return yield bytes;
  }
  let size = 0;
  // Destroying the stream would close the connection before the refusal is sent.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>) {
    check((size += chunk.length));
    yield chunk;
  }
  if (size === 0 && declared > 0) throw bodyIsLost();
}

/** Something in the host application has read the stream, or is reading it. */
function isTaken({ readableEnded, readableDidRead, readableFlowing }: Incoming): boolean {
  return readableEnded || (readableDidRead && readableFlowing === true);
}

function bytesOfParsed(request: Incoming, declared: number): Uint8Array {
  const bytes = serialize(request);
  // Express 4 sets `body` to {} also when it has parsed nothing.
  const isBlank = bytes.length === 2 && String(bytes) === '{}';
  const wasSent = request.readableDidRead || declared > 0;
  if (!wasSent) return isBlank ? new Uint8Array() : bytes;
  const wasLonger = declared > LONGEST_EMPTY_OBJECT && !request.headers['content-encoding'];
  if (bytes.length === 0 || (isBlank && wasLonger)) throw bodyIsLost();
  return bytes;
}

/** Taking it for an empty body would drop what narrows a request, such as the tasks to retry. */
export function bodyIsLost(): HttpError {
  return new HttpError(
    'INTERNAL_ERROR',
    "The application read the request's body before it called Offpeak, so nothing was done. " +
      "Leave the body unread, or put what was parsed in the Node request's `body`.",
  );
}

function serialize({ body = '', headers }: Incoming): Uint8Array {
  if (body instanceof Uint8Array) return body;
  if (typeof body === 'string') return Buffer.from(body);
  const isForm = headers['content-type']?.includes('x-www-form-urlencoded');
  return Buffer.from(isForm ? String(new URLSearchParams(body as Record<string, string>)) : JSON.stringify(body));
}

export function readText(request: Incoming, maxBytes: number): Promise<string> {
  return text(chunksOf(request, maxBytes));
}

export async function readForm(request: Incoming, maxBytes: number): Promise<URLSearchParams> {
  return new URLSearchParams(await readText(request, maxBytes));
}

/** No body is an empty object. */
export async function readJson(request: Incoming, maxBytes: number): Promise<unknown> {
  const body = await readText(request, maxBytes);
  if (body === '') return {};
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new HttpError('UNSUPPORTED_TYPE', 'Send the body as JSON, with "Content-Type: application/json".');
  }
  try {
    return JSON.parse(body);
  } catch (error) {
    throw new HttpError('INVALID_ARGUMENT', `The body is not JSON: ${(error as Error).message}`);
  }
}

/** Saves the body to a file for as long as `use` runs, so that a slow upload holds neither memory nor a transaction. */
export async function withUpload<Result>(
  request: Incoming,
  maxBytes: number,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  const isForm = /^multipart\//i.test(request.headers['content-type'] ?? '');
  if (isForm || (isTaken(request) && request.body !== undefined && !(request.body instanceof Uint8Array))) {
    const remedy = 'Send the file itself as the body, with "Content-Type: application/octet-stream".';
    throw new HttpError('UNSUPPORTED_TYPE', remedy);
  }
  const folder = await mkdtemp(join(tmpdir(), 'offpeak-upload-'));
  try {
    const path = join(folder, 'upload');
    await pipeline(chunksOf(request, maxBytes), createWriteStream(path));
    return await use(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

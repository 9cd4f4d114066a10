import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { bodyIsLost } from './read-body.js';

const originals = new WeakMap<IncomingMessage, Request>();

/** As much of a Node request as the routes read. */
export function toIncoming(request: Request, url: URL): IncomingMessage {
  async function* body(): AsyncGenerator<Uint8Array> {
    if (request.bodyUsed) throw bodyIsLost();
    // Cancelling the stream would close the connection before a refusal is sent.
    if (request.body) yield* request.body.values({ preventCancel: true });
  }
  const incoming = Object.assign(Readable.from(body(), { objectMode: false }), {
    method: request.method,
    url: url.pathname + url.search,
    headers: Object.fromEntries(request.headers),
    socket: { encrypted: url.protocol === 'https:' },
  }) as unknown as IncomingMessage;
  originals.set(incoming, request);
  return incoming;
}

/** The request as the application gave it. */
export function originalOf(incoming: IncomingMessage): IncomingMessage | Request {
  return originals.get(incoming) ?? incoming;
}

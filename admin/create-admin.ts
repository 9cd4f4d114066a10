import type { IncomingMessage, ServerResponse } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { runtimeOf } from '../core/api/connection.js';
import { OffpeakError, type Offpeak } from '../core/index.js';
import { Access } from './access/access.js';
import { createApp } from './app.js';
import { parseOptions, type AdminOptions } from './options.js';

export type AdminHandler<Request extends IncomingMessage = IncomingMessage> = (
  request: Request,
  response: ServerResponse,
) => void;

/** The console and the HTTP API, as a handler for `http.createServer` or for Express's `app.use(path, …)`. */
export function createAdmin<Request extends IncomingMessage = IncomingMessage>(
  offpeak: Offpeak,
  options: AdminOptions<Request> = {},
): AdminHandler<Request> {
  if (!runtimeOf(offpeak)) {
    throw new OffpeakError('INVALID_ARGUMENT', 'createAdmin takes the result of "await connect(…)" first.');
  }
  const settings = parseOptions(options);
  const access = new Access(offpeak, settings);
  // If the database fails now, the first login tries again and reports it.
  access.password?.printIfNew().catch(() => undefined);
  return handlerFor(offpeak, access, settings.basePath);
}

/** @internal For `offpeak serve`, which prints the password itself. */
export function handlerFor(offpeak: Offpeak, access: Access, basePath = ''): AdminHandler {
  // By default the adapter replaces the global Request and Response, which belong to the host application.
  const listener = getRequestListener(createApp(offpeak, access).fetch, { overrideGlobalObjects: false });
  return (request: IncomingMessage & { baseUrl?: string; originalUrl?: string }, response) => {
    const url = request.url ?? '/';
    const path = (request.originalUrl ?? url).replace(/\?.*/s, '');
    const mount = request.baseUrl || basePath;
    if (mount && path === mount) {
      // The pages use relative URLs, so that they also work behind a proxy that changes the path.
      response.writeHead(308, { Location: `.${mount.slice(mount.lastIndexOf('/'))}/` }).end();
      return;
    }
    if (!request.baseUrl && basePath) {
      if (!url.startsWith(`${basePath}/`)) return void response.writeHead(404).end();
      request.originalUrl ??= url;
      request.url = url.slice(basePath.length);
    }
    void listener(request, response);
  };
}

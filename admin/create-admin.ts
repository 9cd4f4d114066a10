import type { IncomingMessage, ServerResponse } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { runtimeOf } from '../core/api/connection.js';
import { OffpeakError, type Offpeak } from '../core/index.js';
import { Access } from './access/access.js';
import { createApp, createPublicApp } from './app.js';
import { toIncoming } from './http/web-request.js';
import { parseOptions, type AdminOptions } from './options.js';

export type AdminHandler<Request extends IncomingMessage = IncomingMessage> = (
  request: Request,
  response: ServerResponse,
) => void;

export interface WebHandler {
  /** For Hono, Next.js and other servers that speak web requests. `authorize` then gets that request. */
  fetch: (request: Request) => Promise<Response>;
}

/** The console and the HTTP API, as a handler for `http.createServer` or for Express's `app.use(path, …)`. */
export function createAdmin<Request extends IncomingMessage = IncomingMessage>(
  offpeak: Offpeak,
  options?: AdminOptions<Request>,
): AdminHandler<Request> & WebHandler;
export function createAdmin<Web extends Request>(offpeak: Offpeak, options: AdminOptions<Web>): WebHandler;
export function createAdmin(offpeak: Offpeak, options: AdminOptions<never> = {}): AdminHandler & WebHandler {
  if (!runtimeOf(offpeak)) {
    throw new OffpeakError('INVALID_ARGUMENT', 'createAdmin takes the result of "await connect(…)" first.');
  }
  const settings = parseOptions(options);
  if (settings.unsubscribeOnly) return handlerFor(offpeak, undefined, settings.basePath);
  const access = new Access(offpeak, settings);
  // If the database fails now, the first login tries again and reports it.
  access.password?.printIfNew().catch(() => undefined);
  return handlerFor(offpeak, access, settings.basePath);
}

/** @internal For `offpeak serve`, which prints the password itself. With no `access` there is no console. */
export function handlerFor(offpeak: Offpeak, access: Access | undefined, basePath = ''): AdminHandler & WebHandler {
  const app = access ? createApp(offpeak, access) : createPublicApp(offpeak);
  return Object.assign(nodeHandler(app, basePath), { fetch: (request: Request) => answer(app, basePath, request) });
}

type App = ReturnType<typeof createApp>;

/** The pages use relative URLs, so that they also work behind a proxy that changes the path. */
function intoFolder(mount: string): Record<string, string> {
  return { Location: `.${mount.slice(mount.lastIndexOf('/'))}/` };
}

async function answer(app: App, basePath: string, request: Request): Promise<Response> {
  const url = new URL(request.url);
  if (url.pathname === basePath) return new Response(null, { status: 308, headers: intoFolder(basePath) });
  if (!url.pathname.startsWith(`${basePath}/`)) return new Response(null, { status: 404 });
  url.pathname = url.pathname.slice(basePath.length);
  const headers = new Headers(request.headers);
  if (!headers.has('Host')) headers.set('Host', url.host);
  const { method, signal } = request;
  return app.fetch(new Request(url, { method, headers, signal }), { incoming: toIncoming(request, url) });
}

function nodeHandler(app: App, basePath: string): AdminHandler {
  // By default the adapter replaces the global Request and Response, which belong to the host application.
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  return (request: IncomingMessage & { baseUrl?: string; originalUrl?: string }, response) => {
    const url = request.url ?? '/';
    const path = (request.originalUrl ?? url).replace(/\?.*/s, '');
    const mount = request.baseUrl || basePath;
    if (mount && path === mount) {
      response.writeHead(308, intoFolder(mount)).end();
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

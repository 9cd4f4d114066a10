import { Hono } from 'hono';
import { runtimeOf } from '../core/api/connection.js';
import type { Offpeak } from '../core/index.js';
import type { Access } from './access/access.js';
import { refuseCrossSite } from './access/cross-site.js';
import { addLogin } from './access/login.js';
import { demand } from './access/rights.js';
import { describeApi } from './api/openapi.js';
import { addRoute, type AppEnv } from './api/route.js';
import { ROUTES } from './api/routes.js';
import { errorResponse, HttpError } from './http/http-error.js';
import { addPages } from './http/pages.js';
import { securityHeaders } from './http/security-headers.js';
import { addUnsubscribe } from './unsubscribe.js';

/** Only the unsubscribe links, which must be public where the console need not be. */
export function createPublicApp(offpeak: Offpeak): Hono<AppEnv> {
  const app = new Hono<AppEnv>();
  app.onError((error, c) => errorResponse(c, error, runtimeOf(offpeak).logger));
  app.use(securityHeaders);
  addUnsubscribe(app, offpeak);
  return app;
}

/** The order is the rule: what is added before the guard is open, and all that follows it is not. */
export function createApp(offpeak: Offpeak, access: Access): Hono<AppEnv> {
  const app = createPublicApp(offpeak);
  app.use(refuseCrossSite);

  for (const route of ROUTES.filter(({ open }) => open)) addRoute(app, route, offpeak);
  addLogin(app, access);

  app.use(async (c, next) => {
    const visitor = await access.identify(c.env.incoming);
    if (!visitor)
      return c.req.path === '/' && c.req.method === 'GET' ? c.redirect('login') : access.refuse(c.env.incoming);
    c.set('visitor', visitor);
    return next();
  });

  for (const route of ROUTES.filter(({ open }) => !open)) addRoute(app, route, offpeak);
  app.use((c, next) => (demand('read', c.var.visitor.access), next()));
  app.get('/api/openapi.json', (c) => c.json(describeApi(ROUTES)));
  addPages(app);
  app.notFound((c) => {
    const message = `There is no ${c.req.method} ${c.req.path}. The routes are listed in /api/openapi.json.`;
    return errorResponse(c, new HttpError('NOT_FOUND', message));
  });
  return app;
}

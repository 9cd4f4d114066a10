import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { expect, vi } from 'vitest';
import { createAdmin } from '../../admin/index.js';
import { apiAt, logIn, PASSWORD, refusal, sample, test, TOKEN } from './admin-fixtures.js';
import { named } from '../support/recording-queue.js';

const SECRETS = { password: PASSWORD, token: TOKEN };
const { Request, Response } = globalThis;

async function fastifyWith(handle, { parses = true } = {}) {
  const fastify = Fastify();
  if (!parses) {
    fastify.removeAllContentTypeParsers();
    fastify.addContentTypeParser('*', (request, body, done) => done(null));
  }
  fastify.all(parses ? '*' : '/staff/queue*', (request, reply) => void handle(request, reply.hijack().raw));
  await fastify.ready();
  return fastify.routing;
}

const serving = (fetch) => getRequestListener(fetch, { overrideGlobalObjects: false });

const HOSTS = {
  Hono(offpeak) {
    const admin = createAdmin(offpeak, { ...SECRETS, basePath: '/staff/queue' });
    return serving(new Hono().all('/staff/queue/*', (c) => admin.fetch(c.req.raw)).fetch);
  },
  'a route handler as Next.js calls it'(offpeak) {
    const { fetch } = createAdmin(offpeak, { ...SECRETS, basePath: '/staff/queue' });
    const route = { GET: fetch, POST: fetch };
    return serving((request) => route[request.method](request, { params: Promise.resolve({}) }));
  },
  async NestJS(offpeak) {
    const { NestFactory } = await import('@nestjs/core');
    const app = await NestFactory.create(class AppModule {}, { logger: false });
    app.use('/staff/queue', createAdmin(offpeak, SECRETS));
    return (await app.init()).getHttpAdapter().getInstance();
  },
  'plain Node': (offpeak) => createAdmin(offpeak, { ...SECRETS, basePath: '/staff/queue/' }),
  Express: (offpeak) => express().use('/staff/queue', createAdmin(offpeak, SECRETS)),
  'Express behind body parsers': (offpeak) =>
    express()
      .use(express.json(), express.urlencoded(), express.text(), express.raw())
      .use('/staff', express.Router().use('/queue', createAdmin(offpeak, SECRETS))),
  Fastify(offpeak) {
    const admin = createAdmin(offpeak, { ...SECRETS, basePath: '/staff/queue' });
    return fastifyWith((request, response) => admin(request.raw, response), { parses: false });
  },
};

test.for(Object.keys(HOSTS))('it mounts under a path in %s', async (host, { site, listen }) => {
  const origin = await listen(await HOSTS[host](site.offpeak));
  const url = `${origin}/staff/queue`;
  const api = apiAt(url);

  expect((await fetch(url)).url).toBe(`${url}/login`);
  expect((await fetch(`${origin}/staff/queues/health`)).status).toBe(404);
  const { cookie } = await logIn(url);
  const page = await (await fetch(`${url}/`, { headers: { cookie } })).text();
  const script = new URL(/src="(.+?)"/.exec(page)![1]!, `${url}/`);
  expect((await fetch(script, { headers: { cookie } })).headers.get('Content-Type')).toContain('javascript');

  expect((await api('POST', '/api/jobs', { taskType: 'work', items: [{ name: 'é' }] })).status).toBe(201);
  expect((await api('POST', '/api/jobs/1/pause')).body.state).toBe('paused');
  expect((await api('GET', '/api/jobs/1/tasks')).body.tasks).toMatchObject([{ data: { name: 'é' } }]);
  const roster = await readFile(sample('enrollment/roster.csv'));
  expect((await api('POST', '/api/rosters/preview', roster)).body.counts.lines).toBe(13);
  expect(globalThis.Request === Request && globalThis.Response === Response).toBe(true);
});

test('a web request meets the same rules, and goes to authorize as it is', async ({ site }) => {
  const authorize = vi.fn((request) => request.headers.get('X-User'));
  const { fetch } = createAdmin(site.offpeak, { ...SECRETS, authorize });
  const post = (path, headers, body) => new Request(`https://app.example${path}`, { method: 'POST', headers, body });
  const asAna = { 'X-User': 'ana', 'Content-Type': 'application/json', Origin: 'https://app.example' };
  await site.queue.enqueue(named('a'));

  const request = post('/api/jobs/1/pause', asAna, '{}');
  expect((await fetch(request)).status).toBe(200);
  expect(authorize.mock.calls[0][0]).toBe(request);
  expect((await fetch(post('/api/jobs/1/resume', {}))).status).toBe(401);
  expect((await fetch(post('/api/jobs/1/resume', { ...asAna, Origin: 'https://other.example' }))).status).toBe(403);
  expect((await fetch(post('/api/jobs/1/retry', asAna, ' '.repeat(2 ** 21)))).status).toBe(413);
  const login = await fetch(post('/login', {}, new URLSearchParams({ password: PASSWORD })));
  expect(login.headers.get('Set-Cookie')).toContain('; Secure');

  vi.spyOn(console, 'error').mockImplementation(() => {});
  expect(await (await fetch(request)).text()).toContain("read the request's body");
});

const READERS = {
  "Fastify's parser": (admin) => fastifyWith((request, response) => admin(request.raw, response)),
  'a reader that keeps the body to itself': (admin) => (request, response) =>
    void text(request).then(() => admin(request, response)),
  "a reader after Express 4's empty object": (admin) => (request, response) =>
    void text(request).then(() => admin(Object.assign(request, { body: {} }), response)),
  'a reader that passes the request on before its end': (admin) => (request, response) =>
    request.headers['content-length'] === '0'
      ? admin(request, response)
      : request.once('data', () => admin(request, response)),
};

async function jobOfFailures({ queue }) {
  await queue.enqueue(named('bad 1', 'bad 2', 'bad 3'));
  await queue.runCycle();
}

test.for(Object.keys(READERS))(
  'a body that was taken by %s is refused, not read as empty',
  async (reader, { site, open, listen }) => {
    await jobOfFailures(site);
    const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
    const api = apiAt(await listen(await READERS[reader](createAdmin(await open({ logger }), SECRETS))));

    const answer = await api('POST', '/api/jobs/1/retry', { taskIds: [2] });
    expect(answer).toMatchObject(refusal(500, 'INTERNAL_ERROR'));
    expect(answer.body.error.message).toContain("read the request's body");
    expect(logger.error).toHaveBeenCalledOnce();
    expect((await site.offpeak.jobs.get(1)).counts.failed).toBe(3);
    // With no body, nothing is lost.
    expect((await api('POST', '/api/jobs/1/retry', undefined, { 'Content-Type': 'text/plain' })).body.retried).toBe(3);
  },
);

test('a body that the host has parsed and passed on is used', async ({ site, listen }) => {
  await jobOfFailures(site);
  const admin = createAdmin(site.offpeak, SECRETS);
  const host = await fastifyWith(({ raw, body }, response) => admin(Object.assign(raw, { body }), response));
  const api = apiAt(await listen(host));
  expect((await api('POST', '/api/jobs/1/retry', { taskIds: [2] })).body.retried).toBe(1);
  expect((await api('POST', '/api/jobs/1/retry', '{ }\n')).body.retried).toBe(2);
});

test('without a client, its routes say what is missing', async ({ open, listen }) => {
  const api = apiAt(await listen(createAdmin(await open(), SECRETS)));
  const mailing = { recipients: [], subject: 'Hi', text: '' };
  expect((await api('GET', '/api/session')).body).toMatchObject({ mailings: false, rosters: false });
  expect((await api('POST', '/api/mailings', { mailing })).body.error.message).toContain('MessageQueue');
  expect((await api('POST', '/api/rosters', Buffer.from('a'))).body.error.message).toContain('enrollment.queues');
});

test('/health fails when the database does, and tells only the log why', async ({ open, listen }) => {
  const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const offpeak = await open({ logger });
  const api = apiAt(await listen(createAdmin(offpeak, SECRETS)));
  await offpeak.close();
  expect(await api('GET', '/health')).toMatchObject(refusal(503, 'DATABASE_ERROR'));
  expect(logger.error).toHaveBeenCalledWith({ event: 'request.failed' }, expect.stringContaining('/health'));
});

test('wrong options are refused at once', async ({ open }) => {
  const connecting = open();
  expect(() => createAdmin(connecting)).toThrow('await connect');
  const offpeak = await connecting;
  expect(() => createAdmin(offpeak, { basePath: 'queue' })).toThrow('a path such as /offpeak');
  expect(() => createAdmin(offpeak, { pasword: 'x' })).toThrow('pasword');
});

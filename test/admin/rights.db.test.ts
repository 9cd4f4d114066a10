import { expect, vi } from 'vitest';
import { ROUTES } from '../../admin/api/routes.js';
import { createAdmin } from '../../admin/index.js';
import { apiAt, logIn, PASSWORD, refusal, test, TOKEN } from './admin-fixtures.js';

const tokens = { read: 'token-to-read', enqueue: 'token-to-enqueue', work: 'token-to-work' };
const readPassword = 'a password for readers';
const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });
const cookieOf = async (url: string, password: string) => ({
  Authorization: '',
  cookie: (await logIn(url, { password })).cookie,
});

// Written out, so that a change to the server's own table is noticed.
const MAY = {
  read: /^GET |^POST \/api\/(task-types|quotas)\/\{name\}\/profile\/preview$/,
  enqueue: /^POST \/api\/(jobs(\/\{id\}\/(tasks|seal))?|mailings(\/preview|\/test)?|rosters(\/preview)?)$/,
  work: /^POST \/api\/(task-types\/\{name\}\/claims|claims\/\{claim\})$/,
  full: /./,
};

test('every route answers each right, or refuses it with 403', async ({ site, listen }) => {
  const authorize = ({ headers }) => headers.user === 'guest' && ({ name: 'Guest', access: 'read' } as const);
  const url = await listen(
    createAdmin(site.offpeak, { password: PASSWORD, readPassword, token: TOKEN, tokens, authorize }),
  );
  const callers = [
    ['read', bearer(tokens.read)],
    ['read', await cookieOf(url, readPassword)],
    ['read', { Authorization: '', user: 'guest' }],
    ['enqueue', bearer(tokens.enqueue)],
    ['work', bearer(tokens.work)],
    ['full', bearer(TOKEN)],
    ['full', await cookieOf(url, PASSWORD)],
  ] as const;
  const routes = ROUTES.filter(({ open }) => !open).map(({ method, path }) => `${method.toUpperCase()} ${path}`);
  for (const route of [...routes, 'GET /api/openapi.json']) {
    const [method, path] = route.replace(/\{\w+\}/g, '1').split(' ') as [string, string];
    const call = (headers) => apiAt(url)(method, path, method === 'GET' ? undefined : {}, headers);
    expect((await call(bearer('wrong'))).status, route).toBe(401);
    for (const [right, headers] of callers) {
      const answer = await call(headers);
      if (MAY[right].test(route)) expect([200, 201, 400, 404, 409, 415], `${route} ${right}`).toContain(answer.status);
      else expect(answer, `${route} ${right}`).toMatchObject(refusal(403, 'FORBIDDEN'));
    }
  }
  for (const [access, headers] of callers) {
    const { body } = await apiAt(url)('GET', '/api/session', undefined, headers);
    expect(body.access).toBe(access === 'full' || access === 'read' ? access : undefined);
  }
  expect((await apiAt(url)('GET', '/', undefined, bearer(tokens.work))).status).toBe(403);
});

test('tokens come from the environment, where an empty one is not set', async ({ site, listen, onTestFinished }) => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('OFFPEAK_ENQUEUE_TOKEN', tokens.enqueue).stubEnv('OFFPEAK_READ_TOKEN', '');
  vi.stubEnv('OFFPEAK_READ_PASSWORD', '');
  const url = await listen(createAdmin(site.offpeak, { password: PASSWORD }));
  const job = { taskType: 'work', items: [{ name: 'a' }] };
  expect((await apiAt(url)('POST', '/api/jobs', job, bearer(tokens.enqueue))).status).toBe(201);
  expect((await apiAt(url)('GET', '/metrics', undefined, bearer(''))).status).toBe(401);
  expect((await logIn(url, { password: '' })).status).toBe(401);
});

test('one secret cannot stand for two rights', ({ site: { offpeak } }) => {
  expect(() => createAdmin(offpeak, { token: TOKEN, tokens: { read: TOKEN } })).toThrow('two tokens are the same');
  expect(() => createAdmin(offpeak, { password: PASSWORD, readPassword: PASSWORD })).toThrow('must differ');
});

test("a reader's session ends with a logout or a new password, and buys no guesses", async ({ site, listen }) => {
  const url = await listen(createAdmin(site.offpeak, { password: PASSWORD, readPassword }));
  const changed = await listen(createAdmin(site.offpeak, { password: PASSWORD, readPassword: 'another' }));
  const reader = await cookieOf(url, readPassword);
  expect((await apiAt(changed)('GET', '/api/jobs', undefined, reader)).status).toBe(401);
  await apiAt(url)('POST', '/logout', {}, reader);
  expect((await apiAt(url)('GET', '/api/jobs', undefined, reader)).status).toBe(401);

  for (let guess = 0; guess < 5; guess++) {
    expect((await logIn(url, { password: readPassword })).status).toBe(303);
    await logIn(url, { password: 'wrong' });
  }
  expect((await logIn(url)).status).toBe(429);
});

import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { createAdmin } from '../../admin/index.js';
import { Enrollment } from '../../clients/enrollment/index.js';
import { MessageQueue } from '../../clients/messaging/index.js';
import { PermanentError } from '../../core/index.js';
import { FROM, test as base } from '../clients/messaging/mail-fixtures.js';
import { recordingQueue } from '../support/recording-queue.js';

export const PASSWORD = 'a password for tests';
export const READ_PASSWORD = 'a password for readers';
export const TOKEN = 'a-token-for-these-tests';

export const sample = (path: string): string => fileURLToPath(new URL(`../../samples/${path}`, import.meta.url));

export async function loadRegistrar(enrollment: Enrollment): Promise<void> {
  for (const kind of ['students', 'sections', 'prerequisites', 'completions'] as const) {
    await enrollment.load(kind, sample(`enrollment/${kind}.csv`));
  }
}

/** Calls the API with the token. An object is sent as JSON, and the answer is read as JSON if it is. */
export function apiAt(url: string) {
  return async (method: string, path: string, body?: unknown, headers: Record<string, string> = {}) => {
    const isRaw = typeof body === 'string' || body instanceof Uint8Array;
    const type = body instanceof Uint8Array ? 'application/octet-stream' : 'application/json';
    const response = await fetch(url + path, {
      method,
      redirect: 'manual',
      headers: { Authorization: `Bearer ${TOKEN}`, 'Content-Type': type, ...headers },
      body: isRaw ? body : JSON.stringify(body),
    });
    const isJson = response.headers.get('Content-Type')?.includes('json');
    return { status: response.status, headers: response.headers, body: await response[isJson ? 'json' : 'text']() };
  };
}

export async function logIn(url: string, fields: Record<string, string> = { password: PASSWORD }, headers = {}) {
  const body = new URLSearchParams(fields);
  const response = await fetch(`${url}/login`, { method: 'POST', body, headers, redirect: 'manual' });
  const setCookie = response.headers.get('Set-Cookie') ?? '';
  return { status: response.status, page: await response.text(), setCookie, cookie: setCookie.split(';')[0]! };
}

export const refusal = (status: number, code: string) => ({ status, body: { error: { code } } });

export const test = base.extend({
  /** Serves a handler on a free loopback port, and returns its URL. */
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from the pattern.
  listen: async ({}, use) => {
    const servers: Server[] = [];
    await use(async (handler: RequestListener) => {
      const server = createServer(handler).listen(0, '127.0.0.1');
      servers.push(server);
      await once(server, 'listening');
      return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    });
    for (const server of servers) server.close().closeAllConnections();
  },

  /** An installation in Riyadh with mail, enrollment, and a `work` queue whose tasks fail if their name begins with "bad". */
  site: async ({ open, smtp, listen }, use) => {
    const { queue, ran } = recordingQueue({
      run: ({ data }) => {
        if (data.name.startsWith('bad')) throw new PermanentError(`Cannot do ${data.name}`);
      },
    });
    const mail = new MessageQueue({ smtp: smtp.url, from: FROM, profile: [{ name: 'always' }] });
    const enrollment = new Enrollment({ mail });
    const offpeak = await open({ queues: [queue, mail, ...enrollment.queues], timeZone: 'Asia/Riyadh' });
    const url = await listen(createAdmin(offpeak, { password: PASSWORD, readPassword: READ_PASSWORD, token: TOKEN }));
    await use({ offpeak, queue, ran, mail, enrollment, url, api: apiAt(url) });
  },
});

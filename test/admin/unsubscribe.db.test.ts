import { expect } from 'vitest';
import { createAdmin } from '../../admin/index.js';
import { openToken, sealToken } from '../../clients/messaging/unsubscribe/token.js';
import { OWNER } from '../clients/messaging/mail-fixtures.js';
import { PASSWORD, test as base } from './admin-fixtures.js';

const ANA = 'Ana@example.edu';
const NEWS = { list: 'news', recipients: [ANA], subject: 'News', text: 'To leave: {{ unsubscribe_url }}' };

const test = base.extend({
  /** A sender whose links lead to a console, and the link of a mail that it has sent to Ana. */
  news: async ({ openMail, listen, smtp }, use) => {
    const url = await listen((request, response) => handler(request, response));
    const { mail, offpeak } = await openMail({ publicUrl: `${url}/offpeak/` });
    const handler = createAdmin(offpeak, { password: PASSWORD, basePath: '/offpeak' });
    const job = await mail.enqueueMailing(NEWS);
    await mail.runCycle();
    const [received] = await smtp.read();
    await use({ mail, offpeak, job, received, link: received.text.match(/http\S+/)[0] });
  },
});

const oneClick = (link: string) =>
  fetch(link, {
    method: 'POST',
    redirect: 'manual',
    headers: { Origin: 'https://webmail.example', 'Sec-Fetch-Site': 'cross-site' },
    body: new URLSearchParams({ 'List-Unsubscribe': 'One-Click' }),
  });
const header = ({ headerLines }, name: string) =>
  headerLines.find(({ key }) => key === name).line.replace(/^[^:]*:\s*/, '');

test('one POST leaves the list, and no other', async ({ news: { mail, link, received }, smtp }) => {
  expect(header(received, 'list-id')).toBe('<news.example.edu>');
  expect(header(received, 'list-unsubscribe')).toBe(`<${link}>`);
  expect(header(received, 'list-unsubscribe-post')).toBe('List-Unsubscribe=One-Click');
  await mail.enqueueMailing(NEWS);
  await mail.enqueueMailing({ ...NEWS, list: 'sport', subject: 'Sport' });
  await mail.enqueue([{ to: ANA, subject: 'Password', text: 'Reset it.' }]);

  for (const answer of [await oneClick(link), await oneClick(link)]) {
    expect([answer.status, answer.headers.get('Set-Cookie')]).toEqual([200, null]);
  }
  expect(await mail.suppressions.list()).toMatchObject([{ address: ANA, list: 'news', reason: 'unsubscribed' }]);
  await mail.runCycle();
  expect((await smtp.read()).map(({ subject }) => subject).sort()).toEqual(['News', 'Password', 'Sport']);
});

test("a GET changes nothing, and undo lifts only the recipient's own choice", async ({ news: { mail, link } }) => {
  const shown = async (address = link) => (await fetch(address)).text();
  expect(await shown()).toContain('Unsubscribe</button>');
  expect(await shown()).not.toContain(ANA);
  await fetch(link, { method: 'HEAD' });
  expect(await mail.suppressions.list()).toEqual([]);

  expect(await (await oneClick(link)).text()).toContain('Undo</button>');
  expect(await shown(`${link}?undo`)).toContain('You are unsubscribed');
  expect(await (await oneClick(`${link}?undo`)).text()).toContain('subscribed again');
  expect(await mail.suppressions.list()).toEqual([]);

  await oneClick(link);
  await mail.suppressions.add(ANA, { list: 'news', reason: 'complained' });
  await oneClick(link);
  expect(await (await oneClick(`${link}?undo`)).text()).toContain('write to the sender');
  expect(await mail.suppressions.list()).toMatchObject([{ reason: 'complained' }]);
});

test('a link works on a server of its own after its job has been removed', async ({
  news,
  openMail,
  listen,
  clock,
}) => {
  clock.advance({ days: 800 });
  await news.offpeak.runScheduled('daily');
  await expect(news.offpeak.jobs.get(news.job.id)).rejects.toThrow('no job');
  const { offpeak, mail } = await openMail();
  const url = await listen(createAdmin(offpeak, { unsubscribeOnly: true }));
  for (const path of ['/', '/login', '/api/status']) expect((await fetch(url + path)).status).toBe(404);
  const link = url + news.link.slice(news.link.indexOf('/unsubscribe/'));
  expect((await oneClick(link.slice(0, -1))).status).toBe(404);
  expect((await oneClick(link)).status).toBe(200);
  expect(await mail.suppressions.list()).toHaveLength(1);
});

test("a test mail's link unsubscribes nobody", async ({ news: { mail }, smtp }) => {
  await mail.enqueueTest(NEWS, OWNER);
  await mail.runCycle();
  const [received] = await smtp.read(OWNER);
  const link = header(received, 'list-unsubscribe').slice(1, -1);
  expect(received.text).toContain(link);
  expect((await mail.previewMailing(NEWS)).samples[0].text).toContain(link);
  expect(await (await oneClick(link)).text()).toContain('unsubscribes nobody');
  expect(await mail.suppressions.list()).toEqual([]);
});

test('a list needs a public URL where it is enqueued, and not where it is sent', async ({ news, openMail, smtp }) => {
  const { mail } = await openMail();
  await expect(mail.enqueueMailing(NEWS)).rejects.toThrow('Set OFFPEAK_PUBLIC_URL');
  await expect(mail.enqueueMailing({ ...NEWS, list: undefined })).rejects.toThrow('give the mailing a list');
  await expect(openMail({ publicUrl: 'app.example.edu' })).rejects.toThrow('publicUrl');
  const withHeader = (value) => news.mail.enqueueMailing({ ...NEWS, headers: { 'list-unsubscribe': value } });
  await expect(withHeader('<https://example.edu/leave>')).rejects.toThrow('A list brings its own');

  await withHeader('mailto:leave@example.edu');
  await mail.runCycle();
  expect(header((await smtp.read())[1], 'list-unsubscribe')).toMatch(/^<http\S+>,\s+<mailto:leave@example.edu>$/);
});

test('a token does not show its address, and opens only unchanged and with its key', () => {
  const [key, subscriber] = [Buffer.alloc(32, 1), { list: 'news', address: 'zoë@example.edu' }];
  const token = sealToken(key, subscriber);
  expect(openToken(key, token)).toEqual(subscriber);
  expect(Buffer.from(token, 'base64url').toString()).not.toContain('example');
  expect(openToken(Buffer.alloc(32, 2), token)).toBeUndefined();
  for (const [at, character] of [...token].entries()) {
    expect(openToken(key, token.slice(0, at) + (character === 'A' ? 'B' : 'A') + token.slice(at + 1))).toBeUndefined();
    expect(openToken(key, token.slice(0, at))).toBeUndefined();
  }
});

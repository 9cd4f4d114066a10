import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { SmtpSender } from '../../../clients/messaging/smtp/smtp-sender.js';
import { poolOptions, settingsProblem } from '../../../clients/messaging/smtp/smtp-settings.js';
import { startSmtpServer } from '../../support/smtp-server.js';

const MAIL = { from: 'registry@example.edu', to: 'ana@example.edu', subject: 'Hello', text: 'Welcome.' };
const LOGIN = { user: 'registry@example.edu', pass: 'p@ss/w#rd' };

async function setUp(serverOptions = {}, settings = (url) => url) {
  const server = await startSmtpServer(serverOptions);
  const sender = new SmtpSender(settings(server.url), 2);
  onTestFinished(async () => {
    await sender.close();
    await server.close();
  });
  return { server, sender };
}

describe.each([true, false])('with pipelining %s', (pipelining) => {
  test.each([
    ['connect', '554 5.3.2 Go away', 'outage'],
    ['connect', '421 4.3.2 Busy', 'outage'],
    ['login', '454 4.7.0 Try later', 'outage'],
    ['sender', '550 5.7.1 Not you', 'outage'],
    ['sender', '451 4.3.0 Not now', 'outage'],
    ['recipient', '450 4.2.0 Greylisted', 'retry'],
    ['recipient', '550 5.1.1 No such user', 'permanent'],
    ['recipient', '421 4.7.0 Closing', 'outage'],
    ['recipient', '550 5.4.5 Daily sending quota exceeded', 'outage'],
    ['body', '451 4.3.0 Disk trouble', 'retry'],
    ['body', '554 5.7.1 Spam', 'permanent'],
    ['body', '421 4.3.2 Closing', 'outage'],
    ['body', '550 Over the max emails per hour', 'outage'],
  ])('%s answered with "%s" means %s, and the next mail goes through', async (stage, reply, kind) => {
    const { server, sender } = await setUp({ pipelining, login: LOGIN, script: { [stage]: () => reply } });
    expect(await sender.send(() => MAIL)).toMatchObject({ kind, reason: expect.stringContaining(reply) });
    expect(server.received).toHaveLength(0);

    server.script = {};
    expect((await sender.send(() => MAIL)).kind).toBe('sent');
    expect(server.received).toHaveLength(1);
  });

  test.each(['connect', 'login', 'sender', 'recipient'])('a connection cut at %s is an outage', async (stage) => {
    const { sender } = await setUp({ pipelining, login: LOGIN, script: { [stage]: () => 'drop' } });
    expect((await sender.send(() => MAIL)).kind).toBe('outage');
  });
});

test('a connection cut after the body is uncertain and not resent, whatever the URL asks', async () => {
  const { server, sender } = await setUp({}, (url) => `${url}?maxRequeues=5`);
  await sender.send(() => MAIL);
  server.script.body = () => 'drop';
  expect((await sender.send(() => ({ ...MAIL, to: 'bo@example.edu' }))).kind).toBe('uncertain');

  server.script = {};
  await sender.send(() => ({ ...MAIL, to: 'cy@example.edu' }));
  expect(server.recipients).toEqual(['ana@example.edu', 'bo@example.edu', 'cy@example.edu']);
  expect(await poolOptions(`${server.url}?maxRequeues=5`, 1)).toMatchObject({ maxRequeues: 0 });
});

test('silence after the body is uncertain', async () => {
  const { server, sender } = await setUp({ script: { body: () => 'hang' } }, (url) => `${url}?socketTimeout=2000`);
  expect((await sender.send(() => MAIL)).kind).toBe('uncertain');
  expect(server.received).toHaveLength(1);
});

function listenTo({ signal }, listener) {
  signal.addEventListener('abort', listener);
  return () => signal.removeEventListener('abort', listener);
}

test('asked to stop after the body, it still waits for the answer', async () => {
  const stop = new AbortController();
  const { sender } = await setUp({ script: { body: () => stop.abort() } });
  expect(
    (
      await sender.send(
        () => MAIL,
        (listener) => listenTo(stop, listener),
      )
    ).kind,
  ).toBe('sent');
});

test('giving up before the body is certain', async () => {
  const stop = new AbortController();
  const { sender } = await setUp({ script: { recipient: () => (stop.abort(), 'hang') } });
  expect(
    (
      await sender.send(
        () => MAIL,
        (listener) => listenTo(stop, listener),
      )
    ).kind,
  ).toBe('retry');
});

test('a connection cut in the middle of a long body is retried', async () => {
  const { server, sender } = await setUp({ script: { bodyBegins: () => 'drop' } });
  const attachments = [{ filename: 'big.bin', content: Buffer.alloc(20_000_000) }];
  expect((await sender.send(() => ({ ...MAIL, attachments }))).kind).toBe('retry');
  expect(server.received).toHaveLength(0);
});

test('signing does not make an unsent mail look sent', async () => {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const dkim = {
    domainName: 'example.edu',
    keySelector: 'mail',
    privateKey: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  };
  const { server, sender } = await setUp({ script: { recipient: () => 'drop' } }, (url) => ({ url, dkim }));
  expect((await sender.send(() => MAIL)).kind).toBe('outage');
  server.script = {};
  await sender.send(() => MAIL);
  expect(server.received[0].raw).toMatch(/^DKIM-Signature:/);
});

test('a used connection that the server ends is replaced without an outage', async () => {
  const { server, sender } = await setUp();
  await sender.send(() => MAIL);
  server.script.sender = vi.fn().mockReturnValueOnce('421 4.4.2 This session has lasted long enough');
  expect((await sender.send(() => MAIL)).kind).toBe('sent');
  expect(server.received).toHaveLength(2);
});

test('a refused connection is an outage until the server is back', async () => {
  const { server, sender } = await setUp();
  await server.close();
  expect(await sender.send(() => MAIL)).toMatchObject({
    kind: 'outage',
    reason: expect.stringContaining('ECONNREFUSED'),
  });
  await server.start();
  expect((await sender.send(() => MAIL)).kind).toBe('sent');
});

describe.each(['implicit', 'starttls'])('with %s TLS', (tls) => {
  test('mail is sent encrypted after a login', async () => {
    const { server, sender } = await setUp({ tls, login: LOGIN }, (url) => `${url}?tls.rejectUnauthorized=false`);
    expect(await sender.verify()).toBeUndefined();
    await sender.send(() => MAIL);
    expect(server.received).toMatchObject([{ secure: true }]);
  });

  test('a certificate that is not trusted is an outage', async () => {
    const { sender } = await setUp({ tls });
    expect(await sender.send(() => MAIL)).toMatchObject({
      kind: 'outage',
      reason: expect.stringContaining('certificate'),
    });
  });
});

test('smtps:// to a port that greets in plain text says what to write', async () => {
  const { sender } = await setUp({ tls: 'starttls' }, (url) => url.replace('smtp:', 'smtps:'));
  expect(await sender.verify()).toMatch(/^Cannot reach .* use smtp:\/\//);
});

test('a server that hangs up before its greeting is tried once for each mail', async () => {
  const { server, sender } = await setUp({ script: { connect: () => 'drop' } });
  expect((await sender.send(() => MAIL)).kind).toBe('outage');
  expect(server.connections).toBe(1);
});

test('mails that wait for a connection share the outage that closes the pool', async () => {
  const script = { sender: () => '550 5.7.1 Not you' };
  const { server, sender } = await setUp({ script }, (url) => `${url}?maxConnections=1`);
  const outcomes = await Promise.all([1, 2, 3].map(() => sender.send(() => MAIL)));
  expect(outcomes).toMatchObject(Array(3).fill({ kind: 'outage', reason: expect.stringContaining('Not you') }));
  expect(server.connections).toBe(1);
});

test('a password is sent to another host only encrypted', async () => {
  expect(await poolOptions('smtp://a:b@mail.example.edu', 1)).toMatchObject({ requireTLS: true });
  expect(await poolOptions('smtp://a:b@mail.example.edu?requireTLS=false', 1)).toMatchObject({ requireTLS: false });

  const { sender } = await setUp({ login: LOGIN }, (url) => `${url}?requireTLS=true`);
  expect(await sender.send(() => MAIL)).toMatchObject({
    kind: 'outage',
    reason: expect.stringContaining('no encryption'),
  });
});

test('a password that the server repeats stays out of the reason', async () => {
  const { sender } = await setUp({ login: LOGIN, script: { login: () => `535 5.7.8 ${LOGIN.pass} has expired` } });
  const reason = 'The mail server refused the login: 535 5.7.8 *** has expired';
  expect(await sender.send(() => MAIL)).toMatchObject({ kind: 'outage', reason });
  expect(await sender.verify()).toBe(reason);
});

test.each([
  'mail.example.edu:25',
  'http://example.edu',
  'smtp://',
  'smtp://me:12/secret@example.edu',
  'smtp://me:#secret@x',
])('%s is refused without being quoted', (url) => {
  expect(settingsProblem(url)).toMatch(/not a URL/);
  expect(settingsProblem(url)).not.toContain('secret');
});

test('connections are reused, and closing leaves none open', async () => {
  const { server, sender } = await setUp();
  await Promise.all(Array.from({ length: 20 }, () => sender.send(() => MAIL)));
  expect(server.received).toHaveLength(20);
  expect(server.connections).toBe(2);
  await sender.close();
  await expect.poll(() => server.openConnections, { timeout: 4000 }).toBe(0);
});

import { generateKeyPairSync } from 'node:crypto';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { SmtpSender } from '../../../clients/messaging/smtp/smtp-sender.js';
import { greetingName, poolOptions } from '../../../clients/messaging/smtp/smtp-settings.js';
import { startSmtpServer } from '../../support/smtp-server.js';

const MAIL = { from: 'registry@example.edu', to: 'ana@example.edu', subject: 'Hello', text: 'Welcome.' };
const PEM = { type: 'pkcs8', format: 'pem' } as const;
const RSA = generateKeyPairSync('rsa', { modulusLength: 1024 });
const LOCKED = RSA.privateKey.export({ ...PEM, cipher: 'aes-128-cbc', passphrase: 'secret' });
const DKIM = { domainName: 'example.edu', keySelector: 'mail', privateKey: RSA.privateKey.export(PEM) };
const verdict = (kind, words) => ({ kind, reason: expect.stringContaining(words) });

async function setUp(settings) {
  const server = await startSmtpServer();
  const sender = new SmtpSender(settings(server.url), 1, MAIL.from);
  onTestFinished(async () => {
    await sender.close();
    await server.close();
  });
  return { server, sender };
}

test.each([
  ['dkim.privateKey cannot be read', { privateKey: 'keys/mail.pem' }],
  ['dkim.privateKey cannot be read', { privateKey: undefined }],
  ['dkim.privateKey cannot be read', { privateKey: LOCKED }],
  ['dkim.privateKey is not a private RSA key', { privateKey: RSA.publicKey }],
  ['dkim.privateKey is not a private RSA key', { privateKey: generateKeyPairSync('ed25519').privateKey.export(PEM) }],
  ['dkim.privateKey has 512 bits', { privateKey: generateKeyPairSync('rsa', { modulusLength: 512 }).privateKey }],
  ['dkim.domainName', { domainName: undefined }],
  ['dkim.keySelector', { keySelector: '' }],
  ['dkim.keys is empty', { keys: [] }],
  ['dkim.keys[1].privateKey', { keys: [DKIM, { ...DKIM, privateKey: '' }] }],
])('mail waits and is not sent unsigned: %s', async (cause, change) => {
  const { server, sender } = await setUp((url) => ({ url, dkim: { ...DKIM, ...change } }));
  expect(await sender.send(() => MAIL)).toEqual(verdict('outage', cause));
  expect(await sender.verify()).toContain(cause);
  expect(server.connections).toBe(0);
});

test('an encrypted key signs when it comes with its passphrase', async () => {
  const dkim = { ...DKIM, privateKey: { key: LOCKED, passphrase: 'secret' } };
  const { server, sender } = await setUp((url) => ({ url, dkim }));
  await sender.send(() => MAIL);
  expect(server.received[0].raw).toMatch(/^DKIM-Signature:/);
});

test('mail waits when the server has no use for the login', async () => {
  const { server, sender } = await setUp((url) => url.replace('//', '//me:secret@'));
  expect(await sender.verify()).toContain('offers no such login');
  expect(await sender.send(() => MAIL)).toMatchObject(verdict('outage', 'offers no such login'));
  expect(server.received).toEqual([]);
});

test('a password does not follow a failed STARTTLS', async () => {
  const options = await poolOptions('smtp://a:b@mail.example.edu?opportunisticTLS=true', 1);
  expect(options).toMatchObject({ requireTLS: true, opportunisticTLS: false });
});

test('a transport that is not supported is not replaced by SMTP', async () => {
  const { sender } = await setUp((url) => ({ url, jsonTransport: true }));
  expect(await sender.send(() => MAIL)).toEqual(verdict('outage', '"jsonTransport"'));
});

test.each([
  ['requiretls', (url) => `${url}?requiretls=true`],
  ['secure', (url) => `${url}?secure=true`],
  ['user, password', (url) => ({ url, user: 'me', password: 'secret' })],
  ['port, pool', (url) => ({ url, port: 1, pool: false })],
])('the check names what has no effect: %s', async (names, settings) => {
  const { sender } = await setUp(settings);
  expect(await sender.verify()).toContain(`have no effect: ${names}.`);
  expect((await sender.send(() => MAIL)).kind).toBe('sent');
});

test('the URL adds to the TLS options', async () => {
  const options = await poolOptions({ url: 'smtp://localhost?tls.servername=mail', tls: { ca: 'ours' } }, 1);
  expect(options.tls).toEqual({ ca: 'ours', servername: 'mail' });
});

test.each([
  ['web1.example.edu', 'a@example.org', 'web1.example.edu'],
  ['web1', 'a@bücher.example', 'xn--bcher-kva.example'],
  ['localhost.localdomain', 'a@example.org', 'example.org'],
  ['10.0.0.7', 'a@example.org', 'example.org'],
  ['web1', 'root@localhost', 'web1'],
])('the host %s, sending from %s, greets as %s', (host, from, name) => {
  expect(greetingName(host, from)).toBe(name);
});

describe('sendmail', () => {
  async function withProgram(script, options = {}) {
    const folder = await mkdtemp(join(tmpdir(), 'offpeak-sendmail-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const path = join(folder, 'sendmail');
    if (script) await writeFile(path, `#!/bin/sh\n${script}\n`, { mode: 0o700 });
    return { path, sender: new SmtpSender({ sendmail: true, path, ...options }, 1) };
  }

  test('gets the envelope and the signed mail', async () => {
    const { path, sender } = await withProgram('{ echo "$@"; cat; } > "$0.got"', { dkim: DKIM });
    expect(await sender.verify()).toBeUndefined();
    expect((await sender.send(() => ({ ...MAIL, to: '-ana@example.edu' }))).kind).toBe('sent');
    expect(await readFile(`${path}.got`, 'utf8')).toMatch(
      /^-i -f registry@example.edu -- -ana@example.edu\nDKIM-Signature:[^\r]*\n\nWelcome.\n$/,
    );
  });

  test.each([
    ['echo No such user >&2; exit 67', 'permanent', 'status 67: No such user'],
    ['echo Disk full >&2; exit 75', 'outage', 'Disk full'],
    ['exec sleep 60', 'uncertain', 'may have been delivered'],
    ['', 'outage', 'no such program'],
  ])('"%s" means %s', async (script, kind, words) => {
    const { sender } = await withProgram(script, kind === 'uncertain' ? { socketTimeout: 100 } : {});
    expect(await sender.send(() => MAIL)).toEqual(verdict(kind, words));
  });
});

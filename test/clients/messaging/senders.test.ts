import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { dkimVerify } from 'mailauth/lib/dkim/verify.js';
import { createTransport } from 'nodemailer';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished } from 'vitest';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { PermanentError } from '../../../core/index.js';
import { startDnsServer } from '../../support/dns-server.js';
import { startSmtpServer } from '../../support/smtp-server.js';
import { HELLO, OWNER, people, test } from './mail-fixtures.js';

const keys = generateKeyPairSync('rsa', { modulusLength: 1024 });
const dkim = {
  domainName: 'example.edu',
  keySelector: 'news',
  privateKey: keys.privateKey.export({ type: 'pkcs8', format: 'pem' }),
};
const RECORD = `v=DKIM1; k=rsa; p=${keys.publicKey.export({ type: 'spki', format: 'der' }).toString('base64')}`;
const publicUrl = 'https://app.example.edu/offpeak/';
const ONE = [{ ...HELLO, to: 'ana@example.edu' }];

test.for([{}, { headerFieldNames: 'From:Subject' }])(
  'the signature covers the list headers, with %o',
  async (more, { openMail, smtp }) => {
    const { mail } = await openMail({ smtp: { url: smtp.url, dkim: { ...dkim, ...more } }, publicUrl });
    await mail.enqueueMailing({ ...HELLO, list: 'news', recipients: [`${'a'.repeat(60)}@example.edu`] });
    await mail.runCycle();

    const verdict = async (raw) =>
      (await dkimVerify(raw, { resolver: async () => [[RECORD]] })).results[0].status.result;
    const [{ raw }] = smtp.received;
    expect(await verdict(raw)).toBe('pass');
    for (const signed of ['/unsubscribe/', '=One-Click', '<news.example.edu>']) {
      expect(await verdict(raw.replace(signed, '$&x')), signed).toBe('fail');
    }
  },
);

test('an OAuth2 login gets its token from the refresh token', async ({ openMail }) => {
  const asked = [];
  const tokens = createServer(async (request, response) => {
    asked.push(new URLSearchParams(await text(request)).get('refresh_token'));
    response.end(JSON.stringify({ access_token: 'fresh', expires_in: 3600 }));
  });
  const server = new SMTPServer({
    authMethods: ['XOAUTH2'],
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onAuth: ({ accessToken, username }, _, done) =>
      accessToken === 'fresh' ? done(null, { user: username }) : done(new Error('Bad token')),
  });
  await Promise.all([tokens, server.server].map((listener) => once(listener.listen(0, '127.0.0.1'), 'listening')));
  onTestFinished(() => void [tokens.close(), server.server.close()]);
  const accessUrl = `http://127.0.0.1:${tokens.address().port}/token`;
  const auth = {
    type: 'OAuth2',
    user: OWNER,
    clientId: 'id',
    clientSecret: 'hush',
    refreshToken: 'lasting',
    accessUrl,
  };
  const { mail } = await openMail({ smtp: { url: `smtp://127.0.0.1:${server.server.address().port}`, auth } });

  await mail.enqueueMailing({ ...HELLO, recipients: people(3) });
  expect(await mail.runCycle()).toMatchObject({ succeeded: 3 });
  expect(new Set(asked)).toEqual(new Set(['lasting']));
});

test('a second sender has its own account and profile, and one of them sends the completion email', async ({
  openMail,
  smtp,
}) => {
  const other = await startSmtpServer();
  onTestFinished(() => other.close());
  const news = new MessageQueue({
    name: 'news',
    smtp: other.url,
    from: 'news@example.edu',
    profile: [{ maxPerHour: 1 }],
  });
  const { mail } = await openMail({ queues: [news] });
  await mail.suppressions.add('p1@example.edu');
  const bad = Array.from({ length: 21 }, (_, at) => `nobody${at}`);
  await news.enqueueMailing({ ...HELLO, recipients: [...people(2), ...bad] }, { notify: OWNER });
  await news.enqueue(ONE, { priority: -1 });
  for (const queue of [mail, news, mail, news]) await queue.runCycle();

  expect(other.received).toMatchObject([{ from: 'news@example.edu', to: ['p2@example.edu'] }]);
  expect(smtp.recipients).toEqual([OWNER]);
  expect((await smtp.read(OWNER))[0].attachments).toHaveLength(1);
});

test('a mail can name its sender, whose refusal holds up no other mail', async ({ openMail, smtp }) => {
  smtp.script.sender = (address) => (address === 'dean@example.edu' ? '553 5.7.1 Not your address' : undefined);
  const { mail } = await openMail({ concurrency: 1 });
  await mail.enqueue([{ ...ONE[0], from: 'dean@example.edu' }]);
  await mail.enqueueMailing({ ...HELLO, from: 'Law <law@law.example.edu>', recipients: people(1) });
  expect(await mail.runCycle()).toMatchObject({ succeeded: 1, retrying: 1, stoppedBy: 'empty' });
  expect(smtp.received[0].from).toBe('law@law.example.edu');
  expect((await smtp.read())[0].from.value).toEqual([{ name: 'Law', address: 'law@law.example.edu' }]);
  await expect(mail.enqueue([{ ...ONE[0], from: 'a@example.edu, b@example.edu' }])).rejects.toThrow('not an email');
});

test('mail goes through a transporter, a plugin or the options of a transport', async ({ openMail, smtp }) => {
  const raws = [];
  const plugin = {
    name: 'own',
    version: '1',
    dkim,
    send: async ({ message }, done) =>
      done(null, { response: `id ${raws.push(await text(message.createReadStream()))}` }),
  };
  for (const transport of [createTransport(smtp.url), plugin, { jsonTransport: true }]) {
    const { mail } = await openMail({ smtp: transport });
    await mail.enqueue([{ ...ONE[0], attachments: [{ filename: 'a.txt', content: 'Week 1' }] }]);
    expect(await mail.runCycle()).toMatchObject({ succeeded: 1 });
  }
  expect(smtp.recipients).toEqual(['ana@example.edu']);
  expect(raws).toEqual([expect.stringMatching(/^DKIM-Signature:/)]);
});

test.for([
  [{}, { uncertain: 1 }],
  [{ code: 'ECONNRESET' }, { uncertain: 1 }],
  [{ statusCode: 500 }, { uncertain: 1 }],
  [{ cause: { code: 'ECONNREFUSED' } }, { retrying: 1, stoppedBy: 'outage' }],
  [{ $metadata: { httpStatusCode: 429 } }, { retrying: 1, stoppedBy: 'outage' }],
  [{ status: 400 }, { retrying: 1, stoppedBy: 'empty' }],
  [{ command: 'RCPT TO', responseCode: 550, response: '550 5.1.1 No such user' }, { failed: 1 }],
  [new PermanentError('Never'), { failed: 1 }],
])(
  "a transport's failure %o is sent again only if it cannot have been delivered",
  async ([fields, result], { openMail }) => {
    const error = fields instanceof Error ? fields : Object.assign(new Error('It broke'), fields);
    const { mail } = await openMail({ smtp: { sendMail: () => Promise.reject(error) } });
    await mail.enqueue(ONE);
    expect(await mail.runCycle()).toMatchObject(result);
  },
);

test('HTML alone gets a text part, and a value can go into a URL', async ({ openMail, smtp }) => {
  const { mail } = await openMail();
  const html = `<title>Hidden</title><style>p { color: red }</style><h1>Dear {{ name }}</h1><img src="cid:a" alt="Crest">
    <table><tr><td>One</td><td><a href='https://example.edu/?q={{ name | url }}'>Two</a></td></tr></table>`;
  await mail.enqueueMailing({ subject: 'Hello', html, recipients: [{ email: OWNER, name: "Zoë & O'Neil/#" }] });
  await mail.runCycle();
  expect(smtp.received[0].raw).toContain('multipart/alternative');
  expect((await smtp.read())[0].text.trim().split(/\n+/)).toEqual([
    "Dear Zoë & O'Neil/#",
    'Crest',
    'One',
    'Two [https://example.edu/?q=Zo%C3%AB%20%26%20O%27Neil%2F%23]',
  ]);
});

test("the doctor checks the sender's records, and only warns", async ({ openMail, smtp }) => {
  const dns = await startDnsServer();
  onTestFinished(() => void dns.close());
  const settings = { smtp: { url: smtp.url, dkim }, from: 'news@mail.example.edu', dnsServers: [dns.address] };
  const { offpeak } = await openMail(settings);
  const findings = async () =>
    (await offpeak.doctor())
      .filter(({ check }) => /^(spf|dkim|dmarc) message$/.test(check))
      .map(({ level, message, remedy }) => `${level}: ${message} ${remedy ?? ''}`);
  const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

  const missing = await findings();
  expect(missing).toEqual(saying(/^warning.*no SPF/, /^warning.*no DKIM/, /^warning.*no DMARC/));
  expect(missing[1]).toContain(RECORD);
  dns.records = {
    'mail.example.edu': ['verification=1', 'v=spf1 include:provider.example ~all'],
    'news._domainkey.example.edu': [RECORD],
    '_dmarc.example.edu': ['v=DMARC1; sp=x; p=none'],
  };
  expect(await findings()).toEqual(saying(/^ok/, /^ok/, /^ok/));
  dns.records = {
    'mail.example.edu': ['v=spf1 mx -all', 'v=spf1 a -all'],
    'news._domainkey.example.edu': ['v=DKIM1; p='],
    '_dmarc.mail.example.edu': ['v=DMARC1; sp=none'],
  };
  expect(await findings()).toEqual(
    saying(/^warning.*more than one/, /^warning.*another DKIM key/, /^warning.*no policy/),
  );
  dns.failing = true;
  expect(await findings()).toEqual(saying(...Array(3).fill(/^warning: DNS gave no answer/)));
});
